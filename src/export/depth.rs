//! Samples as little-endian PCM.

use clap::ValueEnum;

use crate::engine::{to_i16, to_i24};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Depth {
    #[value(name = "16")]
    Int16,
    #[value(name = "24")]
    Int24,
    #[value(name = "32")]
    Float,
}

impl Depth {
    pub(super) fn bits(self) -> u8 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Float => 32,
        }
    }

    pub(super) fn append(self, samples: &[f32], bytes: &mut Vec<u8>) {
        match self {
            Self::Int16 => append(samples, bytes, |sample| to_i16(sample).to_le_bytes()),
            Self::Int24 => append(samples, bytes, |sample| {
                let [low, middle, high, _] = to_i24(sample).to_le_bytes();
                [low, middle, high]
            }),
            Self::Float => append(samples, bytes, f32::to_le_bytes),
        }
    }
}

/// Sized first, so that the loop has no checks and is vectorised.
fn append<const SIZE: usize>(
    samples: &[f32],
    bytes: &mut Vec<u8>,
    convert: impl Fn(f32) -> [u8; SIZE],
) {
    let start = bytes.len();
    bytes.resize(start + samples.len() * SIZE, 0);
    let (slots, _) = bytes[start..].as_chunks_mut();
    for (slot, &sample) in slots.iter_mut().zip(samples) {
        *slot = convert(sample);
    }
}
