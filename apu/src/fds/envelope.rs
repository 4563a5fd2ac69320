//! The FDS's ramp, used once for volume and once for modulation depth.

use super::FULL_GAIN;
use crate::time::{Cycle, NEVER};

#[derive(Debug, Clone, Default)]
pub(super) struct Envelope {
    /// A write can set up to 63, but a ramp rises only to 32.
    pub gain: u8,
    enabled: bool,
    rising: bool,
    speed: u8,
    next_step: Cycle,
}

impl Envelope {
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

    /// A ramp at its end waits for a write, which restarts the timer anyway.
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
