//! What the registers say to an operator, and the rates and levels that follow from it.

use super::lfo::LfoOutput;
use super::patch::Timbre;

/// The width of an operator's phase.
pub(super) const PHASE_BITS: u32 = 19;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum OperatorRole {
    #[default]
    Modulator,
    Carrier,
    /// A modulator's slot that plays the hi-hat or the tom by itself.
    Drum,
}

/// Everything that the registers say to one operator.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct OperatorSettings {
    pub role: OperatorRole,
    pub timbre: Timbre,
    pub frequency: u16,
    /// The octave.
    pub block: u8,
    pub key: bool,
    pub sustain: bool,
    /// From the volume or the patch, in envelope units.
    pub attenuation: u8,
    /// 0, or 1 to 7 for a modulator that hears itself.
    pub feedback: u8,
    /// 1 for the last of the eighteen slots, whose envelope sees the sample counter a step early
    /// when it falls. Otherwise 0.
    pub fall_lead: u64,
    /// Test bit 0.
    pub full_volume: bool,
}

impl OperatorSettings {
    pub fn rate_scaling(&self) -> u8 {
        let pitch = 2 * self.block + (self.frequency >> 8) as u8;
        if self.timbre.key_scale_rate { pitch } else { pitch >> 2 }
    }

    /// Waves per sample, before the multiplier and the vibrato.
    pub fn base_frequency(&self) -> f32 {
        (u32::from(self.frequency) << self.block) as f32 / (1 << PHASE_BITS) as f32
    }

    pub fn level_scaling(&self) -> u8 {
        const ROM: [u8; 16] = [0, 32, 40, 45, 48, 51, 53, 55, 56, 58, 59, 60, 61, 62, 63, 64];
        let scaling = ROM[usize::from(self.frequency >> 5)].saturating_sub(8 * (8 - self.block));
        [0, scaling / 2, scaling, 2 * scaling][usize::from(self.timbre.key_scale_level)]
    }

    pub fn increment(&self, lfo_output: LfoOutput) -> u32 {
        let depth = if self.timbre.vibrato { i32::from(self.frequency >> 6) } else { 0 };
        let frequency = 2 * i32::from(self.frequency) + depth * i32::from(lfo_output.vibrato) / 2;
        (((frequency as u32) << self.block >> 1) * u32::from(self.timbre.multiplier)) >> 1
    }
}
