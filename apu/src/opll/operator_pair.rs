//! An FM channel: a modulator and a carrier.
//!
//! The modulator's output shifts the carrier's phase. With feedback, the sum of its last two
//! outputs also shifts its own, which turns its sine towards a sawtooth and finally into noise.

use super::lfo::LfoOutput;
use super::operator::{Operator, Oscillator};
use super::settings::OperatorRole;
use super::tables::SineTables;
use crate::time::NEVER;

/// A modulator that is 36 dB down leaves the pitch to the carrier.
const FAINT_MODULATION: u8 = 96;

#[derive(Debug, Clone)]
pub(super) struct OperatorPair {
    pub modulator: Operator,
    pub carrier: Operator,
    /// The modulator's last two outputs.
    history: [i32; 2],
    /// The sample on which the modulator's phase restarts: one after its carrier's.
    modulator_restart: u64,
    /// The next sample on which each operator has more to do than to advance.
    modulator_due: u64,
    carrier_due: u64,
}

/// A copy of what a pair needs from sample to sample, small enough for registers.
#[derive(Clone, Copy)]
pub(super) struct PairOscillators {
    modulator: Oscillator,
    carrier: Oscillator,
    history: [i32; 2],
    /// Scales the sum of the history, in 256ths.
    feedback: i32,
}

impl PairOscillators {
    /// The channel value of this sample.
    #[inline(always)]
    pub fn next(&mut self, tables: &SineTables) -> i16 {
        let [last, before] = self.history;
        let modulation = self.modulator.next(((last + before) * self.feedback) >> 8, tables);
        self.history = [modulation, last];
        (self.carrier.next(2 * modulation, tables) >> 3) as i16
    }
}

impl OperatorPair {
    pub fn new() -> Self {
        Self {
            modulator: Operator::new(),
            carrier: Operator::new(),
            history: [0; 2],
            modulator_restart: NEVER,
            modulator_due: NEVER,
            carrier_due: NEVER,
        }
    }

    #[inline(always)]
    pub fn oscillators(&self) -> PairOscillators {
        let feedback = self.modulator.settings().feedback;
        PairOscillators {
            modulator: self.modulator.oscillator,
            carrier: self.carrier.oscillator,
            history: self.history,
            feedback: if feedback == 0 { 0 } else { 1 << feedback },
        }
    }

    #[inline(always)]
    pub fn store(&mut self, copy: &PairOscillators) {
        (self.modulator.oscillator, self.carrier.oscillator) = (copy.modulator, copy.carrier);
        self.history = copy.history;
    }

    /// Waves per sample of what is heard. FM has partials at the carrier's frequency plus and minus
    /// multiples of the modulator's, so the pitch is the two's greatest common divisor.
    pub fn fundamental(&self) -> f32 {
        let (modulator, carrier) = (self.modulator.settings(), self.carrier.settings());
        let modulates =
            modulator.attenuation < FAINT_MODULATION && modulator.timbre.attack_rate > 0;
        let mut divisor = carrier.timbre.multiplier;
        let mut other = if modulates { modulator.timbre.multiplier } else { 0 };
        while other > 0 {
            (divisor, other) = (other, divisor % other);
        }
        carrier.base_frequency() * f32::from(divisor) / 2.0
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
        self.modulator_due.min(self.carrier_due)
    }

    /// Looks ahead from sample `n`, after a change of settings.
    pub fn reschedule(&mut self, n: u64) {
        self.modulator_due = self.modulator.next_change(n).min(self.modulator_restart);
        self.carrier_due = self.carrier.next_change(n);
    }

    /// Does what is due at the end of sample `n`.
    pub fn clock(&mut self, n: u64, lfo_output: LfoOutput) {
        if self.modulator_due == n {
            let starts = self.modulator.clock(n, lfo_output);
            // A drum restarts with its own note, and a true modulator with its carrier's.
            let restarts = match self.modulator.settings().role {
                OperatorRole::Drum => starts,
                OperatorRole::Modulator | OperatorRole::Carrier => self.modulator_restart == n,
            };
            if restarts {
                self.modulator.oscillator.restart();
            }
            self.modulator_restart = NEVER;
            self.modulator_due = self.modulator.next_change(n + 1);
        }
        if self.carrier_due == n {
            if self.carrier.clock(n, lfo_output) {
                self.carrier.oscillator.restart();
                (self.modulator_restart, self.modulator_due) = (n + 1, n + 1);
            }
            self.carrier_due = self.carrier.next_change(n + 1);
        }
    }
}
