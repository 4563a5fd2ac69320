//! Follows a phase accumulator from one sample of a wave to the next, for the FDS and the N163.
//!
//! Both chips add a frequency to a phase on every step, and the phase's top bits choose a sample.
//! On a low note most steps stay within the same sample, so this jumps over them.

use std::hint::select_unpredictable;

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
    /// Calls `visit` with the time and the position of each step that enters a new sample.
    #[inline(always)]
    pub fn walk(self, steps: Steps, mut visit: impl FnMut(Cycle, u32)) {
        let Self { position, increment, length } = self;
        let mut step = (SAMPLE - position % SAMPLE).div_ceil(increment);
        if u64::from(step) > steps.count {
            return;
        }
        // Wraps without a branch: below `length`, the subtraction gives a huge number.
        let wrap = |position: u32| position.min(position.wrapping_sub(length));
        let mut position = wrap(position + step * increment);
        if increment >= SAMPLE {
            for step in 1..=steps.count {
                visit(steps.time(step), position);
                position = wrap(position + increment);
            }
            return;
        }
        // From here on a sample lasts `stride` steps, or one more if those fall short of the next
        // sample. This is Bresenham's line, and needs no further division.
        let (stride, shortfall) = (SAMPLE / increment, SAMPLE % increment);
        let (mut sample, mut overshoot) = (position - position % SAMPLE, position % SAMPLE);
        while u64::from(step) <= steps.count {
            visit(steps.time(step.into()), sample + overshoot);
            let (less, falls_short) = overshoot.overflowing_sub(shortfall);
            overshoot = select_unpredictable(falls_short, less.wrapping_add(increment), less);
            step += stride + u32::from(falls_short);
            sample = wrap(sample + SAMPLE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn walking_visits_the_steps_that_change_the_sample() {
        for (increment, start) in
            (1..=64).flat_map(|increment| (0..64).map(move |start| (increment, start)))
        {
            let unwrapped = |step: u32| start + step * increment;
            let changes = (1..=50).filter(|&step| unwrapped(step) / 16 != unwrapped(step - 1) / 16);
            let expected: Vec<_> =
                changes.map(|step| (step.into(), unwrapped(step) % 64)).collect();
            let mut visited = Vec::new();
            let steps = Steps { first: 1, period: 1, count: 50 };
            WavePhase::<16> { position: start, increment, length: 64 }
                .walk(steps, |time, at| visited.push((time, at)));
            assert_eq!(visited, expected);
        }
    }
}
