//! How long a track lasts.

use std::time::Duration;

use super::{Options, Structure, scan};
use crate::format::{Album, Authority, Loop, Track};

const DEFAULT_LENGTH: Duration = Duration::from_secs(150);
const DEFAULT_FADE: Duration = Duration::from_secs(8);
const DEFAULT_PASSES: u32 = 2;

/// A track's length and fade, at the speed that it is played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// The time before the fade.
    pub length: Duration,
    /// The time that the fade takes.
    pub fade: Duration,
    /// The intro and the loop, where they are known.
    pub looping: Option<Loop>,
    /// What decided the length.
    pub source: LengthSource,
}

/// What decided a track's length. The first that applies wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthSource {
    /// [`Options::length`].
    Options,
    /// An M3U playlist.
    Playlist,
    /// The file's `time` chunk.
    File,
    /// A loop that was found by running the track.
    Loop,
    /// An end that was found by running the track.
    Silence,
    /// Nothing: the length is 150 seconds.
    Default,
}

impl Timing {
    /// The track's timing. If no length is stated, this runs the track without sound to find its
    /// end or its loop, which takes tens of milliseconds.
    pub fn of(album: &Album, track: &Track, options: &Options) -> Self {
        match Self::stated(track, options) {
            Self { source: LengthSource::Default, .. } => {
                Self::resolve(track, options, scan(album, track.song, options, || true))
            }
            stated => stated,
        }
    }

    /// The timing that the options and the file give, or else the default. Takes no time.
    pub fn stated(track: &Track, options: &Options) -> Self {
        Self::resolve(track, options, Structure::Unknown)
    }

    /// The length and the fade together.
    pub fn total(&self) -> Duration {
        self.length.saturating_add(self.fade)
    }

    pub(crate) fn resolve(track: &Track, options: &Options, found: Structure) -> Self {
        let stated = track.stated;
        let passes = options.loops.or(stated.passes).unwrap_or(DEFAULT_PASSES);
        let repeat = |once: Duration, looping: Option<Loop>| {
            let pass = looping.map_or(Duration::ZERO, |looping| looping.length);
            once.saturating_add(pass.saturating_mul(passes.saturating_sub(1)))
        };
        let found_loop = if let Structure::Loops(looping) = found { Some(looping) } else { None };
        let (length, source) = match (stated.time, found) {
            (Some((time, Authority::Playlist)), _) => {
                (repeat(time, stated.looping), LengthSource::Playlist)
            }
            (Some((time, Authority::File)), _) => (time, LengthSource::File),
            (None, Structure::Loops(Loop { intro, length })) => {
                (whole_milliseconds(repeat(intro + length, found_loop)), LengthSource::Loop)
            }
            (None, Structure::Ends(end)) => (whole_milliseconds(end), LengthSource::Silence),
            (None, Structure::Unknown) => (DEFAULT_LENGTH, LengthSource::Default),
        };
        let mut timing =
            Self { length, fade: DEFAULT_FADE, looping: stated.looping.or(found_loop), source };
        timing = timing.faster(options.speed);
        if let Some(length) = options.length {
            (timing.length, timing.source) = (length, LengthSource::Options);
        } else if source == LengthSource::Default {
            timing.length = DEFAULT_LENGTH;
        } else if source == LengthSource::Silence {
            timing.fade = Duration::ZERO;
        }
        timing.fade = options.fade.or(stated.fade).unwrap_or(timing.fade);
        timing
    }

    /// The same music at `factor` times the tempo. The fade keeps its length.
    pub(super) fn faster(self, factor: f64) -> Self {
        let scale = |time: Duration| match Duration::try_from_secs_f64(time.as_secs_f64() / factor)
        {
            Ok(scaled) if factor != 1.0 => scaled,
            _ => time,
        };
        let scale_loop =
            |Loop { intro, length }| Loop { intro: scale(intro), length: scale(length) };
        Self { length: scale(self.length), looping: self.looping.map(scale_loop), ..self }
    }

    pub(crate) fn frames(&self, sample_rate: u32) -> u64 {
        frames_in(self.total(), sample_rate)
    }
}

/// A length that was found stays the same when it is stored in a `time` chunk.
fn whole_milliseconds(time: Duration) -> Duration {
    Duration::from_millis(frames_in(time, 1000))
}

/// Rounds to the nearest frame.
pub(crate) fn frames_in(time: Duration, sample_rate: u32) -> u64 {
    let frames = (time.as_nanos() * u128::from(sample_rate) + 500_000_000) / 1_000_000_000;
    frames.try_into().unwrap_or(u64::MAX)
}
