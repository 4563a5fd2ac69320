//! One track, from its first sample to its last.

mod fade;
mod recent;
mod routing;
mod seek;
mod snapshots;
mod warning;

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use famiplay_apu::{Activity, Detail};

use self::fade::Fade;
use self::recent::RecentPoint;
use self::routing::Routing;
use self::snapshots::Snapshots;
pub use self::warning::Warning;
use super::machine::{Machine, Workspace, hardware_for};
use super::{Channel, Options, OptionsError, Sample, Timing};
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
    workspace: Workspace,
    routing: Routing,
    snapshots: Snapshots,
    /// Oldest first.
    recent: VecDeque<RecentPoint>,
    /// False once a change of speed has parted the machine's clock from the track's.
    on_timeline: bool,
    sample_rate: u32,
    cycles_per_frame: f64,
    speed: f64,
    timing: Timing,
    endless: bool,
    frame: u64,
    /// How many frames of the mixed block have been given out.
    taken: usize,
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
        let setup = hardware_for(&album.program, track.song, options);
        let machine = Machine::new(&album.program, track.song, options, &setup);
        let routing = Routing::new(&album.program, options, &setup);
        Ok(Self {
            snapshots: Snapshots::new(machine.clone(), setup.clone()),
            machine,
            workspace: Workspace::new(&setup),
            routing,
            recent: VecDeque::new(),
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
        self.routing.mix().width() == 2
    }

    /// The channels of the album's chips, the APU's first.
    pub fn channels(&self) -> &[Channel] {
        self.routing.channels()
    }

    /// Mutes or unmutes a channel. The change begins within 20 ms of output and does not click.
    pub fn set_muted(&mut self, channel: Channel, muted: bool) {
        self.routing.set_muted(channel, muted);
    }

    /// Whether a channel is muted, by [`set_muted`](Self::set_muted) or by the options.
    pub fn is_muted(&self, channel: Channel) -> bool {
        self.routing.is_muted(channel)
    }

    /// Sets a channel's gain in decibels, from -120 to 120, in place of the one in
    /// [`Options::levels`]. The change begins within 20 ms of output and does not click.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// let lead = renderer.channels()[0];
    /// renderer.set_level(lead, renderer.level(lead) - 6.0);
    /// assert_eq!(renderer.level(lead), -6.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_level(&mut self, channel: Channel, decibels: f64) {
        if !decibels.is_nan() {
            let (least, most) = Options::GAINS.into_inner();
            self.routing.set_level(channel, decibels.clamp(least, most));
        }
    }

    /// A channel's gain in decibels, from [`set_level`](Self::set_level) or from the options.
    pub fn level(&self, channel: Channel) -> f64 {
        self.routing.level(channel)
    }

    /// What has gone wrong so far. A track counts as silent only once it has reached its end.
    pub fn warnings(&self) -> Vec<Warning> {
        let clipped = (self.clipped > 0).then_some(Warning::Clipped(self.clipped));
        let has_ended = self.frame > 0 && self.frame >= self.fade().end;
        let silent = self.machine.silence().filter(|_| has_ended).map(Warning::Silent);
        let stopped = self.machine.jammed_at().map(Warning::Jammed).or(silent);
        stopped.into_iter().chain(clipped).collect()
    }

    /// Changes the length and the fade while playing, as when a [`Scan`](crate::Scan) has finished
    /// in the background. A length that has passed already puts the track into its fade, or ends it.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # use std::time::Duration;
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// let mut timing = renderer.timing();
    /// (timing.length, timing.fade) = (renderer.position(), Duration::from_millis(500));
    /// renderer.set_timing(timing); // Fade out now.
    /// assert_eq!(renderer.render(&mut vec![0_i16; 48_000]), 24_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_timing(&mut self, timing: Timing) {
        self.timing = timing;
    }

    /// As [`render`](Self::render), and replaces the contents of `stems` with the same stretch of
    /// each of the [channels](Self::channels) alone. They stay empty unless [`Options::stems`] is set.
    /// Vectors that have the capacity are not reallocated.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer, Stems};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut options = Options::default();
    /// options.stems = Some(Stems::AsMixed);
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &options)?;
    /// let mut mix = vec![0.0_f32; 48_000];
    /// let mut stems = vec![Vec::new(); renderer.channels().len()];
    /// renderer.render_stems(&mut mix, &mut stems);
    /// assert!(stems.iter().all(|stem| stem.len() == mix.len()));
    /// assert!(stems[0].iter().any(|sample| sample.abs() > 0.01));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn render_stems<S: Sample>(&mut self, mix: &mut [S], stems: &mut [Vec<S>]) -> usize {
        stems.iter_mut().for_each(Vec::clear);
        self.render_with(mix, stems)
    }

    /// What a channel is playing, muted or not, within 20 ms after the last sample rendered.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// renderer.render(&mut [0_i16; 4800]);
    /// let mut activities = renderer.channels().iter().map(|&channel| renderer.activity(channel));
    /// assert!(activities.any(|activity| activity.frequency.is_some()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn activity(&self, channel: Channel) -> Activity {
        if self.channels().contains(&channel) {
            self.machine.chips(&self.workspace).activity(channel.0)
        } else {
            Activity::default()
        }
    }

    fn render_with<S: Sample>(&mut self, out: &mut [S], stems: &mut [Vec<S>]) -> usize {
        let (fade, width) = (self.fade(), self.routing.mix().width());
        let wanted = fade.end.saturating_sub(self.frame).min((out.len() / width) as u64) as usize;
        let mut rest = &mut out[..wanted * width];
        while !rest.is_empty() {
            let frames = self.ready_frames().min(rest.len() / width);
            let range = self.taken..self.taken + frames;
            let (part, later) = rest.split_at_mut(frames * width);
            self.clipped +=
                fade.write(self.frame, self.routing.sides(self.routing.mix(), &range), part);
            for (stem, &route) in stems.iter_mut().zip(self.routing.stems()) {
                let start = stem.len();
                stem.resize(start + frames * route.width(), S::from_level(0.0));
                fade.write(self.frame, self.routing.sides(route, &range), &mut stem[start..]);
            }
            self.taken += frames;
            self.frame += frames as u64;
            rest = later;
        }
        wanted * width
    }

    /// The frames left in the mixed block, after running another if it is used up.
    fn ready_frames(&mut self) -> usize {
        if self.taken == self.routing.block_frames() {
            self.machine.run_block(Detail::Sound, &mut self.workspace);
            self.routing.mix_block(&self.workspace.recording);
            self.taken = 0;
        }
        self.routing.block_frames() - self.taken
    }

    fn fade(&self) -> Fade {
        if self.endless { Fade::NEVER } else { Fade::new(&self.timing, self.sample_rate) }
    }
}
