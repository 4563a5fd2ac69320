//! Follows a phase accumulator from one sample of a wave to the next, for the FDS and the N163.
//!
//! Both chips add a frequency to a phase on every step, and the phase's top bits choose a sample.
//! On a low note most steps stay within the same sample, so this jumps over them.

use crate::time::{Cycle, Steps};

/// A phase that counts `SAMPLE` units to a sample.
#[derive(Clone, Copy)]
pub(crate) struct WavePhase<const SAMPLE: u32> {
    /// Below `length`.
    pub position: u32,
    /// Added on each step. Not 0, and not above `length`.
    pub increment: u32,
    pub length: u32,
}

impl<const SAMPLE: u32> WavePhase<SAMPLE> {
    /// Calls `visit` for each step that enters a new sample, with its time and the sample's number.
    #[inline(always)]
    pub fn walk(self, steps: Steps, mut visit: impl FnMut(Cycle, u32)) {
        let Self { mut position, increment, length } = self;
        if increment >= SAMPLE {
            for step in 0..steps.count {
                // Wraps without a branch: below `length`, the subtraction gives a huge number.
                position += increment;
                position = position.min(position.wrapping_sub(length));
                visit(steps.time(step + 1), position / SAMPLE);
            }
            return;
        }
        let to_next_sample = SAMPLE - position % SAMPLE;
        if u64::from(to_next_sample) > steps.count * u64::from(increment) {
            return;
        }
        // The moment at which the phase would enter a sample if it moved smoothly, in steps with 32
        // bits of fraction. The step that enters it is the first one from then on. Rounding makes
        // the moment early, but within a block never by as much as the 1 / `increment` that it
        // would take to choose another step.
        let steps_for = |distance: u32| (u64::from(distance) << 32) / u64::from(increment);
        let (mut moment, per_sample) = (steps_for(to_next_sample) - 1, steps_for(SAMPLE));
        let mut sample = position / SAMPLE;
        while moment >> 32 < steps.count {
            sample = if sample + 1 == length / SAMPLE { 0 } else { sample + 1 };
            visit(steps.time((moment >> 32) + 1), sample);
            moment += per_sample;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds a walk over a wave of four samples against adding the increment step by step.
    fn check<const SAMPLE: u32>(position: u32, increment: u32, count: u64) {
        let sample = |step| (u64::from(position) + step * u64::from(increment)) / u64::from(SAMPLE);
        let changes = (1..=count).filter(|&step| sample(step) != sample(step - 1));
        let expected: Vec<_> = changes.map(|step| (step, sample(step) as u32 % 4)).collect();
        let mut visited = Vec::new();
        WavePhase::<SAMPLE> { position, increment, length: 4 * SAMPLE }
            .walk(Steps { first: 1, period: 1, count }, |time, at| visited.push((time, at)));
        assert_eq!(visited, expected, "from {position} by {increment}");
    }

    #[test]
    fn walking_visits_the_steps_that_change_the_sample() {
        for increment in 1..=64 {
            (0..64).for_each(|position| check::<16>(position, increment, 50));
        }
    }

    #[test]
    fn rounding_moves_no_step_of_the_finest_phase_in_the_longest_block() {
        const SAMPLE: u32 = 1 << 18;
        for increment in (1..SAMPLE).step_by(997).chain(SAMPLE - 20..SAMPLE) {
            for position in [0, 1, SAMPLE - 1, SAMPLE - increment] {
                check::<SAMPLE>(position, increment, crate::block::LONGEST_BLOCK / 15);
            }
        }
    }
}
