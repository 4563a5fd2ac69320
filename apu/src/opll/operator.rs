//! An operator: a phase, an envelope and a sine.

use super::envelope::{Envelope, SILENCE};
use super::lfo::Swing;
use super::patch::Timbre;
use super::tables::{Attenuation, Tables};

/// Phases have 19 bits, of which the top 10 index the sine.
const PHASE_BITS: u32 = 19;
const FRACTION_BITS: u32 = 9;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Modulator,
    Carrier,
    /// A modulator's slot that plays the hi-hat or the tom by itself.
    Drum,
}

/// Everything that the registers say to one operator.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Settings {
    pub role: Role,
    pub timbre: Timbre,
    pub frequency: u16,
    pub block: u8,
    pub key: bool,
    pub sustain: bool,
    /// From the volume or the patch, in envelope units.
    pub attenuation: u8,
    /// 0, or 1 to 7 for a modulator that hears itself.
    pub feedback: u8,
    /// The last slot of all sees the sample counter one step early.
    pub fall_lead: u64,
    /// Test bit 0.
    pub full_volume: bool,
}

impl Settings {
    pub fn rate_scaling(&self) -> u8 {
        let pitch = 2 * self.block + (self.frequency >> 8) as u8;
        if self.timbre.key_scale_rate { pitch } else { pitch >> 2 }
    }

    fn level_scaling(&self) -> u8 {
        const ROM: [u8; 16] = [0, 32, 40, 45, 48, 51, 53, 55, 56, 58, 59, 60, 61, 62, 63, 64];
        let scaling = ROM[usize::from(self.frequency >> 5)].saturating_sub(8 * (8 - self.block));
        [0, scaling / 2, scaling, 2 * scaling][usize::from(self.timbre.key_scale_level)]
    }

    fn increment(&self, swing: Swing) -> u32 {
        let depth = if self.timbre.vibrato { i32::from(self.frequency >> 6) } else { 0 };
        let frequency = 2 * i32::from(self.frequency) + depth * i32::from(swing.vibrato) / 2;
        (((frequency as u32) << self.block >> 1) * u32::from(self.timbre.multiplier)) >> 1
    }
}

/// The part of an operator that works on every sample.
#[derive(Debug, Clone, Copy)]
pub(super) struct Oscillator {
    phase: u32,
    increment: u32,
    attenuation: Attenuation,
    /// 1024 picks the half-wave.
    wave: u32,
}

impl Oscillator {
    /// The phase as a sine index.
    #[inline(always)]
    pub fn index(&self) -> u32 {
        self.phase >> FRACTION_BITS
    }

    #[inline(always)]
    pub fn output(&self, index: u32, tables: &Tables) -> i32 {
        tables.output((index % 1024) | self.wave, self.attenuation)
    }

    /// Gives this sample's output under phase modulation, and moves on.
    #[inline(always)]
    pub fn next(&mut self, modulation: i32, tables: &Tables) -> i32 {
        let output = self.output(self.index().wrapping_add_signed(modulation), tables);
        self.advance(1);
        output
    }

    #[inline(always)]
    pub fn advance(&mut self, samples: u32) {
        self.phase = self.phase.wrapping_add(samples.wrapping_mul(self.increment));
    }

    /// Makes the advance just taken count from 0.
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
    pub envelope: Envelope,
    settings: Settings,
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
            envelope: Envelope::RESET,
            settings: Settings::default(),
            base_attenuation: 0,
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn configure(&mut self, settings: Settings, swing: Swing) {
        self.settings = settings;
        self.base_attenuation =
            u16::from(settings.attenuation) + u16::from(settings.level_scaling());
        self.oscillator.wave = if settings.timbre.half_wave { 1024 } else { 0 };
        self.follow_lfo(swing);
    }

    pub fn follow_lfo(&mut self, swing: Swing) {
        self.oscillator.increment = self.settings.increment(swing);
        self.follow_envelope(swing);
    }

    /// Takes the envelope's update of sample `n`, and says whether the note starts on it.
    pub fn clock(&mut self, n: u64, swing: Swing) -> bool {
        let starts = self.envelope.clock(n, &self.settings);
        self.follow_envelope(swing);
        starts
    }

    pub fn next_change(&self, n: u64) -> u64 {
        self.envelope.next_change(n, &self.settings)
    }

    fn follow_envelope(&mut self, swing: Swing) {
        let tremolo = if self.settings.timbre.tremolo { swing.tremolo } else { 0 };
        let total = u16::from(self.envelope.level + tremolo) + self.base_attenuation;
        let total = if self.settings.full_volume { 0 } else { total.min(SILENCE.into()) };
        self.oscillator.attenuation = if self.envelope.level == SILENCE {
            Attenuation::MUTE
        } else {
            Attenuation::new(total)
        };
    }
}
