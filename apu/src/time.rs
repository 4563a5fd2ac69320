//! Clocks, and the divider that every chip builds on.

/// A moment, in CPU cycles since power-on.
pub type Cycle = u64;

/// The time of an event that is not coming.
pub const NEVER: Cycle = Cycle::MAX;

/// A console family.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Region {
    /// The 2A03.
    #[default]
    Ntsc,
    /// The 2A07.
    Pal,
    /// Clones with the 2A03's tables and a clock of their own.
    Dendy,
}

impl Region {
    /// The CPU clock as an exact fraction: cycles, and the seconds that they take.
    pub const fn clock(self) -> (u64, u64) {
        match self {
            Self::Ntsc => (236_250_000, 11 * 12),
            Self::Pal => (53_203_425, 2 * 16),
            Self::Dendy => (53_203_425, 2 * 15),
        }
    }

    /// The CPU clock in hertz.
    pub const fn clock_hz(self) -> f64 {
        let (cycles, seconds) = self.clock();
        cycles as f64 / seconds as f64
    }
}

/// A down counter, kept as the time of its next output. A new period therefore waits for the
/// count in progress, as on the chips.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Timer {
    pub next: Cycle,
}

impl Timer {
    /// Takes all the outputs that come before `until`.
    #[inline]
    pub fn run(&mut self, until: Cycle, period: u64) -> Steps {
        let first = self.next;
        let count = if first < until { (until - first - 1) / period + 1 } else { 0 };
        self.next += count * period;
        Steps { first, period, count }
    }
}

/// Evenly spaced outputs of a [`Timer`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Steps {
    pub first: Cycle,
    pub period: u64,
    pub count: u64,
}

impl Steps {
    /// All but the first `count`.
    #[inline]
    pub fn after(self, count: u64) -> Self {
        Self { first: self.time(count + 1), count: self.count - count, ..self }
    }

    /// The time of step `number`, counted from 1.
    #[inline]
    pub fn time(self, number: u64) -> Cycle {
        self.first + (number - 1) * self.period
    }
}
