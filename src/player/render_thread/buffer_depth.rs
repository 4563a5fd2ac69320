//! How much sound to keep in the ring.

use std::time::{Duration, Instant};

const STEP: Duration = Duration::from_millis(20);
const MOST_STEPS: u32 = 10;
/// A step is given back after this long without an underrun.
const RECOVERY_TIME: Duration = Duration::from_secs(15);

/// Mutes and changes of speed are late by the depth of the ring, so it is kept shallow, and
/// deepens only while the machine is having underruns.
pub(super) struct BufferDepth {
    least: Duration,
    steps: u32,
    underruns: u64,
    changed: Instant,
}

impl BufferDepth {
    pub fn new(least: Duration) -> Self {
        Self { least, steps: 0, underruns: 0, changed: Instant::now() }
    }

    /// Whether underruns have been coming one after another.
    pub fn is_strained(&self) -> bool {
        self.steps >= 3
    }

    pub fn depth(&mut self, underruns: u64, now: Instant) -> Duration {
        if underruns > self.underruns {
            self.steps = MOST_STEPS.min(self.steps + 1);
            (self.underruns, self.changed) = (underruns, now);
        } else if now - self.changed > RECOVERY_TIME {
            (self.steps, self.changed) = (self.steps.saturating_sub(1), now);
        }
        self.least + STEP * self.steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ring_deepens_with_underruns_and_recovers_in_calm() {
        let mut buffer_depth = BufferDepth::new(STEP);
        let start = Instant::now();
        let history = [(0, 0), (1, 1), (2, 2), (2, 10), (2, 20), (2, 40), (2, 60)];
        let depths = history.map(|(underruns, second)| {
            buffer_depth.depth(underruns, start + Duration::from_secs(second))
        });
        assert_eq!(depths, [1, 2, 3, 3, 2, 1, 1].map(|steps| STEP * steps));
    }
}
