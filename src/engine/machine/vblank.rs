//! The one bit of the picture unit that music waits for.
//!
//! Code taken from a game may poll $2002 until the picture ends, as it did on the console. A music
//! player has no picture, but without this flag such a tune would wait for ever.

use famiplay_apu::{Cycle, Region};

/// Bit 7 of $2002, which rises once a frame and is cleared by reading it.
#[derive(Debug, Clone)]
pub(super) struct VblankFlag {
    frame_cycles: Cycle,
    rises_at: Cycle,
}

impl VblankFlag {
    pub fn new(region: Region) -> Self {
        let frame_cycles = match region {
            Region::Ntsc => 29_781,
            Region::Pal => 33_248,
            Region::Dendy => 35_464,
        };
        Self { frame_cycles, rises_at: frame_cycles }
    }

    /// The picture unit's eight registers repeat up to $3FFF.
    pub fn is_at(address: u16) -> bool {
        address & 0xE007 == 0x2002
    }

    pub fn read(&mut self, now: Cycle) -> u8 {
        if now < self.rises_at {
            return 0;
        }
        self.rises_at = (now + 1).next_multiple_of(self.frame_cycles);
        0x80
    }
}
