//! Writes down the notes that a track plays, by running it with synthesis off.
//!
//! The chips know only periods and volumes, so the notes have to be inferred:
//!
//! 1. [`listener`] turns each channel's bursts of register writes into settled *readings*.
//! 2. [`part`] groups a channel's readings into notes, where [`onset`] says that a note begins.
//! 3. [`key`] names each note, with what [`wave`] finds in a stored wave or sample.
//!    [`sample`] tells a sampled bass from a drum.
//! 4. [`bars`] takes the pulse from [`tempo`], the time signature from [`metre`], and the bar lines
//!    from [`downbeat`].
//! 5. [`midi`] writes the notes out in those bars.

mod bars;
mod downbeat;
mod key;
mod listener;
mod metre;
mod midi;
mod note;
mod onset;
mod part;
mod sample;
mod tempo;
mod wave;

use std::fmt;
use std::time::Duration;

use famiplay_apu::{Cycle, Setup};

use self::listener::Listener;
pub use self::metre::{Metre, MetreError};
pub use self::midi::MidiOptions;
pub use self::note::{Note, NotePoint};
use self::part::Part;
use super::machine::{Machine, Workspace, hardware_for};
use super::{Channel, Options, OptionsError, Timing};
use crate::format::{Album, Track};

/// The chips' own envelopes, sweeps and counters are read this often, about four times in a frame.
const STEP_CYCLES: Cycle = 1 << 13;

/// Gives a track's [`Note`]s, a stretch at a time or all at once, or makes a MIDI file of them.
///
/// A transcriber does not know where the track ends: advance it to the track's [`Timing::total`],
/// or for ever. The notes do not depend on the sizes of the steps. The options for region, speed,
/// quirks, mute and solo apply.
///
/// ```
/// use famiplay::{Album, Options, Transcriber};
/// use std::time::Duration;
///
/// let album = Album::open("roms/demo.nsfe")?;
/// let mut transcriber = Transcriber::new(&album, &album.tracks()[0], &Options::default())?;
/// for second in 0..10 {
///     // A window of three seconds, in constant memory.
///     transcriber.forget_before(Duration::from_secs(second));
///     transcriber.advance_to(Duration::from_secs(second + 3));
///     assert!(transcriber.notes().any(|note| note.channel().name() == "triangle"));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Transcriber {
    machine: Box<Machine>,
    workspace: Workspace,
    setup: Setup,
    listener: Listener,
    /// There is a part for each of the listener's channels, in the same order.
    parts: Vec<Part>,
    /// CPU cycles in a second of the tune at its normal speed.
    cycles_per_second: f64,
    speed: f64,
    position: Duration,
    forgotten: Duration,
    title: Option<String>,
    copyright: Option<String>,
}

impl fmt::Debug for Transcriber {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Transcriber")
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}

impl Transcriber {
    /// Makes a transcriber that stands at the start of a track. No emulation is done yet.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or names a channel that the album lacks.
    pub fn new(album: &Album, track: &Track, options: &Options) -> Result<Self, OptionsError> {
        options.check(album)?;
        let setup = hardware_for(&album.program, track.song, options);
        let channels: Vec<_> =
            setup.channels().filter(|&channel| !options.mutes(Channel(channel))).collect();
        let cycles_per_second = setup.region.clock_hz() / options.speed;
        Ok(Self {
            machine: Machine::new(&album.program, track.song, options, &setup),
            workspace: Workspace::growing(&setup),
            setup,
            listener: Listener::new(&channels, cycles_per_second),
            parts: channels
                .iter()
                .map(|&channel| Part::new(Channel(channel), options.speed))
                .collect(),
            cycles_per_second,
            speed: options.speed,
            position: Duration::ZERO,
            forgotten: Duration::ZERO,
            title: track.title().or(album.title()).map(str::to_owned),
            copyright: album.copyright().map(str::to_owned),
        })
    }

