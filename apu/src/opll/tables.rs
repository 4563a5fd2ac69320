//! The sine, stored as a logarithm so that attenuation is an addition.

use std::f64::consts::PI;
use std::sync::LazyLock;

pub(super) static TABLES: LazyLock<Tables> = LazyLock::new(Tables::new);

/// Enough attenuation to shift any magnitude away.
const SILENT: u16 = 4095;

pub(super) struct Tables {
    /// The whole sine, then the half-wave form.
    waves: [Point; 2048],
    exponential: [u16; 256],
}

#[derive(Clone, Copy)]
struct Point {
    /// 256 units halve the amplitude.
    attenuation: u16,
    /// -1 in the negative half, which inverts the bits; else 0.
    sign: i16,
}

impl Tables {
    fn new() -> Self {
        let point = |index: usize| {
            let negative = index & 512 != 0;
            let sine = ((index as f64 + 0.5) * PI / 512.0).sin().abs();
            let attenuation = if negative && index >= 1024 {
                SILENT
            } else {
                (-256.0 * sine.log2()).round() as u16
            };
            Point {
                attenuation,
                sign: -i16::from(negative),
            }
        };
        let power = |index| (1024.0 * ((255 - index) as f64 / 256.0).exp2()).round() as u16;
        Self {
            waves: std::array::from_fn(point),
            exponential: std::array::from_fn(power),
        }
    }

    /// An operator's output, from -2043 to 2042. `index` has 10 bits; an 11th picks the half-wave.
    #[inline(always)]
    pub fn output(&self, index: u32, attenuation: u32) -> i32 {
        let point = self.waves[index as usize % 2048];
        let total = u32::from(point.attenuation) + attenuation;
        let magnitude = i32::from(self.exponential[total as usize % 256]) >> (total / 256 % 32);
        magnitude ^ i32::from(point.sign)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_give_the_roms_of_the_die() {
        let quarter = TABLES.waves[..256]
            .iter()
            .map(|point| u32::from(point.attenuation));
        assert_eq!(quarter.sum::<u32>(), 65_406);
        assert_eq!(
            TABLES.exponential.map(u32::from).iter().sum::<u32>(),
            377_687
        );
    }
}
