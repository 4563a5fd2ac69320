//! One track, from its first sample to its last.

mod fade;
mod halves;
mod recent;
mod routing;
mod sample_stream;
mod seek;
mod snapshots;
mod warning;

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use famiplay_apu::{Activity, Detail};

pub use self::halves::{Mixdown, Passage, Recorder};
use self::recent::RecentPoint;
use self::routing::Routing;
use self::sample_stream::SampleStream;
use self::snapshots::Snapshots;
pub use self::warning::Warning;
use super::machine::{Machine, Workspace, hardware_for};
use super::{Channel, Options, OptionsError, Sample, Timing};
use crate::format::{Album, Track};

/// Renders a track into buffers.
///
/// The samples do not depend on the sizes of the buffers, and [by default](Options::preallocate)
/// rendering does not allocate.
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
    stream: SampleStream,
    snapshots: Snapshots,
    /// Oldest first.
    recent: VecDeque<RecentPoint>,
    /// False once a change of speed has parted the machine's clock from the track's.
    on_timeline: bool,
    cycles_per_frame: f64,
    speed: f64,
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Renderer");
        fields
            .field("position", &self.position())
            .field("timing", &self.stream.timing)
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
        renderer.stream.timing = Timing::of(album, track, options);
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
            workspace: if options.preallocate {
                Workspace::new(&setup)
            } else {
                Workspace::growing(&setup)
            },
            stream: SampleStream::new(routing, options.sample_rate, timing),
            recent: VecDeque::new(),
            on_timeline: true,
            cycles_per_frame: setup.region.clock_hz() / f64::from(options.sample_rate),
            speed: options.speed,
        })
    }

    /// Fills `out` with whole frames and returns the number of samples written, which falls short
    /// only at the end of the track.
    pub fn render<S: Sample>(&mut self, out: &mut [S]) -> usize {
        self.render_stems(out, &mut [])
    }

    /// The time of the next sample.
    pub fn position(&self) -> Duration {
        Duration::from_secs_f64(self.stream.frame as f64 / f64::from(self.stream.sample_rate))
    }

    /// The track's length and fade.
    pub fn timing(&self) -> Timing {
        self.stream.timing
    }

    /// Makes the track go on for ever, with no fade, or restores its end.
    pub fn set_endless(&mut self, endless: bool) {
        self.stream.endless = endless;
    }

    /// Whether [`set_endless`](Self::set_endless) is in force.
    pub fn is_endless(&self) -> bool {
        self.stream.endless
    }

    /// The frames in a second.
    pub fn sample_rate(&self) -> u32 {
        self.stream.sample_rate
    }

    /// Whether a frame is two samples, not one.
    pub fn is_stereo(&self) -> bool {
        self.stream.routing.mix().width() == 2
    }

    /// The channels of the album's chips, the APU's first.
    pub fn channels(&self) -> &[Channel] {
        self.stream.routing.channels()
    }

    /// Mutes or unmutes a channel. The change begins within 20 ms of output and does not click.
    pub fn set_muted(&mut self, channel: Channel, muted: bool) {
        self.stream.routing.set_muted(channel, muted);
    }

    /// Whether a channel is muted, by [`set_muted`](Self::set_muted) or by the options.
    pub fn is_muted(&self, channel: Channel) -> bool {
        self.stream.routing.is_muted(channel)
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
            self.stream.routing.set_level(channel, decibels.clamp(least, most));
        }
    }

    /// A channel's gain in decibels, from [`set_level`](Self::set_level) or from the options.
    pub fn level(&self, channel: Channel) -> f64 {
        self.stream.routing.level(channel)
    }

    /// What has gone wrong so far. A track counts as silent only once it has reached its end.
    pub fn warnings(&self) -> Vec<Warning> {
        let of_machine = Warning::of_machine(&self.machine, &self.stream.frames_to_come());
        of_machine.into_iter().chain(self.stream.clipping()).collect()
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
        self.stream.timing = timing;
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
        self.stream.render(mix, stems, &mut |routing| {
            emulate_and_mix(&mut self.machine, &mut self.workspace, routing);
        })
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
}

/// Makes the next block.
fn emulate_and_mix(machine: &mut Machine, workspace: &mut Workspace, routing: &mut Routing) {
    machine.run_block(Detail::Sound, workspace);
    routing.mix_block(&workspace.recording);
}
