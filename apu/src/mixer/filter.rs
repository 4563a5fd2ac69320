//! The analogue stages, all of first order.
//!
//! Each output of such a filter depends on the one before, which would rule out vectors. But the
//! filter is linear, so eight outputs are a fixed blend of the eight inputs and the one number
//! that stands for the past. Only that number has to pass from one group of eight to the next.

use std::f64::consts::TAU;

use fearless_simd::f32x8;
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
}

/// `y[n] = b0 x[n] + b1 x[n-1] + pole y[n-1]`, worked out eight samples at a time.
#[derive(Debug, Clone, Copy)]
pub(super) struct FilterSection {
    b0: f32,
    b1: f32,
    pole: f32,
    /// What each of eight inputs adds to the eight outputs.
    responses: [[f32; 8]; 8],
    /// What the state adds to them.
    decay: [f32; 8],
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
        let impulse = |delay: i32| match delay {
            ..0 => 0.0,
            0 => b0,
            _ => (b1 + pole * b0) * pole.powi(delay - 1),
        };
        Self {
            b0: b0 as f32,
            b1: b1 as f32,
            pole: pole as f32,
            responses: std::array::from_fn(|input| {
                std::array::from_fn(|output| impulse(output as i32 - input as i32) as f32)
            }),
            decay: std::array::from_fn(|output| pole.powi(output as i32) as f32),
            state: 0.0,
        }
    }

    /// The sum of all that a low-pass would still give out if its input stopped now.
    pub fn pending_output(&self) -> f32 {
        self.state / (1.0 - self.pole)
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&mut self, simd: S, samples: &mut [f32]) {
        let responses = &self.responses;
        let decay = f32x8::load_array_ref(simd, &self.decay);
        let (b1, pole, decay_of_eight) = (self.b1, self.pole, self.pole * self.decay[7]);
        let mut state = f32x8::splat(simd, self.state);
        let (groups, rest) = samples.as_chunks_mut::<8>();
        for group in groups {
            // What the group's own inputs give. Only the last two lines of the loop need the state,
            // so the processor can work on several groups at once.
            let mut forced = f32x8::load_array_ref(simd, &responses[0]) * group[0];
            for input in 1..8 {
                forced =
                    f32x8::load_array_ref(simd, &responses[input]).mul_add(group[input], forced);
            }
            let carried =
                f32x8::splat(simd, forced[7]).mul_add(pole, f32x8::splat(simd, group[7]) * b1);
            decay.mul_add(state, forced).store_array(group);
            state = state.mul_add(decay_of_eight, carried);
        }
        let mut state = state[0];
        for sample in rest {
            let output = self.b0 * *sample + state;
            state = b1 * *sample + pole * output;
            *sample = output;
        }
        // A decaying state must reach 0, and not linger among the slow subnormal numbers.
        self.state = if state.abs() < 1e-12 { 0.0 } else { state };
    }
}

fn pole(corner_hz: f64, sample_rate: f64) -> f64 {
    (-TAU * corner_hz / sample_rate).exp()
}
