//! The fade, applied as samples are handed out.

use fearless_simd::{Level, dispatch};

use crate::engine::{Sample, Timing, frames_in};

/// A straight line from full level at frame `start` to nothing at frame `end`.
#[derive(Clone, Copy)]
pub(super) struct Fade {
    start: u64,
    pub end: u64,
}

/// The samples of a stretch of output.
#[derive(Clone, Copy)]
pub(super) enum Sides<'a> {
    Mono(&'a [f32]),
    /// The same on the left and the right.
    Centred(&'a [f32]),
    Stereo(&'a [f32], &'a [f32]),
}

impl Fade {
    pub const NEVER: Self = Self { start: u64::MAX, end: u64::MAX };

    pub fn new(timing: &Timing, sample_rate: u32) -> Self {
        Self { start: frames_in(timing.length, sample_rate), end: timing.frames(sample_rate) }
    }

    /// Writes the frames that begin at `first`, and counts the samples that clip.
    pub fn write<S: Sample>(self, first: u64, sides: Sides, out: &mut [S]) -> u64 {
        let (Sides::Mono(left) | Sides::Centred(left) | Sides::Stereo(left, _)) = sides;
        if first + left.len() as u64 <= self.start {
            return dispatch!(Level::new(), _simd => write_with(sides, out, |_| 1.0));
        }
        let length = (self.end - self.start).max(1) as f64;
        let gain = |offset| ((self.end - first - offset as u64) as f64 / length).min(1.0) as f32;
        write_with(sides, out, gain)
    }
}

#[inline(always)]
fn write_with<S: Sample>(sides: Sides, out: &mut [S], gain: impl Fn(usize) -> f32) -> u64 {
    let mut clipped = 0_u32;
    let mut convert = |level: f32, offset| {
        let level = level * gain(offset);
        clipped += u32::from(level.abs() > 1.0);
        S::from_level(level)
    };
    match sides {
        Sides::Mono(levels) => {
            for (offset, (sample, &level)) in out.iter_mut().zip(levels).enumerate() {
                *sample = convert(level, offset);
            }
        }
        Sides::Centred(levels) => {
            for (offset, (frame, &level)) in
                out.as_chunks_mut().0.iter_mut().zip(levels).enumerate()
            {
                *frame = [convert(level, offset); 2];
            }
            clipped *= 2;
        }
        Sides::Stereo(left, right) => {
            let frames = out.as_chunks_mut().0.iter_mut().zip(left.iter().zip(right));
            for (offset, (frame, (&left, &right))) in frames.enumerate() {
                *frame = [convert(left, offset), convert(right, offset)];
            }
        }
    }
    clipped.into()
}
