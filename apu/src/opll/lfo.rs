//! The tremolo and vibrato that all channels share.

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
pub(super) struct Swing {
    /// Attenuation, from 0 to 13.
    pub tremolo: u8,
    /// In halves of the full depth, from -2 to 2.
    pub vibrato: i8,
}

impl Lfo {
    /// The tremolo steps one sample after the vibrato.
    pub const START: Self = Self { tremolo_clock: -1, vibrato_clock: 0 };

    pub fn swing(&self) -> Swing {
        let step = self.tremolo_clock / TREMOLO_STEP % TREMOLO_STEPS;
        Swing {
            tremolo: (step.min(TREMOLO_STEPS - step) / 8) as u8,
            vibrato: [0, 1, 2, 1, 0, -1, -2, -1][(self.vibrato_clock / VIBRATO_STEP) as usize % 8],
        }
    }

    /// For how many samples the swing is sure to stay as it is.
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
