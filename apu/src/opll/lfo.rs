//! The low-frequency oscillators that all channels share: tremolo at 3.7 Hz and vibrato at 6.1 Hz.
//!
//! Both are triangles that run freely. A patch chooses only whether an operator follows them.

/// Samples to each step.
const TREMOLO_STEP: i64 = 64;
const VIBRATO_STEP: i64 = 1024;
const TREMOLO_STEPS: i64 = 210;

/// Each counts samples, unless the test register interferes.
#[derive(Debug, Clone)]
pub(super) struct Lfo {
    tremolo_clock: i64,
    vibrato_clock: i64,
}

/// The LFOs' outputs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct LfoOutput {
    /// Attenuation, from 0 to 13.
    pub tremolo: u8,
    /// In halves of the full depth, from -2 to 2.
    pub vibrato: i8,
}

impl Lfo {
    /// The tremolo steps one sample after the vibrato.
    pub const START: Self = Self { tremolo_clock: -1, vibrato_clock: 0 };

    pub fn output(&self) -> LfoOutput {
        let step = self.tremolo_clock / TREMOLO_STEP % TREMOLO_STEPS;
        LfoOutput {
            tremolo: (step.min(TREMOLO_STEPS - step) / 8) as u8,
            vibrato: [0, 1, 2, 1, 0, -1, -2, -1][(self.vibrato_clock / VIBRATO_STEP) as usize % 8],
        }
    }

    /// For how many samples the output is sure to stay as it is.
    pub fn steady_samples(&self) -> u64 {
        let tremolo = TREMOLO_STEP - self.tremolo_clock % TREMOLO_STEP;
        tremolo.min(VIBRATO_STEP - self.vibrato_clock % VIBRATO_STEP) as u64
    }

    pub fn advance(&mut self, samples: u64) {
        self.tremolo_clock += samples as i64;
        self.vibrato_clock += samples as i64;
    }

    /// Test bit 3 steps both on every sample.
    pub fn step(&mut self) {
        self.tremolo_clock += TREMOLO_STEP;
        self.vibrato_clock += VIBRATO_STEP;
    }
}
