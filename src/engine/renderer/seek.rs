//! Moving along a track, and changing the pace of its clock.

use std::time::Duration;

use famiplay_apu::{BLOCK_CYCLES, Detail};

use super::{Renderer, emulate_and_mix};
use crate::engine::machine::Machine;
use crate::engine::{Options, frames_in};

/// A seek synthesises this much before its target, so that the filters forget how they began.
const RUN_UP: Duration = Duration::from_millis(120);

impl Renderer {
    /// Moves to `position`, or to the end if that comes first. The samples from there on are within
    /// two 16-bit steps of those that playing from the start gives.
    pub fn seek(&mut self, position: Duration) {
        self.seek_while(position, || true);
    }

    /// Changes the tempo in mid-note, within [`Options::SPEEDS`]. The position and the timing are
    /// rescaled with it, so that the same music is still to come.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// renderer.render(&mut vec![0_i16; 96_000]);
    /// renderer.set_speed(2.0);
    /// assert_eq!(renderer.position().as_secs_f64(), 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_speed(&mut self, speed: f64) {
        if speed.is_nan() {
            return;
        }
        let speed = speed.clamp(*Options::SPEEDS.start(), *Options::SPEEDS.end());
        let factor = speed / std::mem::replace(&mut self.speed, speed);
        if factor != 1.0 {
            self.machine.set_speed(speed);
            self.snapshots.set_speed(speed);
            self.recent.clear();
            self.on_timeline = false;
            self.stream.timing = self.stream.timing.faster(factor);
            self.stream.frame = (self.stream.frame as f64 / factor) as u64;
        }
    }

    /// Works ahead, while `keep_going` allows, so that later seeks take a few milliseconds wherever
    /// they go. It keeps up to about 4 MiB of snapshots. Returns whether there is more to do.
    pub fn prepare_seeks(&mut self, mut keep_going: impl FnMut() -> bool) -> bool {
        let frames = self.stream.timing.frames(self.stream.sample_rate).max(self.stream.frame);
        while self.snapshots.extend((frames as f64 * self.cycles_per_frame) as u64) {
            if !keep_going() {
                return true;
            }
        }
        false
    }

    /// A [`seek`](Self::seek) that asks `keep_going` at short intervals, and returns false if that
    /// stopped it on the way. Another call goes on from there.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # use std::time::{Duration, Instant};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// let for_a_moment = || {
    ///     let began = Instant::now();
    ///     move || began.elapsed() < Duration::from_millis(2)
    /// };
    /// renderer.prepare_seeks(for_a_moment());
    /// while !renderer.seek_while(Duration::from_secs(20), for_a_moment()) {
    ///     // Attend to the listener.
    /// }
    /// assert_eq!(renderer.position().as_secs(), 20);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn seek_while(&mut self, position: Duration, mut keep_going: impl FnMut() -> bool) -> bool {
        let frame = frames_in(position, self.stream.sample_rate).min(self.stream.fade().end);
        let run_up_from = frame.saturating_sub(frames_in(RUN_UP, self.stream.sample_rate));
        let is_just_short = self.on_timeline
            && (run_up_from..=frame).contains(&self.stream.frame)
            && self.stream.routing.block_frames() > 0;
        if !is_just_short && !self.return_towards(frame) {
            self.recent.clear();
            let cycle = (run_up_from as f64 * self.cycles_per_frame) as u64;
            let snapshot = self.snapshots.latest(cycle);
            if !(self.on_timeline && (snapshot.now()..=cycle).contains(&self.machine.now())) {
                (*self.machine).clone_from(snapshot);
            }
            let is_short = |machine: &Machine| machine.now() + BLOCK_CYCLES <= cycle;
            while is_short(&self.machine) && keep_going() {
                self.machine.run_block(Detail::State, &mut self.workspace);
            }
            self.stream.frame = self.stream.routing.restart(self.machine.now());
            (self.stream.taken, self.on_timeline) = (0, true);
            if is_short(&self.machine) {
                return false;
            }
        }
        while self.stream.frame < frame {
            let ready = self.stream.ready_frames(&mut |routing| {
                emulate_and_mix(&mut self.machine, &mut self.workspace, routing);
            });
            self.stream.advance(ready.min((frame - self.stream.frame) as usize));
        }
        true
    }
}
