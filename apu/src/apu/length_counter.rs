//! The counter that ends a note.
//!
//! A write to a channel's last register loads it from a table of note lengths. It counts down on
//! every half frame, unless halted, and at 0 it silences the channel. Disabling the channel in
//! $4015 holds it at 0.

use crate::time::Cycle;

/// In half frames: a ROM in the chip.
const LENGTHS: [u8; 32] = [
    10, 254, 20, 2, 40, 4, 80, 6, 160, 8, 60, 10, 14, 12, 26, 14, //
    12, 16, 24, 18, 48, 20, 96, 22, 192, 24, 72, 26, 16, 28, 32, 30,
];

#[derive(Debug, Clone, Default)]
pub(crate) struct LengthCounter {
    count: u8,
    enabled: bool,
    pub halted: bool,
    decremented_at: Option<Cycle>,
}

impl LengthCounter {
    /// One bit for each counter that has not run out.
    pub fn status<const N: usize>(counters: [&Self; N]) -> u8 {
        counters.iter().rfold(0, |bits, counter| bits << 1 | u8::from(counter.is_active()))
    }

    pub fn is_active(&self) -> bool {
        self.count > 0
    }

    /// Whether the next clock ends the note.
    pub fn is_about_to_end(&self) -> bool {
        self.count == 1 && !self.halted
    }

    pub fn set_enabled(&mut self, enabled: bool) {
        self.enabled = enabled;
        if !enabled {
            self.count = 0;
        }
    }

    /// Loads from a channel's last register. A load on the cycle of a decrement is lost.
    pub fn load(&mut self, now: Cycle, value: u8) {
        if self.enabled && self.decremented_at != Some(now) {
            self.count = LENGTHS[usize::from(value >> 3)];
        }
    }

    pub fn clock(&mut self, now: Cycle) {
        if self.count > 0 && !self.halted {
            self.count -= 1;
            self.decremented_at = Some(now);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn load_on_the_cycle_of_a_clock_stands_only_if_the_count_was_zero() {
        let mut length = LengthCounter::default();
        length.set_enabled(true);
        length.clock(100);
        length.load(100, 0x00);
        assert_eq!(length.count, 10);
        length.clock(200);
        length.load(200, 0x08);
        assert_eq!(length.count, 9);
    }
}
