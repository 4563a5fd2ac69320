//! One track, from its first sample to its last.

mod desk;
mod fade;
mod seek;
mod snapshots;
mod warning;

use std::fmt;
use std::time::Duration;

use famiplay_apu::{Activity, Detail};

use self::desk::{Desk, StemKind};
use self::fade::Fade;
use self::snapshots::Snapshots;
pub use self::warning::Warning;
use super::machine::{Machine, Outputs};
use super::{Channel, Options, OptionsError, Sample, Timing, wiring};
use crate::format::{Album, Track};

/// Renders a track into buffers.
///
/// The samples do not depend on the sizes of the buffers, and rendering does not allocate.
///
/// ```
/// use famiplay::{Album, Options, Renderer};
///
/// let album = Album::open("roms/demo.nsfe")?;
/// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
/// let mut buffer = [0_i16; 4096];
/// let mut frames = 0;
/// while let written @ 1.. = renderer.render(&mut buffer) {
///     frames += written;
/// }
/// assert_eq!(frames as f64, (renderer.timing().total().as_secs_f64() * 48_000.0).round());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Renderer {
    machine: Box<Machine>,
    outputs: Outputs,
    desk: Desk,
    snapshots: Snapshots,
    /// False once a change of speed has parted the machine's clock from the track's.
    on_timeline: bool,
    sample_rate: u32,
    cycles_per_frame: f64,
    speed: f64,
    timing: Timing,
    endless: bool,
    frame: u64,
    /// How many frames of the desk's block have been given out.
    taken: usize,
    activity: Vec<Activity>,
    clipped: u64,
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Renderer");
        fields
            .field("position", &self.position())
            .field("timing", &self.timing)
            .finish_non_exhaustive()
    }
}

impl Renderer {
    /// Starts a track with the timing that [`Timing::of`] gives.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or names a channel that the album lacks.
    pub fn new(album: &Album, track: &Track, options: &Options) -> Result<Self, OptionsError> {
        let mut renderer =
            Self::with_timing(album, track, options, Timing::stated(track, options))?;
        renderer.timing = Timing::of(album, track, options);
        Ok(renderer)
    }

    /// Starts a track with a timing that is already known, and so never scans.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn with_timing(
        album: &Album,
        track: &Track,
        options: &Options,
        timing: Timing,
    ) -> Result<Self, OptionsError> {
        options.check(album)?;
        let setup = wiring::setup(&album.program, options);
        let machine = Machine::new(&album.program, track.song, options, &setup);
        let desk = Desk::new(&album.program, options, &setup);
        Ok(Self {
            snapshots: Snapshots::new(machine.clone(), setup.clone()),
            machine,
            outputs: Outputs::new(&setup),
            activity: vec![Activity::default(); desk.channels().len()],
            desk,
            on_timeline: true,
            sample_rate: options.sample_rate,
            cycles_per_frame: setup.region.clock_hz() / f64::from(options.sample_rate),
            speed: options.speed,
            timing,
            endless: false,
            frame: 0,
            taken: 0,
            clipped: 0,
        })
    }

    /// Fills `out` with whole frames and returns the number of samples written, which falls short
    /// only at the end of the track.
    pub fn render<S: Sample>(&mut self, out: &mut [S]) -> usize {
        self.render_with(out, &mut [])
    }

    /// The time of the next sample.
    pub fn position(&self) -> Duration {
        Duration::from_secs_f64(self.frame as f64 / f64::from(self.sample_rate))
    }

    /// The track's length and fade.
    pub fn timing(&self) -> Timing {
        self.timing
    }

    /// Makes the track go on for ever, with no fade, or restores its end.
    pub fn set_endless(&mut self, endless: bool) {
        self.endless = endless;
    }

    /// Whether [`set_endless`](Self::set_endless) is in force.
    pub fn is_endless(&self) -> bool {
        self.endless
    }

    /// The frames in a second.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// Whether a frame is two samples, not one.
    pub fn is_stereo(&self) -> bool {
        self.desk.mix().width() == 2
    }

    /// The channels of the album's chips, the APU's first.
    pub fn channels(&self) -> &[Channel] {
        self.desk.channels()
    }

    /// Mutes or unmutes a channel. The change begins within 20 ms of output and does not click.
    pub fn set_muted(&mut self, channel: Channel, muted: bool) {
        self.desk.set_muted(channel, muted);
    }

    /// Whether a channel is muted, by [`set_muted`](Self::set_muted) or by the options.
    pub fn is_muted(&self, channel: Channel) -> bool {
        self.desk.is_muted(channel)
    }

    /// What has gone wrong so far.
    pub fn warnings(&self) -> Vec<Warning> {
        let clipped = (self.clipped > 0).then_some(Warning::Clipped(self.clipped));
        self.machine.jammed_at().map(Warning::Jammed).into_iter().chain(clipped).collect()
    }

    pub(crate) fn set_timing(&mut self, timing: Timing) {
        self.timing = timing;
    }

    /// Makes [`render_stems`](Self::render_stems) give each channel as it is in the mix.
    pub(crate) fn enable_stems(&mut self) {
        self.desk.set_stems(StemKind::AsMixed);
    }

    /// Makes stems mono, and independent of muting, for oscilloscopes.
    pub(crate) fn set_stems_ignore_mutes(&mut self) {
        self.desk.set_stems(StemKind::Scope);
    }

    /// As [`render`](Self::render), and replaces the contents of each channel's stem.
    pub(crate) fn render_stems(&mut self, mix: &mut [f32], stems: &mut [Vec<f32>]) -> usize {
        stems.iter_mut().for_each(Vec::clear);
        self.render_with(mix, stems)
    }

    /// What each channel plays at about the last sample rendered. Kept only with stems.
    pub(crate) fn activity(&self) -> &[Activity] {
        &self.activity
    }

    fn render_with<S: Sample>(&mut self, out: &mut [S], stems: &mut [Vec<f32>]) -> usize {
        let (fade, width) = (self.fade(), self.desk.mix().width());
        let wanted = fade.end.saturating_sub(self.frame).min((out.len() / width) as u64) as usize;
        let mut rest = &mut out[..wanted * width];
        while !rest.is_empty() {
            let frames = self.ready_frames().min(rest.len() / width);
            let range = self.taken..self.taken + frames;
            let (part, later) = rest.split_at_mut(frames * width);
            self.clipped += fade.write(self.frame, self.desk.sides(self.desk.mix(), &range), part);
            for (stem, &tap) in stems.iter_mut().zip(self.desk.stems()) {
                let start = stem.len();
                stem.resize(start + frames * tap.width(), 0.0);
                fade.write(self.frame, self.desk.sides(tap, &range), &mut stem[start..]);
            }
            self.taken += frames;
            self.frame += frames as u64;
            rest = later;
        }
        wanted * width
    }

    /// The frames left in the desk's block, after running another if it is used up.
    fn ready_frames(&mut self) -> usize {
        if self.taken == self.desk.block_frames() {
            self.machine.run_block(Detail::Sound, &mut self.outputs);
            self.desk.mix_block(&self.outputs.recording);
            self.taken = 0;
            if !self.desk.stems().is_empty() {
                for (activity, &channel) in self.activity.iter_mut().zip(self.desk.channels()) {
                    *activity = self.machine.activity(channel, &self.outputs.recording);
                }
            }
        }
        self.desk.block_frames() - self.taken
    }

    fn fade(&self) -> Fade {
        if self.endless { Fade::NEVER } else { Fade::new(&self.timing, self.sample_rate) }
    }
}
