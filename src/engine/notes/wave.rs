//! What a stored wave or sample sounds like.

use std::f32::consts::TAU;

const MOST_PERIODS: usize = 16;
/// This share of a wave's power may lie outside the harmonics of the pitch that is heard.
const STRAY_POWER: f32 = 0.04;
/// This much of a sample tells what kind of drum it is.
const DRUM_BYTES: usize = 256;
/// A sample has a clear pitch if, shifted by one period, it differs from itself by less than this
/// share of what other shifts give. A tom fails, since its pitch falls as it sounds.
const CLEAR_DIFFERENCE: f32 = 0.2;

/// What matters about the wave or sample that a note begins with.
#[derive(Debug, Clone, Copy)]
pub(super) struct WaveTraits {
    pub is_flat: bool,
    /// How many times the sound repeats within a wave.
    pub periods: f32,
    /// A sample's mean frequency, in waves per level.
    pub brightness: f32,
    /// The levels in one period of a sample that has a clear pitch.
    pub sample_period: Option<f32>,
}

impl WaveTraits {
    pub const PLAIN: Self =
        Self { is_flat: false, periods: 1.0, brightness: 0.0, sample_period: None };

    pub fn of_wave(levels: &[u8]) -> Self {
        let wave = centred(levels);
        let total = power(&wave);
        let harmonics: Vec<_> =
            (1..=wave.len() / 2).map(|number| harmonic(&wave, number)).collect();
        // A wave of several periods has its power in the harmonics that are multiples of their
        // number.
        let share = |periods: usize| {
            harmonics.iter().skip(periods - 1).step_by(periods).sum::<f32>()
                / harmonics.iter().sum::<f32>()
        };
        let periods = (2..=MOST_PERIODS).rfind(|&periods| share(periods) > 1.0 - STRAY_POWER);
        Self { is_flat: total == 0.0, periods: periods.unwrap_or(1) as f32, ..Self::PLAIN }
    }

    pub fn of_sample(levels: &[u8]) -> Self {
        // The level moves on every bit, even in silence, so levels a byte apart are compared.
        // A sample that only ramps towards one limit makes no sound.
        let coarse: Vec<_> = levels.iter().copied().step_by(8).collect();
        let is_flat = coarse.is_sorted() || coarse.iter().rev().is_sorted();
        let sample_period = period_of(&coarse).map(|bytes| 8.0 * bytes);
        let coarse = &coarse[..coarse.len().min(DRUM_BYTES)];
        let slopes: Vec<_> =
            coarse.windows(2).map(|pair| f32::from(pair[1]) - f32::from(pair[0])).collect();
        // A sine's slope is its amplitude times its angular frequency.
        let brightness = (power(&slopes) / power(&centred(coarse)).max(1.0)).sqrt() / TAU / 8.0;
        Self { is_flat, brightness, sample_period, ..Self::PLAIN }
    }
}

/// Returns the shortest shift at which `levels` repeat at least three times.
fn period_of(levels: &[u8]) -> Option<f32> {
    // A sample may drift up or down as it plays, so the mean of the differences is taken out.
    let difference = |shift: usize| {
        let steps = levels.iter().zip(&levels[shift..]).map(|(&a, &b)| i64::from(a) - i64::from(b));
        let (sum, squares) =
            steps.fold((0, 0), |(sum, squares), step| (sum + step, squares + step * step));
        let count = (levels.len() - shift) as f32;
        squares as f32 / count - (sum as f32 / count).powi(2)
    };
    let differences: Vec<_> = (1..levels.len() / 3).map(difference).collect();
    let mut total = 0.0;
    differences.windows(3).zip(2_u16..).find_map(|(three, shift)| {
        let (before, here, after) = (three[0], three[1], three[2]);
        total += before;
        let is_clear = here < CLEAR_DIFFERENCE * total / f32::from(shift - 1);
        // The lowest point of a parabola through the three lies between whole shifts.
        let between = (before - after) / (2.0 * (before - 2.0 * here + after));
        (is_clear && here < before && here <= after).then_some(f32::from(shift) + between)
    })
}

fn centred(levels: &[u8]) -> Vec<f32> {
    let mean = levels.iter().copied().map(f32::from).sum::<f32>() / levels.len() as f32;
    levels.iter().map(|&level| f32::from(level) - mean).collect()
}

fn power(wave: &[f32]) -> f32 {
    wave.iter().map(|level| level * level).sum()
}

/// Returns the power of one harmonic, by Goertzel's recurrence.
fn harmonic(wave: &[f32], number: usize) -> f32 {
    let factor = 2.0 * (TAU * number as f32 / wave.len() as f32).cos();
    let (last, before) = wave
        .iter()
        .fold((0.0, 0.0), |(last, before), level| (level + factor * last - before, last));
    last * last + before * before - factor * last * before
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_of_several_periods_is_heard_that_many_times_higher() {
        for periods in [1.0, 2.0, 3.0, 4.0] {
            let level =
                |index| (7.5 + 7.5 * (TAU * periods * index as f32 / 32.0).sin()).round() as u8;
            assert_eq!(
                WaveTraits::of_wave(&(0..32).map(level).collect::<Vec<_>>()).periods,
                periods
            );
        }
    }

    #[test]
    fn a_sawtooth_is_one_period() {
        assert_eq!(WaveTraits::of_wave(&(0..64).collect::<Vec<_>>()).periods, 1.0);
    }
}
