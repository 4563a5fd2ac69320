//! Gets from an opcode to its instruction quickly.
//!
//! Processors predict a few plain branches far better than one jump through a table, so the
//! opcode is found by a tree of them in which the common instructions are near the root.

use crate::Bus;
use crate::cycle::Core;

/// What music drivers run most, in tiers of 4, 8, 16 and 32. Together about 97%.
#[rustfmt::skip]
const COMMON: [u8; 60] = [
    0xBD, 0xF0, 0xD0, 0x85,
    0x20, 0x60, 0x29, 0xAD, 0x9D, 0x8D, 0xA9, 0xA5,
    0xE0, 0x4C, 0xE8, 0xC9, 0xBC, 0xA2, 0x84, 0xB1, 0x10, 0x18, 0x86, 0x0A, 0xA0, 0x4A, 0xB5, 0x88,
    0x6C, 0x98, 0xA8, 0xDE, 0xA4, 0x09, 0x65, 0x38, 0x1D, 0xB9, 0x69, 0x48, 0xB0, 0x68, 0x90, 0xC8,
    0xAA, 0xA6, 0xE9, 0x46, 0x8A, 0x30, 0x7D, 0xCA, 0xE6, 0x05, 0x49, 0x99, 0x95, 0xC0, 0xC5, 0xC6,
];

/// Ranks start here, so that each tier is the numbers with the same highest bit.
const FIRST_RANK: usize = 4;

const RANKS: [u8; 256] = {
    let mut ranks = [u8::MAX; 256];
    let mut index = 0;
    while index < COMMON.len() {
        ranks[COMMON[index] as usize] = (FIRST_RANK + index) as u8;
        index += 1;
    }
    ranks
};

/// Tests the given bits of `key` in turn, and executes the opcode that `opcode_of` its value gives.
macro_rules! tree {
    ($core:ident, $key:ident, $opcode_of:path, $known:expr;) => {
        $core.execute::<{ $opcode_of($known) }>()
    };
    ($core:ident, $key:ident, $opcode_of:path, $known:expr; $bit:literal $($rest:literal)*) => {
        if $key & 1 << $bit == 0 {
            tree!($core, $key, $opcode_of, $known; $($rest)*)
        } else {
            tree!($core, $key, $opcode_of, $known | 1 << $bit; $($rest)*)
        }
    };
}

const fn with_rank(rank: usize) -> u8 {
    COMMON[rank - FIRST_RANK]
}

impl<B: Bus> Core<'_, B> {
    #[inline(always)]
    pub fn dispatch(&mut self, opcode: u8) {
        let rank = RANKS[usize::from(opcode)];
        if rank < 8 {
            tree!(self, rank, with_rank, 4; 1 0);
        } else if rank < 16 {
            tree!(self, rank, with_rank, 8; 2 1 0);
        } else if rank < 32 {
            tree!(self, rank, with_rank, 16; 3 2 1 0);
        } else if rank < 64 {
            tree!(self, rank, with_rank, 32; 4 3 2 1 0);
        } else {
            core::hint::cold_path();
            tree!(self, opcode, core::convert::identity, 0; 0 1 2 3 4 7 6 5);
        }
    }
}
