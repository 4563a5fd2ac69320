//! The analogue stages, all of first order.
//!
//! Each output of such a filter depends on the one before, which would rule out vectors. But
//! `y[n] = x[n] + p y[n-1]` can be put into itself until it reaches back a whole vector:
//!
//! ```text
//! u[n] = x[n] + p x[n-1] + p^2 x[n-2] + p^3 x[n-3]
//! y[n] = u[n] + p^4 u[n-4] + p^8 u[n-8] + p^12 u[n-12] + p^16 y[n-16]
//! ```
//!
//! Both lines work on sixteen samples at once, and need only loads from shifted addresses.

use std::f64::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

/// The FDS's own low-pass.
pub(super) const FDS_CORNER_HZ: f64 = 2000.0;

/// The console's output stage.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// A high-pass at 37 Hz.
    #[default]
    Famicom,
    /// High-passes at 90 and 440 Hz, and a low-pass at 14 kHz.
    Nes,
    /// The DACs' output, with its DC, measured from the level at power-on.
    None,
    /// A high-pass at 24 Hz and a low-pass at 17 kHz, fitted to a recording of an NES's audio jack.
    NesAv,
}

/// `y[n] = b0 x[n] + b1 x[n-1] + pole y[n-1]`.
#[derive(Debug, Clone, Copy)]
pub(super) struct FilterSection {
    b0: f32,
    b1: f32,
    pole: f32,
    /// The first line's factors, which include `b0` and `b1` and so are five.
    near: [f32; 5],
    /// The second line's: the pole to the powers 4, 8, 12 and 16.
    far: [f32; 4],
    /// What the past adds to the next output.
    pub state: f32,
}

impl FilterSection {
    /// Turns differences into levels.
    pub fn integrator() -> Self {
        Self::new(1.0, 0.0, 1.0)
    }

    /// Integrates and high-passes at once: the high-pass's zero cancels the integrator.
    pub fn leaky_integrator(corner_hz: f64, sample_rate: f64) -> Self {
        let pole = pole(corner_hz, sample_rate);
        Self::new(f64::midpoint(1.0, pole), 0.0, pole)
    }

    pub fn high_pass(corner_hz: f64, sample_rate: f64) -> Self {
        let pole = pole(corner_hz, sample_rate);
        let gain = f64::midpoint(1.0, pole);
        Self::new(gain, -gain, pole)
    }

    /// The zero is placed so that the gain is the analogue one at a quarter of the rate.
    pub fn low_pass(corner_hz: f64, sample_rate: f64) -> Self {
        let pole = pole(corner_hz, sample_rate);
        let analogue_power = 1.0 / (1.0 + (sample_rate / 4.0 / corner_hz).powi(2));
        let sum = 1.0 - pole;
        let difference = (2.0 * analogue_power * (1.0 + pole * pole) - sum * sum).sqrt();
        Self::new(f64::midpoint(sum, difference), (sum - difference) / 2.0, pole)
    }

    fn new(b0: f64, b1: f64, pole: f64) -> Self {
        let power = |exponent| if (0..4).contains(&exponent) { pole.powi(exponent) } else { 0.0 };
        Self {
            b0: b0 as f32,
            b1: b1 as f32,
            pole: pole as f32,
            near: [0, 1, 2, 3, 4].map(|delay| (b0 * power(delay) + b1 * power(delay - 1)) as f32),
            far: [4, 8, 12, 16].map(|delay| pole.powi(delay) as f32),
            state: 0.0,
        }
    }

    /// The sum of all that a low-pass would still give out if its input stopped now.
    pub fn pending_output(&self) -> f32 {
        self.state / (1.0 - self.pole)
    }

    /// `scratch` must be 16 longer than `samples`.
    #[inline(always)]
    pub fn apply<S: Simd>(&mut self, simd: S, samples: &mut [f32], scratch: &mut [f32]) {
        let Self { b1, pole, near, far, mut state, .. } = *self;
        let (whole, rest) = samples.split_at_mut(samples.len() / 16 * 16);
        if let Some(&last_input) = whole.last() {
            // All that came before the block is in the state, so earlier inputs count as 0.
            let mut opening = [0.0; 4 + 16];
            opening[4..].copy_from_slice(&whole[..16]);
            scratch[..16].fill(0.0);
            let later = whole[12..].array_windows().step_by(16);
            let (first, sums) = scratch[16..].split_at_mut(16);
            near_sum(simd, near, &opening).store_slice(first);
            for (inputs, sums) in later.zip(sums.as_chunks_mut().0) {
                near_sum(simd, near, inputs).store_array(sums);
            }
            for (sum, power) in first.iter_mut().zip([1.0, pole, pole * pole, pole * pole * pole]) {
                *sum += state * power;
            }

            let mut outputs = f32x16::splat(simd, 0.0);
            let sums = scratch[4..].array_windows::<{ 12 + 16 }>().step_by(16);
            for (samples, sums) in whole.as_chunks_mut().0.iter_mut().zip(sums) {
                let mut forced = f32x16::from_slice(simd, &sums[12..]);
                for (start, factor) in [8, 4, 0].into_iter().zip(far) {
                    forced = f32x16::from_slice(simd, &sums[start..][..16]).mul_add(factor, forced);
                }
                outputs = outputs.mul_add(far[3], forced);
                outputs.store_array(samples);
            }
            state = b1 * last_input + pole * whole[whole.len() - 1];
        }
        for sample in rest {
            let output = self.b0 * *sample + state;
            state = b1 * *sample + pole * output;
            *sample = output;
        }
        // A decaying state must reach 0, and not linger among the slow subnormal numbers.
        self.state = if state.abs() < 1e-12 { 0.0 } else { state };
    }
}

/// The first line, for the last 16 of `inputs`.
#[inline(always)]
fn near_sum<S: Simd>(simd: S, near: [f32; 5], inputs: &[f32; 4 + 16]) -> f32x16<S> {
    let mut sum = f32x16::from_slice(simd, &inputs[4..]) * near[0];
    for delay in 1..5 {
        sum = f32x16::from_slice(simd, &inputs[4 - delay..][..16]).mul_add(near[delay], sum);
    }
    sum
}

fn pole(corner_hz: f64, sample_rate: f64) -> f64 {
    (-TAU * corner_hz / sample_rate).exp()
}
