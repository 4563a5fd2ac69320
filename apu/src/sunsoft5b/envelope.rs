//! The 5B's envelope: ramps of 32 levels, in sixteen shapes.
//!
//! Four bits choose the shape: whether anything follows the first ramp (continue), whether that
//! ramp rises (attack), whether the direction then flips (alternate), and whether the level then
//! stays put (hold). The level follows from the shape and the number of steps taken.

use super::up_counter::UpCounter;
use crate::time::{Cycle, NEVER};

const CONTINUE: u8 = 8;
const ATTACK: u8 = 4;
const ALTERNATE: u8 = 2;
const HOLD: u8 = 1;
const RAMP: u64 = 32;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sunsoft5bEnvelope {
    pub counter: UpCounter,
    shape: u8,
    /// Since the restart.
    steps: u64,
    /// For [`Voicing::restarts`](crate::Voicing::restarts).
    pub restarts: u8,
}

impl Sunsoft5bEnvelope {
    pub fn new() -> Self {
        Self { counter: UpCounter::new(1), shape: 0, steps: RAMP, restarts: 0 }
    }

    pub fn restart(&mut self, now: Cycle, shape: u8) {
        // A shape that does not continue ends at 0, just as one of these two holding shapes does.
        self.shape = match shape & (CONTINUE | ATTACK) {
            0 => CONTINUE | HOLD,
            ATTACK => CONTINUE | ATTACK | ALTERNATE | HOLD,
            _ => shape,
        };
        self.steps = 0;
        self.restarts = self.restarts.wrapping_add(1);
        self.counter.restart(now);
    }

    pub fn repeats(&self) -> bool {
        self.shape & (CONTINUE | HOLD) == CONTINUE
    }

    pub fn is_holding(&self) -> bool {
        !self.repeats() && self.steps >= RAMP
    }

    pub fn cycles_per_wave(&self) -> u64 {
        self.counter.period() * if self.shape & ALTERNATE == 0 { RAMP } else { 2 * RAMP }
    }

    #[inline]
    pub fn step_at(&self) -> Cycle {
        if self.is_holding() { NEVER } else { self.counter.next() }
    }

    #[inline]
    pub fn step(&mut self) {
        self.counter.step();
        self.steps += 1;
    }

    pub fn run(&mut self, until: Cycle) {
        self.steps += self.counter.run(until);
    }

    #[inline]
    pub fn level(&self) -> usize {
        // A held envelope stands at the end of its second ramp.
        let steps = if self.is_holding() { 2 * RAMP - 1 } else { self.steps };
        let reversed = self.shape & ALTERNATE != 0 && steps / RAMP % 2 == 1;
        let rising = (self.shape & ATTACK != 0) != reversed;
        (if rising { steps } else { !steps } % RAMP) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_has_its_documented_ramps() {
        let (down, up, low, high) = ([31, 0], [0, 31], [0, 0], [31, 31]);
        for shape in 0..16 {
            let expected = match shape {
                0..=3 | 9 => [down, low, low],
                4..=7 | 15 => [up, low, low],
                8 => [down, down, down],
                10 => [down, up, down],
                11 => [down, high, high],
                12 => [up, up, up],
                13 => [up, high, high],
                _ => [up, down, up],
            };
            let mut envelope = Sunsoft5bEnvelope::new();
            envelope.restart(0, shape);
            let ramp = |first| {
                [first, first + 31].map(|steps| Sunsoft5bEnvelope { steps, ..envelope }.level())
            };
            assert_eq!([0, 32, 64].map(ramp), expected, "shape {shape}");
        }
    }
}
