//! The FDS's envelope, used once for volume and once for modulation depth.
//!
//! It moves a gain up or down by one at a steady speed. While it is off, the bits that would be
//! its speed set the gain directly.

use crate::time::{Cycle, NEVER};

pub(super) const FULL_GAIN: u8 = 32;

#[derive(Debug, Clone, Default)]
pub(super) struct FdsEnvelope {
    /// A write can set up to 63, but a ramp rises only to 32.
    pub gain: u8,
    enabled: bool,
    rising: bool,
    speed: u8,
    next_step: Cycle,
}

impl FdsEnvelope {
    /// $4080, $4084: off, direction, speed or gain.
    pub fn write(&mut self, now: Cycle, value: u8, master_speed: u8) {
        (self.enabled, self.rising, self.speed) =
            (value & 0x80 == 0, value & 0x40 != 0, value & 63);
        if !self.enabled {
            self.gain = self.speed;
        }
        self.restart(now, master_speed);
    }

    pub fn restart(&mut self, now: Cycle, master_speed: u8) {
        self.next_step = now + 8 * (u64::from(self.speed) + 1) * (u64::from(master_speed) + 1);
    }

    /// When the gain next moves. At the end of its ramp that takes a write, which restarts the
    /// timer, so the timer need not be kept running.
    pub fn step_at(&self) -> Cycle {
        let has_room = if self.rising { self.gain < FULL_GAIN } else { self.gain > 0 };
        if self.enabled && has_room { self.next_step } else { NEVER }
    }

    pub fn clock(&mut self, now: Cycle, master_speed: u8) {
        if self.step_at() == now {
            self.gain = if self.rising { self.gain + 1 } else { self.gain - 1 };
            self.restart(now, master_speed);
        }
    }
}
