//! An operator's envelope.
//!
//! The level is an attenuation, so a "rise" in loudness lowers it and a "fall" raises it. Pressing
//! the key first *damps* whatever is left of the last note. The attack then rises on a curve, the
//! decay falls to the sustain level, and the release falls to silence.
//!
//! No envelope has a timer: its rate picks the samples on which it moves from the bits of one
//! shared counter. So it can say when it will next change, and costs nothing in between.

use super::settings::{OperatorRole, OperatorSettings};
use crate::time::NEVER;

pub(super) const SILENCE: u8 = 127;
/// From here a falling envelope snaps to silence, and a damped note may start.
const NEARLY_SILENT: u8 = 124;
const DAMP_RATE: u8 = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum EnvelopeStage {
    Attack,
    Decay,
    Sustain,
    /// With the key down this is the damp that precedes an attack.
    Release,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct OperatorEnvelope {
    /// Attenuation in units of 0.375 dB.
    pub level: u8,
    stage: EnvelopeStage,
}

impl OperatorEnvelope {
    pub const RESET: Self = Self { level: SILENCE, stage: EnvelopeStage::Release };

    /// Takes the update of sample `n`, and says whether the note starts on it.
    pub fn clock(&mut self, n: u64, settings: &OperatorSettings) -> bool {
        let starts = self.starts(settings);
        let rate = self.rate(settings);
        match self.stage {
            _ if starts => {
                self.stage = EnvelopeStage::Attack;
                if rate.octave == 15 {
                    self.level = 0;
                }
            }
            EnvelopeStage::Attack if self.level == 0 => self.stage = EnvelopeStage::Decay,
            EnvelopeStage::Attack if settings.key => self.level -= rate.rise(n, self.level),
            EnvelopeStage::Attack => {}
            _ => {
                let sustains = self.reaches_sustain(settings);
                if sustains {
                    self.stage = EnvelopeStage::Sustain;
                }
                if self.level >= NEARLY_SILENT {
                    self.level = SILENCE;
                } else if !sustains {
                    self.level += rate.fall(n, settings.fall_lead);
                }
            }
        }
        if !settings.key {
            self.stage = EnvelopeStage::Release;
        }
        starts
    }

    /// The first sample from `n` on whose update may do anything.
    pub fn next_change(self, n: u64, settings: &OperatorSettings) -> u64 {
        let attacking = self.stage == EnvelopeStage::Attack;
        let changes_stage = self.starts(settings)
            || self.reaches_sustain(settings)
            || (attacking && self.level == 0)
            || (!attacking && (NEARLY_SILENT..SILENCE).contains(&self.level))
            || (!settings.key && self.stage != EnvelopeStage::Release);
        if changes_stage {
            n
        } else if attacking {
            self.rate(settings).next_chance(n)
        } else if self.level == SILENCE {
            NEVER
        } else {
            self.rate(settings).next_fall(n, settings.fall_lead)
        }
    }

    /// How far a keyed note has fallen since its attack: not at all, until that is over.
    pub fn decay(self) -> u8 {
        if matches!(self.stage, EnvelopeStage::Decay | EnvelopeStage::Sustain) {
            self.level
        } else {
            0
        }
    }

    fn starts(self, settings: &OperatorSettings) -> bool {
        self.stage == EnvelopeStage::Release && settings.key && self.level >= NEARLY_SILENT
    }

    fn reaches_sustain(self, settings: &OperatorSettings) -> bool {
        self.stage == EnvelopeStage::Decay && self.level >> 3 == settings.timbre.sustain_level
    }

    fn rate(self, settings: &OperatorSettings) -> EnvelopeRate {
        let OperatorSettings { timbre, key, role, sustain, .. } = *settings;
        let rate = match self.stage {
            _ if self.starts(settings) => timbre.attack_rate,
            EnvelopeStage::Release if key => DAMP_RATE,
            // A modulator's envelope freezes when the key is let go.
            _ if !key && role == OperatorRole::Modulator => 0,
            _ if !key && role == OperatorRole::Carrier && !sustain && !timbre.sustained => 7,
            EnvelopeStage::Attack => timbre.attack_rate,
            EnvelopeStage::Decay => timbre.decay_rate,
            EnvelopeStage::Sustain if timbre.sustained => 0,
            EnvelopeStage::Release if sustain => 5,
            EnvelopeStage::Sustain | EnvelopeStage::Release => timbre.release_rate,
        };
        let scaled = if rate == 0 { 0 } else { (4 * rate + settings.rate_scaling()).min(63) };
        EnvelopeRate { octave: scaled / 4, quarter: scaled % 4 }
    }
}

/// An effective rate. All operators time theirs from one counter of groups of four samples.
#[derive(Clone, Copy)]
struct EnvelopeRate {
    /// Each doubles the speed.
    octave: u8,
    /// Quarters of the way to the next octave.
    quarter: u8,
}

impl EnvelopeRate {
    /// How fast the envelope moves in the group of sample `n`: from 12 to 15, or 0 for not at all.
    /// Octaves below 12 move at speed 12, but only in some groups.
    fn speed(self, n: u64) -> u8 {
        let group = (n >> 2) % (1 << 18);
        match self.octave {
            0 => 0,
            1..=11 => {
                // Each extra trailing zero picks half as many groups, and so adds a half or a
                // quarter to the speed.
                let active = match group.trailing_zeros() + u32::from(self.octave) {
                    11 => true,
                    12 => self.quarter & 2 != 0,
                    13 => self.quarter & 1 != 0,
                    _ => false,
                };
                if active { 12 } else { 0 }
            }
            15 => 15,
            _ => {
                // Which of every four groups run at the next octave's speed.
                let faster = [0b0000, 0b0001, 0b0101, 0b0111][usize::from(self.quarter)];
                self.octave + (faster >> (group % 4) & 1)
            }
        }
    }

    fn rise(self, n: u64, level: u8) -> u8 {
        match self.speed(n) {
            // The fastest rate acts only at the start; later it stalls an attack.
            _ if self.octave == 15 => 0,
            0 => 0,
            speed => (level >> (16 - speed)) + 1,
        }
    }

    fn fall(self, n: u64, lead: u64) -> u8 {
        match self.speed(n) {
            0 => 0,
            12 => u8::from((n + lead) % 4 == 3),
            13 => u8::from((n + lead) % 2 == 1),
            14 => 1,
            _ => 2,
        }
    }

    /// The first sample from `n` on that lies in a group which could be active.
    fn next_chance(self, n: u64) -> u64 {
        match self.octave {
            0 => NEVER,
            1..=10 => {
                let spacing = (1 << (13 - self.octave)) - 1;
                n.max(((n & !3) + spacing) & !spacing)
            }
            _ => n,
        }
    }

    /// The first sample from `n` on at which the level could fall. A slow rate does so only on the
    /// last sample of a group.
    fn next_fall(self, n: u64, lead: u64) -> u64 {
        match self.next_chance(n) {
            chance if self.octave == 0 || self.octave >= 12 => chance,
            chance => chance.max((chance | 3) - lead),
        }
    }
}
