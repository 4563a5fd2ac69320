//! How long a track lasts.

use std::time::Duration;

use super::{Options, Scan};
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
                let scan = Scan::run(album, track, options, |_| true);
                Self::scanned(track, options, &scan.unwrap_or_default())
            }
            stated => stated,
        }
    }

    /// The timing that the options and the file give, or else the default. Takes no time.
    pub fn stated(track: &Track, options: &Options) -> Self {
        Self::scanned(track, options, &Scan::default())
    }

    /// The length and the fade together.
    pub fn total(&self) -> Duration {
        self.length.saturating_add(self.fade)
    }

    /// The timing that the options and the file give, completed by what a [`Scan`] found.
    pub fn scanned(track: &Track, options: &Options, scan: &Scan) -> Self {
        let stated = track.stated;
        let passes = options.loops.or(stated.passes).unwrap_or(DEFAULT_PASSES);
        let repeat = |once: Duration, looping: Option<Loop>| {
            let pass = looping.map_or(Duration::ZERO, |looping| looping.length);
            once.saturating_add(pass.saturating_mul(passes.saturating_sub(1)))
        };
        let found_loop = scan.looping();
        let (length, source) = match (stated.time, found_loop, scan.end()) {
            (Some((time, Authority::Playlist)), ..) => {
                (repeat(time, stated.looping), LengthSource::Playlist)
            }
            (Some((time, Authority::File)), ..) => (time, LengthSource::File),
            (None, Some(Loop { intro, length }), _) => {
                (whole_milliseconds(repeat(intro + length, found_loop)), LengthSource::Loop)
            }
            (None, None, Some(end)) => (whole_milliseconds(end), LengthSource::Silence),
            (None, None, None) => (DEFAULT_LENGTH, LengthSource::Default),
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

    pub(super) fn frames(&self, sample_rate: u32) -> u64 {
        frames_in(self.total(), sample_rate)
    }
}

/// A length that was found stays the same when it is stored in a `time` chunk.
fn whole_milliseconds(time: Duration) -> Duration {
    Duration::from_millis(frames_in(time, 1000))
}

/// The nearest whole number of frames: the rule by which a renderer ends, fades and seeks.
///
/// ```
/// assert_eq!(famiplay::frames_in(std::time::Duration::from_millis(1), 44_100), 44);
/// ```
pub fn frames_in(time: Duration, sample_rate: u32) -> u64 {
    let frames = (time.as_nanos() * u128::from(sample_rate) + 500_000_000) / 1_000_000_000;
    frames.try_into().unwrap_or(u64::MAX)
}
