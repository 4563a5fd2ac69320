//! Samples as little-endian PCM.

use famiplay::Sample;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Int16,
    Int24,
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
            Self::Int16 => append(samples, bytes, |sample| i16::from_level(sample).to_le_bytes()),
            Self::Int24 => append(samples, bytes, |sample| {
                let [low, middle, high, _] = to_i24(sample).to_le_bytes();
                [low, middle, high]
            }),
            Self::Float => append(samples, bytes, f32::to_le_bytes),
        }
    }
}

/// Rounds to the nearest step and saturates, as the library does for 16 bits.
#[inline]
pub(super) fn to_i24(level: f32) -> i32 {
    // Adding 1.5 x 2^52 leaves the rounded integer in the low bits, and vectorises everywhere.
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    (f64::from((level * 8_388_608.0).clamp(-8_388_608.0, 8_388_607.0)) + ROUNDER).to_bits() as i32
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_scale_to_24_bits_and_saturate() {
        let expected = [1 << 22, -(1 << 21), (1 << 23) - 1, -(1 << 23)];
        assert_eq!([0.5, -0.25, 2.0, -2.0].map(to_i24), expected);
    }
}
