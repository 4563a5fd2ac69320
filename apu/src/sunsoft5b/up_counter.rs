//! The counter behind each of the 5B's generators.
//!
//! Unlike the APU's timers it counts up, and steps when it reaches the period. A new period
//! therefore acts on the count in progress.

use crate::time::{Cycle, Timer};

pub(super) const TICK_CYCLES: u64 = 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct UpCounter {
    /// Cycles per count.
    unit: u64,
    period: u64,
    /// When the count was last 0.
    zero_at: Cycle,
    timer: Timer,
}

impl UpCounter {
    pub fn new(ticks_per_count: u64) -> Self {
        let unit = ticks_per_count * TICK_CYCLES;
        Self { unit, period: unit, zero_at: 0, timer: Timer { next: unit } }
    }

    /// In cycles.
    pub fn period(&self) -> u64 {
        self.period
    }

    pub fn next(&self) -> Cycle {
        self.timer.next
    }

    /// Period 0 acts as 1, and a period that the count has passed steps at once (test `phase_5b`).
    pub fn set_period(&mut self, now: Cycle, period: u16) {
        self.period = u64::from(period.max(1)) * self.unit;
        self.timer.next = (self.zero_at + self.period).max(now.next_multiple_of(self.unit));
    }

    pub fn restart(&mut self, now: Cycle) {
        self.zero_at = now - now % self.unit;
        self.timer.next = self.zero_at + self.period;
    }

    #[inline]
    pub fn step(&mut self) {
        self.zero_at = self.timer.next;
        self.timer.next += self.period;
    }

    /// Takes and counts the steps before `until`.
    pub fn run(&mut self, until: Cycle) -> u64 {
        let steps = self.timer.run(until, self.period);
        if steps.count > 0 {
            self.zero_at = steps.time(steps.count);
        }
        steps.count
    }
}
