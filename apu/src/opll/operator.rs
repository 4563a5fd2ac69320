//! An operator: a phase, an envelope and a sine.
//!
//! Every level is an attenuation in units of 0.375 dB, so the envelope, the volume, the key
//! scaling and the tremolo simply add. The sum changes rarely, and is kept ready in the
//! [`Oscillator`], which is all that runs on every sample.

use super::envelope::{OperatorEnvelope, SILENCE};
use super::lfo::LfoOutput;
use super::settings::{OperatorSettings, PHASE_BITS};
use super::tables::{Attenuation, SineTables};

/// The top 10 bits of a phase index the sine.
const FRACTION_BITS: u32 = PHASE_BITS - 10;

/// The part of an operator that works on every sample.
#[derive(Debug, Clone, Copy)]
pub(super) struct Oscillator {
    phase: u32,
    increment: u32,
    attenuation: Attenuation,
    /// Where its wave begins in the table: 0 for the sine, 1024 for the half-wave.
    wave: u32,
}

impl Oscillator {
    /// The phase as a sine index.
    #[inline(always)]
    pub fn index(&self) -> u32 {
        self.phase >> FRACTION_BITS
    }

    #[inline(always)]
    pub fn output(&self, index: u32, tables: &SineTables) -> i32 {
        tables.output((index % 1024) | self.wave, self.attenuation)
    }

    /// Gives this sample's output under phase modulation, and moves on.
    #[inline(always)]
    pub fn next(&mut self, modulation: i32, tables: &SineTables) -> i32 {
        let output = self.output(self.index().wrapping_add_signed(modulation), tables);
        self.advance(1);
        output
    }

    #[inline(always)]
    pub fn advance(&mut self, samples: u32) {
        self.phase = self.phase.wrapping_add(samples.wrapping_mul(self.increment));
    }

    /// Restarts the phase, as if it had been 0 before the sample just played.
    pub fn restart(&mut self) {
        self.phase = self.increment;
    }

    /// Waves per sample.
    pub fn frequency(&self) -> f32 {
        self.increment as f32 / (1 << PHASE_BITS) as f32
    }

    pub fn is_silent(&self) -> bool {
        self.attenuation.is_mute()
    }

    pub fn loudness(&self) -> f32 {
        self.attenuation.loudness()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Operator {
    pub oscillator: Oscillator,
    pub envelope: OperatorEnvelope,
    settings: OperatorSettings,
    /// The attenuation that only a write can change.
    base_attenuation: u16,
}

impl Operator {
    pub fn new() -> Self {
        Self {
            oscillator: Oscillator {
                phase: 0,
                increment: 0,
                attenuation: Attenuation::MUTE,
                wave: 0,
            },
            envelope: OperatorEnvelope::RESET,
            settings: OperatorSettings::default(),
            base_attenuation: 0,
        }
    }

    pub fn settings(&self) -> &OperatorSettings {
        &self.settings
    }

    pub fn configure(&mut self, settings: OperatorSettings, lfo_output: LfoOutput) {
        self.settings = settings;
        self.base_attenuation =
            u16::from(settings.attenuation) + u16::from(settings.level_scaling());
        self.oscillator.wave = if settings.timbre.half_wave { 1024 } else { 0 };
        self.follow_lfo(lfo_output);
    }

    pub fn follow_lfo(&mut self, lfo_output: LfoOutput) {
        self.oscillator.increment = self.settings.increment(lfo_output);
        self.follow_envelope(lfo_output);
    }

    /// Takes the envelope's update of sample `n`, and says whether the note starts on it.
    pub fn clock(&mut self, n: u64, lfo_output: LfoOutput) -> bool {
        let starts = self.envelope.clock(n, &self.settings);
        self.follow_envelope(lfo_output);
        starts
    }

    pub fn next_change(&self, n: u64) -> u64 {
        self.envelope.next_change(n, &self.settings)
    }

    /// The volume less the envelope's decay, from 0 to 1 in steps of 3 dB. It is 0 with the key up,
    /// and at least a step while anything is left of the note.
    pub fn keyed_volume(&self) -> f32 {
        let decay = self.envelope.decay();
        if !self.settings.key || decay == SILENCE {
            return 0.0;
        }
        f32::from(15_u8.saturating_sub(self.settings.attenuation / 8 + decay / 8).max(1)) / 15.0
    }

    fn follow_envelope(&mut self, lfo_output: LfoOutput) {
        let tremolo = if self.settings.timbre.tremolo { lfo_output.tremolo } else { 0 };
        let total = u16::from(self.envelope.level + tremolo) + self.base_attenuation;
        let total = if self.settings.full_volume { 0 } else { total.min(SILENCE.into()) };
        self.oscillator.attenuation = if self.envelope.level == SILENCE {
            Attenuation::MUTE
        } else {
            Attenuation::new(total)
        };
    }
}
