//! The sequencer that clocks envelopes, length counters and sweeps, and raises the frame IRQ.
//!
//! It has nothing to do with the picture, but one round lasts about as long as a video frame. Each
//! round gives four quarter-frame clocks, for the envelopes and the triangle's linear counter.
//! Every second one is also a half-frame clock, for the length counters and the sweeps.
//!
//! ```text
//! step        1        2     3        4           5
//! four-step   quarter  half  quarter  half, IRQ
//! five-step   quarter  half  quarter  -           half
//! ```

use crate::time::{Cycle, NEVER, Region};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameClock {
    Quarter,
    /// A half frame is a quarter frame too.
    Half,
}

/// Bit 7 of $4017.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum FrameSequence {
    FourStep,
    FiveStep,
}

/// Cycles from the start of the sequence to each of its five steps.
const NTSC_STEPS: [u64; 5] = [7457, 14913, 22371, 29829, 37281];
const PAL_STEPS: [u64; 5] = [8313, 16627, 24939, 33253, 41565];

#[derive(Debug, Clone)]
pub(super) struct FrameCounter {
    steps: [u64; 5],
    sequence: FrameSequence,
    /// The next of the sequence's four clocks, and its time.
    step: usize,
    step_at: Cycle,
    /// The next cycle that sets the IRQ flag, and how many in a row have done so.
    flag_at: Cycle,
    flag_repeats: u64,
    /// On how many cycles in a row the flag is set: three on the chip (test `6-irq_flag_timing`).
    flag_cycles: u64,
    /// When the flag was set, while it is.
    flag_since: Option<Cycle>,
}

impl FrameCounter {
    pub fn new(region: Region, single_flag: bool) -> Self {
        let mut counter = Self {
            steps: if region == Region::Pal { PAL_STEPS } else { NTSC_STEPS },
            sequence: FrameSequence::FourStep,
            step: 0,
            step_at: 0,
            flag_at: NEVER,
            flag_repeats: 0,
            flag_cycles: if single_flag { 1 } else { 3 },
            flag_since: None,
        };
        counter.write(0, 0);
        counter
    }

    /// $4017: chooses the sequence, may inhibit the IRQ, and restarts the round.
    pub fn write(&mut self, now: Cycle, value: u8) {
        // The restart waits for an APU cycle (test `4-jitter`).
        let start = (now + 2).next_multiple_of(2);
        let inhibit = value & 0x40 != 0;
        let five_step = value & 0x80 != 0;
        self.sequence = if five_step { FrameSequence::FiveStep } else { FrameSequence::FourStep };
        // The five-step sequence gives a half-frame clock at once, as if a round had just ended.
        (self.step, self.step_at) =
            if five_step { (3, start - 1) } else { (0, start + self.steps[0]) };
        self.flag_at = if inhibit || five_step { NEVER } else { start + self.steps[3] - 1 };
        self.flag_repeats = 0;
        if inhibit {
            self.flag_since = None;
        }
    }

    #[inline]
    pub fn acts_before(&self, until: Cycle) -> bool {
        self.step_at.min(self.flag_at) < until
    }

    /// Takes the next clock that comes before `until`.
    #[inline]
    pub fn next_clock(&mut self, until: Cycle) -> Option<(Cycle, FrameClock)> {
        while self.flag_at < until {
            self.raise_flag();
        }
        let (now, step) = (self.step_at, self.step);
        if now >= until {
            return None;
        }
        self.step = (step + 1) % 4;
        self.step_at += match step {
            // The next round begins a cycle after the last clock.
            3 => 1 + self.steps[0],
            // The fourth of five steps does nothing.
            2 if self.sequence == FrameSequence::FiveStep => self.steps[4] - self.steps[2],
            _ => self.steps[step + 1] - self.steps[step],
        };
        Some((now, if step % 2 == 1 { FrameClock::Half } else { FrameClock::Quarter }))
    }

    pub fn take_irq(&mut self) -> bool {
        self.flag_since.take().is_some()
    }

    /// The line follows the flag by a cycle (test `5-branch_delays_irq`).
    pub fn irq_at(&self) -> Cycle {
        self.flag_since.unwrap_or(self.flag_at).saturating_add(1)
    }

    fn raise_flag(&mut self) {
        self.flag_since.get_or_insert(self.flag_at);
        self.flag_repeats = (self.flag_repeats + 1) % self.flag_cycles;
        self.flag_at +=
            if self.flag_repeats == 0 { self.steps[3] + 2 - self.flag_cycles } else { 1 };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock_times(region: Region, value: u8) -> Vec<Cycle> {
        let mut counter = FrameCounter::new(region, false);
        counter.write(0, value);
        std::iter::from_fn(|| counter.next_clock(50_000)).map(|(time, _)| time).collect()
    }

    #[test]
    fn clocks_come_at_the_measured_times_after_a_write() {
        assert_eq!(clock_times(Region::Ntsc, 0x00)[..5], [7459, 14915, 22373, 29831, 37289]);
        assert_eq!(clock_times(Region::Ntsc, 0x80)[..5], [1, 7459, 14915, 22373, 37283]);
        assert_eq!(clock_times(Region::Pal, 0x80)[..5], [1, 8315, 16629, 24941, 41567]);
        assert_eq!(clock_times(Region::Dendy, 0x00), clock_times(Region::Ntsc, 0x00));
    }
}
