//! The sine, stored as a logarithm so that attenuation is an addition.
//!
//! The chip never multiplies a wave by a volume. It looks up the sine's logarithm, adds the
//! attenuation, and turns the sum back through a table of powers of two and a shift. Here both
//! tables are spread out to cover signs and shifts, so an output is two look-ups and an addition.

use std::f64::consts::PI;
use std::sync::LazyLock;

pub(super) static TABLES: LazyLock<SineTables> = LazyLock::new(SineTables::new);

/// Enough to shift any magnitude away. 256 units halve the amplitude.
const NO_MAGNITUDE: usize = 4095;

/// An attenuation in the tables' own form, which leaves the lowest bit for a sign.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attenuation(u16);

impl Attenuation {
    /// Gives 0 in both halves of the wave, where a mere attenuation would leave the sign.
    pub const MUTE: Self = Self(1 << 14);

    /// From the envelope's units of 0.375 dB, up to 127.
    pub fn new(units: u16) -> Self {
        Self(2 * 16 * units)
    }

    pub fn is_mute(self) -> bool {
        self.0 == Self::MUTE.0
    }

    /// From 1 down to 0, in proportion to the attenuation.
    pub fn loudness(self) -> f32 {
        (1.0 - f32::from(self.0) / f32::from(Self::new(127).0)).max(0.0)
    }
}

pub(super) struct SineTables {
    /// The whole sine, then the half-wave form: twice the attenuation, plus 1 if negative.
    waves: [u16; 2048],
    /// The output for every such value.
    outputs: Box<[i16; 1 << 16]>,
}

impl SineTables {
    fn new() -> Self {
        let waves = std::array::from_fn(|index| {
            let negative = index & 512 != 0;
            let attenuation =
                if negative && index >= 1024 { NO_MAGNITUDE } else { log_sine(index) };
            (2 * attenuation + usize::from(negative)) as u16
        });
        let mut outputs = vec![0; 1 << 16];
        let powers: [i32; 256] = std::array::from_fn(exponential);
        for (attenuation, pair) in outputs[..Attenuation::MUTE.0.into()].chunks_mut(2).enumerate() {
            let magnitude = (powers[attenuation % 256] >> (attenuation / 256)) as i16;
            pair.copy_from_slice(&[magnitude, !magnitude]);
        }
        Self { waves, outputs: outputs.try_into().expect("the lengths are equal") }
    }

    /// An operator's output, from -2043 to 2042. `index` has 10 bits; an 11th picks the half-wave.
    #[inline(always)]
    pub fn output(&self, index: u32, attenuation: Attenuation) -> i32 {
        self.outputs[usize::from(self.waves[index as usize % 2048].wrapping_add(attenuation.0))]
            .into()
    }
}

fn log_sine(index: usize) -> usize {
    (-256.0 * ((index as f64 + 0.5) * PI / 512.0).sin().abs().log2()).round() as usize
}

fn exponential(index: usize) -> i32 {
    (1024.0 * ((255 - index) as f64 / 256.0).exp2()).round() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_give_the_roms_of_the_die() {
        assert_eq!((0..256).map(log_sine).sum::<usize>(), 65_406);
        assert_eq!((0..256).map(exponential).sum::<i32>(), 377_687);
    }
}
