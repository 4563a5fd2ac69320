//! The 12-bit divider and enable bit that every VRC6 channel has.

use crate::time::{Cycle, Steps, Timer};

/// $9003, which acts on all three dividers: bit 0 freezes them, and bits 1 and 2 shift their
/// periods right by 4 and 8.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct FrequencyControl {
    pub frozen: bool,
    period_shift: u8,
}

impl FrequencyControl {
    pub fn from_register(value: u8) -> Self {
        let period_shift = match value & 6 {
            0 => 0,
            2 => 4,
            _ => 8,
        };
        Self { frozen: value & 1 != 0, period_shift }
    }
}

/// Steps its channel once in `period + 1` cycles. Nobody has measured whether the chip counts down
/// from the period or up to it. That decides only whether a new period waits for the step in
/// progress, and here it does not wait.
#[derive(Debug, Clone, Default)]
pub(super) struct Vrc6Divider {
    pub enabled: bool,
    period: u16,
    /// Cycles since the last step.
    count: u64,
    /// How far it has run.
    reached: Cycle,
}

impl Vrc6Divider {
    /// A channel's second or third register.
    pub fn write(&mut self, register: u16, value: u8) {
        if register == 1 {
            // $9001, $A001, $B001: period, low.
            self.period = self.period & 0xF00 | u16::from(value);
        } else {
            // $9002, $A002, $B002: enable; period, high.
            self.period = self.period & 0xFF | u16::from(value & 15) << 8;
            self.enabled = value & 0x80 != 0;
        }
    }

    pub fn cycles_per_step(&self, control: FrequencyControl) -> u64 {
        u64::from(self.period >> control.period_shift) + 1
    }

    pub fn is_counting(&self, control: FrequencyControl) -> bool {
        self.enabled && !control.frozen
    }

    pub fn run(&mut self, until: Cycle, control: FrequencyControl) -> Steps {
        let from = std::mem::replace(&mut self.reached, until);
        let period = self.cycles_per_step(control);
        let mut timer = Timer { next: from + (period - 1).saturating_sub(self.count) };
        let counted_until = if self.is_counting(control) { until } else { from };
        let steps = timer.run(counted_until, period);
        self.count = match steps.count {
            0 => self.count + (counted_until - from),
            last => until - 1 - steps.time(last),
        };
        steps
    }
}
