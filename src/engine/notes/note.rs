//! A note, and how it changes while it sounds.

use std::time::Duration;

use crate::engine::Channel;

/// One note or drum hit. A channel's notes never overlap.
///
/// ```
/// # use famiplay::{Album, Options, Transcriber};
/// # let album = Album::open("roms/demo.nsfe")?;
/// let mut transcriber = Transcriber::new(&album, &album.tracks()[0], &Options::default())?;
/// transcriber.advance_to(std::time::Duration::from_secs(1));
/// let note = transcriber.notes().next().unwrap();
/// assert_eq!((note.channel().name(), note.key(), note.is_drum()), ("pulse1", 70, false));
/// assert_eq!(note.end().abs_diff(note.start()).as_millis() / 10, 19);
/// assert!((note.points()[0].pitch - 70.0).abs() < 0.1);
/// assert!(note.spans().all(|(point, until)| point.time < until));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Note {
    pub(super) channel: Channel,
    pub(super) start: Duration,
    pub(super) end: Duration,
    pub(super) key: u8,
    pub(super) is_drum: bool,
    pub(super) points: Vec<NotePoint>,
}

/// How a [`Note`] sounds from one moment until its next point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NotePoint {
    /// The time is counted from the start of the track.
    pub time: Duration,
    /// The pitch is in semitones, as MIDI counts them: 69 is the A at 440 Hz. A drum's pitch is
    /// that of its shift rate or bit rate, and says only whether the drum is bright or dark.
    pub pitch: f32,
    /// The amplitude, above 0 and up to 1 (the channel's loudest).
    pub volume: f32,
    /// A pulse's duty setting, the noise's mode, a sample's or an N163 wave's address, the VRC7's
    /// patch, or the FDS's modulation depth. On the 5B, 1 is the envelope as a tone and 2 a square
    /// with noise.
    pub timbre: u16,
}

impl Note {
    /// The channel that plays the note.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// The time of the register write that starts the note.
    pub fn start(&self) -> Duration {
        self.start
    }

    /// The time at which the note falls silent, is released or gives way to the next note.
    pub fn end(&self) -> Duration {
        self.end
    }

    /// The MIDI key on which the note first settles, from 0 to 127; 60 is middle C. A drum has the
    /// key of the General MIDI percussion that is most like it.
    pub fn key(&self) -> u8 {
        self.key
    }

    /// Whether the note is a drum: noise, a sample that is no instrument, a tone that only sweeps
    /// steeply down, or one of the YM2413's drums.
    pub fn is_drum(&self) -> bool {
        self.is_drum
    }

    /// Every change of pitch, volume or timbre, in order. There is at least one point.
    pub fn points(&self) -> &[NotePoint] {
        &self.points
    }

    /// Each point, with the time until which it holds.
    pub fn spans(&self) -> impl Iterator<Item = (&NotePoint, Duration)> {
        let ends = self.points.iter().skip(1).map(|point| point.time).chain([self.end]);
        self.points.iter().zip(ends)
    }

    /// Returns what is left of the note from `origin` on, with its times counted from `origin`.
    pub(super) fn counted_from(mut self, origin: Duration) -> Option<Self> {
        self.forget_before(origin);
        let times = self.points.iter_mut().map(|point| &mut point.time);
        for time in times.chain([&mut self.start, &mut self.end]) {
            *time = time.saturating_sub(origin);
        }
        (!self.end.is_zero()).then_some(self)
    }

    /// Drops the points that are over by `time`.
    pub(super) fn forget_before(&mut self, time: Duration) {
        let begun = self.points.partition_point(|point| point.time <= time);
        self.points.drain(..begun.saturating_sub(1));
    }

    pub(super) fn peak_volume(&self) -> f32 {
        self.points.iter().map(|point| point.volume).fold(0.0, f32::max)
    }
}
