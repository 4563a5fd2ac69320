//! An operator's envelope. It says when it can next change, so that it costs nothing in between.

use super::operator::{Role, Settings};
use crate::time::NEVER;

pub(super) const SILENCE: u8 = 127;
/// From here a falling envelope snaps to silence, and a damped note may start.
const NEARLY_SILENT: u8 = 124;
const DAMP_RATE: u8 = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Attack,
    Decay,
    Sustain,
    /// With the key down this is the damp that precedes an attack.
    Release,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Envelope {
    /// Attenuation in units of 0.375 dB.
    pub level: u8,
    state: State,
}

impl Envelope {
    pub const RESET: Self = Self { level: SILENCE, state: State::Release };

    /// Takes the update of sample `n`, and says whether the note starts on it.
    pub fn clock(&mut self, n: u64, settings: &Settings) -> bool {
        let starts = self.starts(settings);
        let rate = self.rate(settings);
        match self.state {
            _ if starts => {
                self.state = State::Attack;
                if rate.octave == 15 {
                    self.level = 0;
                }
            }
            State::Attack if self.level == 0 => self.state = State::Decay,
            State::Attack if settings.key => self.level -= rate.rise(n, self.level),
            State::Attack => {}
            _ => {
                let sustains = self.reaches_sustain(settings);
                if sustains {
                    self.state = State::Sustain;
                }
                if self.level >= NEARLY_SILENT {
                    self.level = SILENCE;
                } else if !sustains {
                    self.level += rate.fall(n, settings.fall_lead);
                }
            }
        }
        if !settings.key {
            self.state = State::Release;
        }
        starts
    }

    /// The first sample from `n` on whose update may do anything.
    pub fn next_change(self, n: u64, settings: &Settings) -> u64 {
        let attacking = self.state == State::Attack;
        let changes_state = self.starts(settings)
            || self.reaches_sustain(settings)
            || (attacking && self.level == 0)
            || (!attacking && (NEARLY_SILENT..SILENCE).contains(&self.level))
            || (!settings.key && self.state != State::Release);
        if changes_state {
            n
        } else if attacking {
            self.rate(settings).next_chance(n)
        } else if self.level == SILENCE {
            NEVER
        } else {
            self.rate(settings).next_fall(n, settings.fall_lead)
        }
    }

    fn starts(self, settings: &Settings) -> bool {
        self.state == State::Release && settings.key && self.level >= NEARLY_SILENT
    }

    fn reaches_sustain(self, settings: &Settings) -> bool {
        self.state == State::Decay && self.level >> 3 == settings.timbre.sustain_level
    }

    fn rate(self, settings: &Settings) -> Rate {
        let Settings { timbre, key, role, sustain, .. } = *settings;
        let rate = match self.state {
            _ if self.starts(settings) => timbre.attack_rate,
            State::Release if key => DAMP_RATE,
            _ if !key && role == Role::Modulator => 0,
            _ if !key && role == Role::Carrier && !sustain && !timbre.sustained => 7,
            State::Attack => timbre.attack_rate,
            State::Decay => timbre.decay_rate,
            State::Sustain if timbre.sustained => 0,
            State::Release if sustain => 5,
            State::Sustain | State::Release => timbre.release_rate,
        };
        let scaled = if rate == 0 { 0 } else { (4 * rate + settings.rate_scaling()).min(63) };
        Rate { octave: scaled / 4, quarter: scaled % 4 }
    }
}

/// An effective rate. All operators time theirs from one counter of groups of four samples.
#[derive(Clone, Copy)]
struct Rate {
    /// Each doubles the speed.
    octave: u8,
    quarter: u8,
}

impl Rate {
    /// 12 to 15 in a group that moves the envelope, or 0. A slow rate is 12 now and then.
    fn speed(self, n: u64) -> u8 {
        let group = (n >> 2) % (1 << 18);
        match self.octave {
            0 => 0,
            1..=11 => {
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

    fn next_fall(self, n: u64, lead: u64) -> u64 {
        match self.next_chance(n) {
            chance if self.octave == 0 || self.octave >= 12 => chance,
            chance => chance.max((chance | 3) - lead),
        }
    }
}