    /// Adds the notes that start before `time`. The position never goes back.
    pub fn advance_to(&mut self, time: Duration) {
        self.position = self.position.max(time);
        // A note's start and key depend on what follows, so the machine runs ahead of the position.
        let goal = self.position.as_secs_f64() * self.speed + onset::LOOKAHEAD + key::OPENING;
        while (self.machine.now() as f64) < goal * self.cycles_per_second {
            self.machine.observe_cycles(STEP_CYCLES, &mut self.workspace, &mut self.listener);
            let now = self.machine.now();
            self.listener.look(now, self.machine.chips(&self.workspace));
            for (part, readings) in self.parts.iter_mut().zip(self.listener.readings()) {
                for reading in readings {
                    part.hear(reading, &self.machine);
                }
                part.decide(now as f64 / self.cycles_per_second);
                part.forget_before(self.forgotten);
            }
        }
    }

    /// The time that the transcriber has advanced to.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Transcriber};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let transcriber = Transcriber::new(&album, &album.tracks()[0], &Options::default())?;
    /// assert!(transcriber.position().is_zero());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn position(&self) -> Duration {
        self.position
    }

    /// The notes that start before the [position](Self::position), channel by channel and in order
    /// of time. A note that still sounds reaches beyond the position, and grows with the next
    /// advance.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.parts.iter().flat_map(Part::notes).filter(|note| note.start() < self.position)
    }

    /// Drops the notes that end before `time`, and the points of longer notes that are over by
    /// then. If `time` lies ahead, notes are dropped as they are found, which makes this a seek.
    pub fn forget_before(&mut self, time: Duration) {
        self.forgotten = self.forgotten.max(time);
        for part in &mut self.parts {
            part.forget_before(time);
        }
    }

    /// Advances to the end of `timing`, and gives a Standard MIDI File of type 1, with the fade and
    /// with markers at the loop. The file begins at the latest time that was given to
    /// [`forget_before`](Self::forget_before).
    ///
    /// ```
    /// # use famiplay::{Album, Options, Timing, Transcriber};
    /// # let (album, options) = (Album::open("roms/demo.nsfe")?, Options::default());
    /// let track = &album.tracks()[0];
    /// let timing = Timing::of(&album, track, &options);
    /// let file = Transcriber::new(&album, track, &options)?.into_midi(timing);
    /// assert!(file.starts_with(b"MThd"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_midi(self, timing: Timing) -> Vec<u8> {
        self.into_midi_with(timing, &MidiOptions::default())
    }

    /// Advances to `end`, and gives the times at which bars begin, wherever the beat is sure. It
    /// looks at five minutes at most, and at no note that has been forgotten.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Transcriber};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let transcriber = Transcriber::new(&album, &album.tracks()[0], &Options::default())?;
    /// assert!(transcriber.into_bar_lines(std::time::Duration::from_secs(20)).len() > 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_bar_lines(mut self, end: Duration) -> Vec<Duration> {
        let end = end.min(Duration::from_secs_f64(tempo::LONGEST_SEARCH / self.speed));
        self.advance_to(end);
        let (notes, is_whole) = (self.notes().collect::<Vec<_>>(), self.forgotten.is_zero());
        let runs = bars::find(&notes, self.speed, &MidiOptions::default(), is_whole);
        let lines = bars::sure_lines(&runs, end.as_secs_f64());
        lines.map(|seconds| Duration::from_secs_f64(seconds.max(0.0))).collect()
    }

    /// As [`into_midi`](Self::into_midi), with a tempo or a metre of your own, or for notation.
    pub fn into_midi_with(mut self, timing: Timing, options: &MidiOptions) -> Vec<u8> {
        self.advance_to(timing.total());
        let mut notes = Vec::new();
        for note in self.parts.into_iter().flat_map(Part::into_notes) {
            if note.start < timing.total() {
                notes.extend(note.counted_from(self.forgotten));
            }
        }
        let heading =
            midi::Heading { title: self.title.as_deref(), copyright: self.copyright.as_deref() };
        midi::write(
            &Vec::from_iter(&notes),
            heading,
            timing,
            self.forgotten,
            self.speed,
            self.setup.ym2413,
            options,
        )
    }
}
