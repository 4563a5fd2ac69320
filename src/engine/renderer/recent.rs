//! Going a short way back, exactly.
//!
//! A player renders well ahead of what is heard. To change the sound at once it must go back to
//! the present and render again. An ordinary seek starts from a snapshot of the machine alone,
//! seconds away and at one speed throughout. These points hold the mixer too, and lie close together.

use std::time::Duration;

use famiplay_apu::{MixerState, Recording};

use super::Renderer;
use crate::engine::frames_in;
use crate::engine::machine::Machine;

const SPACING: Duration = Duration::from_millis(100);

/// All of a renderer that rendering changes.
pub(super) struct RecentPoint {
    machine: Box<Machine>,
    /// Only for the levels with which its block ends.
    recording: Recording,
    mixer: MixerState,
    on_timeline: bool,
    frame: u64,
    taken: usize,
    clipped: u64,
}

impl Renderer {
    /// Call this before each [`render`](Self::render), and a [`seek`](Self::seek) back by up to
    /// `span` is quick and gives the very same samples again. It does not reach back past another
    /// seek or a change of speed. Each tenth of a second takes a snapshot of 100 to 300 KiB.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # use std::time::Duration;
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// let (mut queued, mut again) = ([0.0_f32; 9600], [0.0; 4800]);
    /// renderer.keep_recent(Duration::from_secs(1));
    /// renderer.render(&mut queued);
    /// renderer.seek(Duration::from_millis(100));
    /// renderer.render(&mut again);
    /// assert_eq!(again, queued[4800..]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn keep_recent(&mut self, span: Duration) {
        let spacing = frames_in(SPACING, self.stream.sample_rate);
        if self.recent.back().is_some_and(|last| self.stream.frame < last.frame + spacing) {
            return;
        }
        let oldest = self.stream.frame.saturating_sub(frames_in(span, self.stream.sample_rate));
        while self.recent.get(1).is_some_and(|second| second.frame <= oldest) {
            self.recent.pop_front();
        }
        let mut recording = Recording::soundless(&self.snapshots.setup);
        recording.follow(&self.workspace.recording);
        self.recent.push_back(RecentPoint {
            recording,
            machine: self.machine.clone(),
            mixer: self.stream.routing.save(),
            on_timeline: self.on_timeline,
            frame: self.stream.frame,
            taken: self.stream.taken,
            clipped: self.stream.clipped,
        });
    }

    /// Goes back to the last recent point at or before `frame`, and says whether there was one.
    pub(super) fn return_towards(&mut self, frame: u64) -> bool {
        self.recent.retain(|point| point.frame <= frame);
        let Some(point) = self.recent.back().filter(|_| frame <= self.stream.frame) else {
            return false;
        };
        (*self.machine).clone_from(&point.machine);
        self.workspace.recording.follow(&point.recording);
        self.stream.routing.restore(&point.mixer);
        (self.on_timeline, self.stream.clipped) = (point.on_timeline, point.clipped);
        (self.stream.frame, self.stream.taken) = (point.frame, point.taken);
        true
    }
}
