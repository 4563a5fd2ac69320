//! A block of rendered sound, and its conversion to PCM.

use famiplay::{LoudnessMeter, Sample};

use super::Depth;
use super::depth::to_i24;

/// Interleaved frames.
#[derive(Clone, Copy)]
pub(super) enum Samples<'a> {
    /// Rendered straight to 16 bits, for an output of that depth.
    Int16(&'a [i16]),
    Float(&'a [f32]),
}

impl<'a> Samples<'a> {
    /// As little-endian PCM. `scratch` is used only if the samples are not that already.
    pub fn pcm(self, depth: Depth, scratch: &'a mut Vec<u8>) -> &'a [u8] {
        scratch.clear();
        match self {
            Self::Int16(samples) if cfg!(target_endian = "little") => {
                return bytemuck::cast_slice(samples);
            }
            Self::Int16(samples) => scratch.extend(samples.iter().flat_map(|it| it.to_le_bytes())),
            Self::Float(levels) => depth.append(levels, scratch),
        }
        scratch
    }

    /// As whole numbers of 16 or 24 bits.
    pub fn integers(self, depth: Depth) -> Vec<i32> {
        match self {
            Self::Int16(samples) => samples.iter().map(|&sample| sample.into()).collect(),
            Self::Float(levels) if depth == Depth::Int16 => {
                levels.iter().map(|&level| i16::from_level(level).into()).collect()
            }
            Self::Float(levels) => levels.iter().map(|&level| to_i24(level)).collect(),
        }
    }

    /// Times `gain`, with full scale at 1.
    #[cfg(feature = "mp3")]
    pub fn levels(self, gain: f32) -> Vec<f32> {
        match self {
            Self::Int16(samples) => {
                samples.iter().map(|&sample| f32::from(sample) / 32_768.0 * gain).collect()
            }
            Self::Float(levels) => levels.iter().map(|level| level * gain).collect(),
        }
    }

    pub fn add_to(self, meter: &mut LoudnessMeter) {
        match self {
            Self::Int16(samples) => meter.add(samples),
            Self::Float(levels) => meter.add(levels),
        }
    }
}
