//! A channel: a modulator that feeds itself and a carrier.

use super::lfo::Swing;
use super::operator::{Operator, Oscillator, Role};
use super::tables::Tables;
use crate::time::NEVER;

#[derive(Debug, Clone)]
pub(super) struct Pair {
    pub modulator: Operator,
    pub carrier: Operator,
    /// The modulator's last two outputs.
    history: [i32; 2],
    /// The sample on which the modulator's phase restarts: one after its carrier's.
    modulator_restart: u64,
    /// The next sample on which each operator has more to do than to advance.
    due: [u64; 2],
}

/// A copy of what a pair needs from sample to sample, small enough for registers.
#[derive(Clone, Copy)]
pub(super) struct Voice {
    modulator: Oscillator,
    carrier: Oscillator,
    history: [i32; 2],
    /// Scales the sum of the history, in 256ths.
    feedback: i32,
}

impl Voice {
    /// The channel value of this sample.
    #[inline(always)]
    pub fn next(&mut self, tables: &Tables) -> i16 {
        let [last, before] = self.history;
        let modulation = self.modulator.next(((last + before) * self.feedback) >> 8, tables);
        self.history = [modulation, last];
        (self.carrier.next(2 * modulation, tables) >> 3) as i16
    }
}

impl Pair {
    pub fn new() -> Self {
        Self {
            modulator: Operator::new(),
            carrier: Operator::new(),
            history: [0; 2],
            modulator_restart: NEVER,
            due: [NEVER; 2],
        }
    }

    #[inline(always)]
    pub fn voice(&self) -> Voice {
        let feedback = self.modulator.settings().feedback;
        Voice {
            modulator: self.modulator.oscillator,
            carrier: self.carrier.oscillator,
            history: self.history,
            feedback: if feedback == 0 { 0 } else { 1 << feedback },
        }
    }

    #[inline(always)]
    pub fn store(&mut self, voice: &Voice) {
        (self.modulator.oscillator, self.carrier.oscillator) = (voice.modulator, voice.carrier);
        self.history = voice.history;
    }

    /// Whether both operators give 0.
    pub fn is_idle(&self) -> bool {
        self.modulator.oscillator.is_silent() && self.carrier.oscillator.is_silent()
    }

    /// Passes samples in which the modulator gives 0, or in which its output is of no interest.
    pub fn skip(&mut self, samples: u32) {
        self.modulator.oscillator.advance(samples);
        self.carrier.oscillator.advance(samples);
        self.history = [0, if samples == 1 { self.history[0] } else { 0 }];
    }

    pub fn due(&self) -> u64 {
        self.due[0].min(self.due[1])
    }

    /// Looks ahead from sample `n`, after a change of settings.
    pub fn reschedule(&mut self, n: u64) {
        self.due = [
            self.modulator.next_change(n).min(self.modulator_restart),
            self.carrier.next_change(n),
        ];
    }

    /// Does what is due at the end of sample `n`.
    pub fn clock(&mut self, n: u64, swing: Swing) {
        if self.due[0] == n {
            let starts = self.modulator.clock(n, swing);
            let is_drum = self.modulator.settings().role == Role::Drum;
            if if is_drum { starts } else { self.modulator_restart == n } {
                self.modulator.oscillator.restart();
            }
            self.modulator_restart = NEVER;
            self.due[0] = self.modulator.next_change(n + 1);
        }
        if self.due[1] == n {
            if self.carrier.clock(n, swing) {
                self.carrier.oscillator.restart();
                (self.modulator_restart, self.due[0]) = (n + 1, n + 1);
            }
            self.due[1] = self.carrier.next_change(n + 1);
        }
    }
}
