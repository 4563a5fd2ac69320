//! How a track is to be played.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Channel, setup};
use crate::format::{Album, Device, Region, names};

/// Settings for a [`Renderer`](crate::Renderer). Start from the default and change fields.
///
/// ```
/// use std::time::Duration;
/// use famiplay::{Album, Options, Renderer};
///
/// let mut options = Options::default();
/// options.sample_rate = 44_100;
/// options.length = Some(Duration::from_secs(1));
/// options.fade = Some(Duration::ZERO);
///
/// let album = Album::open("roms/demo.nsfe")?;
/// let mut renderer = Renderer::new(&album, &album.tracks()[0], &options)?;
/// assert_eq!(renderer.render(&mut vec![0_i16; 100_000]), 44_100);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// In hertz, from 8,000 to 768,000. The default is 48,000.
    pub sample_rate: u32,
    /// Whether frames are interleaved pairs, left first. The default is mono.
    pub stereo: bool,
    /// The console to emulate. The default is the file's preference.
    pub region: Option<Region>,
    /// The console's analogue output stage.
    pub filter: Filter,
    /// Scales the tempo but not the pitch, from 0.1 to 10.
    pub speed: f64,
    /// Overall gain in decibels.
    pub gain_db: f64,
    /// Device levels in decibels against a full APU square, overriding the file's. The last wins.
    pub mix: Vec<(Device, f64)>,
    /// Channels or chips to leave out, by name.
    pub mute: Vec<String>,
    /// If not empty, the only channels or chips to play.
    pub solo: Vec<String>,
    /// Stereo places of channels or chips, from -1 (left) to 1. The last wins.
    pub pan: Vec<(String, f32)>,
    /// In stereo, gives the channels that [`pan`](Self::pan) does not name places of their own.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut options = Options::default();
    /// (options.stereo, options.spread) = (true, true);
    /// let mut frames = vec![0_i16; 96_000];
    /// Renderer::new(&album, &album.tracks()[0], &options)?.render(&mut frames);
    /// assert!(frames.chunks(2).any(|frame| frame[0] != frame[1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub spread: bool,
    /// Gains of channels or chips in decibels, on top of the mix's own levels. The last wins.
    ///
    /// ```
    /// # use famiplay::{Album, Channel, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut options = Options::default();
    /// options.levels.push(("triangle".into(), 3.0));
    /// let renderer = Renderer::new(&album, &album.tracks()[0], &options)?;
    /// assert_eq!(renderer.level(Channel::named("triangle")[0]), 3.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub levels: Vec<(String, f64)>,
    /// Softens lone jumps of the DMC's level, which pop on a console. Streamed PCM is left alone.
    pub declick: bool,
    /// Adds the distortions that were measured on cartridges: the 5B's compression, the uneven steps
    /// of the FDS's DAC, and the VRC7's clipping.
    pub analog: bool,
    /// Faults of old players and of clones to imitate.
    pub quirks: Vec<Quirk>,
    /// Gives the N163's true switched output, whine included, and not its clean average.
    pub n163_multiplex: bool,
    /// The time before the fade, overriding the file and detection.
    pub length: Option<Duration>,
    /// The length of the fade, overriding the file.
    pub fade: Option<Duration>,
    /// Passes of a loop. The default is a playlist's count, else 2.
    pub loops: Option<u32>,
    /// What [`Renderer::render_stems`](crate::Renderer::render_stems) gives. The default is nothing.
    pub stems: Option<Stems>,
    /// Sets aside room for the busiest possible music, so that rendering never allocates. That is the
    /// default, and costs some megabytes. Work without a deadline can take memory as it needs it.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let mut options = Options::default();
    /// let (mut prepared, mut frugal) = ([0_i16; 4800], [0_i16; 4800]);
    /// Renderer::new(&album, &album.tracks()[0], &options)?.render(&mut prepared);
    /// options.preallocate = false;
    /// Renderer::new(&album, &album.tracks()[0], &options)?.render(&mut frugal);
    /// assert_eq!(prepared, frugal);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub preallocate: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            sample_rate: 48_000,
            stereo: false,
            region: None,
            filter: Filter::default(),
            speed: 1.0,
            gain_db: 0.0,
            mix: Vec::new(),
            mute: Vec::new(),
            solo: Vec::new(),
            pan: Vec::new(),
            spread: false,
            levels: Vec::new(),
            declick: false,
            analog: false,
            quirks: Vec::new(),
            n163_multiplex: false,
            length: None,
            fade: None,
            loops: None,
            stems: None,
            preallocate: true,
        }
    }
}

impl Options {
    /// The values that [`speed`](Self::speed) may have.
    pub const SPEEDS: RangeInclusive<f64> = 0.1..=10.0;
    /// About what a `mixe` chunk can hold.
    const DECIBELS: RangeInclusive<f64> = -330.0..=330.0;
    pub(super) const GAINS: RangeInclusive<f64> = -120.0..=120.0;

