//! The stretch of time that the chips and the mixer work on at once.

use crate::time::Cycle;

/// The usual length of a block, about 18 ms. A block may overrun it by [`OVERRUN_CYCLES`].
///
/// [`OVERRUN_CYCLES`]: crate::Recording::OVERRUN_CYCLES
pub const BLOCK_CYCLES: Cycle = 1 << 15;

pub(crate) const LONGEST_BLOCK: Cycle = BLOCK_CYCLES + 64;

/// How much of a block is worked out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Every edge, for the mixer.
    Sound,
    /// No edges, but the chips end in the same state: for seeking.
    State,
    /// Only what the CPU can see, and whether anything sounds: for finding lengths.
    Outline,
}
