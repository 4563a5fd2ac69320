//! Everything in a file that decides how it sounds.

use std::sync::Arc;

use super::{Chip, Region};

/// The 6502 program of an album and the machine that it expects.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Program {
    pub data: Arc<[u8]>,
    pub load_address: u16,
    pub init_address: u16,
    pub play_address: u16,
    /// The initial banks, if the program switches banks.
    pub banks: Option<[u8; 8]>,
    /// Microseconds between PLAY calls, indexed by [`Region`]. `None` is the region's frame rate.
    /// The loader has already given Dendy the PAL period where the file states none of its own.
    pub play_periods: [Option<u16>; 3],
    /// The regions that the file supports; never empty.
    pub regions: Vec<Region>,
    pub preferred_region: Region,
    pub chips: Vec<Chip>,
    pub features: Nsf2Features,
    /// Whether a YM2413 stands in for the VRC7.
    pub ym2413: bool,
    /// Replacement OPLL patches from patch 0 on: none, 16, or 19 with the rhythm patches.
    pub opll_patches: Vec<[u8; 8]>,
    /// Millibels against the APU square, indexed by [`Device`](super::Device).
    pub mix: [Option<i16>; 8],
}

/// The NSF2 flags that change how the program is called.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Nsf2Features {
    pub irq: bool,
    pub non_returning_init: bool,
    pub suppressed_play: bool,
}

impl Nsf2Features {
    pub(super) fn from_flags(flags: u8) -> Self {
        Self {
            irq: flags & 0x10 != 0,
            non_returning_init: flags & 0x20 != 0,
            suppressed_play: flags & 0x40 != 0,
        }
    }

    pub(super) fn flags(self) -> u8 {
        u8::from(self.irq) << 4
            | u8::from(self.non_returning_init) << 5
            | u8::from(self.suppressed_play) << 6
    }
}