    /// The channels that a [`Renderer`](crate::Renderer) has with these options. They are
    /// [the album's](Album::channels), unless [`Quirk::Ym2413`] adds some.
    ///
    /// ```
    /// # let album = famiplay::Album::open("roms/demo.nsfe")?;
    /// assert_eq!(famiplay::Options::default().channels(&album), album.channels());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn channels(&self, album: &Album) -> Vec<Channel> {
        setup::hardware(&album.program, self).channels().map(Channel).collect()
    }

    /// Whether [`mute`](Self::mute) or [`solo`](Self::solo) leaves a channel out.
    pub(super) fn mutes(&self, channel: Channel) -> bool {
        let named = |names: &[String]| names.iter().any(|name| channel.answers_to(name));
        named(&self.mute) || !(self.solo.is_empty() || named(&self.solo))
    }

    /// Says whether a [`Renderer`](crate::Renderer) would take these options for `album`.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or names a channel that the album lacks.
    pub fn check(&self, album: &Album) -> Result<(), OptionsError> {
        check_range("sample rate", self.sample_rate.into(), 8_000.0..=768_000.0)?;
        check_range("speed", self.speed, Self::SPEEDS)?;
        check_range("gain", self.gain_db, Self::GAINS)?;
        for &(_, level) in &self.mix {
            check_range("mix level", level, Self::DECIBELS)?;
        }
        for &(_, place) in &self.pan {
            check_range("pan", place.into(), -1.0..=1.0)?;
        }
        for &(_, level) in &self.levels {
            check_range("level", level, Self::GAINS)?;
        }
        let channels = self.channels(album);
        let mut names = (self.mute.iter().chain(&self.solo))
            .chain(self.pan.iter().map(|(name, _)| name))
            .chain(self.levels.iter().map(|(name, _)| name));
        match names.find(|name| !channels.iter().any(|channel| channel.answers_to(name))) {
            Some(name) => Err(OptionsError::UnknownChannel {
                name: name.clone(),
                known: channels.iter().map(|channel| channel.name()).collect(),
            }),
            None => Ok(()),
        }
    }
}

fn check_range(
    option: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), OptionsError> {
    if range.contains(&value) {
        Ok(())
    } else {
        Err(OptionsError::OutOfRange { option, value, range })
    }
}

/// Why [`Options`] cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// A name is neither a channel nor a chip of this album.
    #[error("no channel or chip is named {name:?}; this file's channels are {}", known.join(", "))]
    #[non_exhaustive]
    UnknownChannel {
        /// The name that was given.
        name: String,
        /// The album's channels.
        known: Vec<&'static str>,
    },
    /// A number is too small or too large.
    #[error("{option} {value} is not between {} and {}", range.start(), range.end())]
    #[non_exhaustive]
    OutOfRange {
        /// Which option, in words.
        option: &'static str,
        /// The number that was given.
        value: f64,
        /// The numbers that are allowed.
        range: RangeInclusive<f64>,
    },
}

/// How each channel is rendered on its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stems {
    /// Muted and panned as in the mix, for files.
    AsMixed,
    /// Mono and never muted, for oscilloscopes.
    Unmixed,
}

/// A console's analogue output stage.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// A high-pass at 37 Hz.
    #[default]
    Famicom,
    /// The `NESdev` wiki's figures: high-passes at 90 and 440 Hz, and a low-pass at 14 kHz.
    Nes,
    /// The DACs' output with its DC.
    None,
    /// The NES's audio jack, as recorded: a high-pass at 24 Hz and a low-pass at 17 kHz.
    NesAv,
}

names!(Filter, "filter", {
    Famicom: "famicom",
    Nes: "nes",
    NesAv: "nes-av",
    None: "none",
});

/// A fault of early players, or a trait of other hardware, that some files depend on.
///
/// ```
/// use famiplay::Quirk;
///
/// assert_eq!("swapped-duty".parse(), Ok(Quirk::SwappedDuty));
/// assert_eq!(Quirk::N163ShortWaves.to_string(), "n163-short-waves");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quirk {
    /// Sets the sweeps so that they do not mute low notes, for old SuperNSF files.
    PresetSweep,
    /// Limits N163 waves to 32 samples.
    N163ShortWaves,
    /// Ignores writes to the N163's phases.
    N163FixedPhase,
    /// Lets IRQs reach a file that does not declare them, as a version 1 NSF cannot.
    Irq,
    /// Plays the bits of each DMC byte from the highest down, for samples that were stored so.
    ReversedDpcm,
    /// Exchanges the APU's 25% and 50% duties, as many Famicom clones do.
    SwappedDuty,
    /// Plays a VRC7 tune on the YM2413, with its instruments, nine channels and drums.
    Ym2413,
    /// Lets $4000 to $4013 read back what was written, as `NSFPlay` does. A console gives open bus.
    ReadableRegisters,
}

names!(Quirk, "quirk", {
    PresetSweep: "preset-sweep",
    N163ShortWaves: "n163-short-waves",
    N163FixedPhase: "n163-fixed-phase",
    Irq: "irq",
    ReversedDpcm: "reversed-dpcm",
    SwappedDuty: "swapped-duty",
    Ym2413: "ym2413",
    ReadableRegisters: "readable-registers",
});
