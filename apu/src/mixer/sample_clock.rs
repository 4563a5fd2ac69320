//! Where moments fall among the output's samples.
//!
//! The start of each block is worked out from power-on in whole numbers, so no error builds up
//! over a track. Within a block, positions are fixed-point numbers of 32 bits.

use crate::time::{Cycle, Region};

/// The bits of a position that lie below a whole sample. The other 14 are enough to count the
/// samples of the longest block at the highest rate.
pub(super) const FRACTION_BITS: u32 = 18;

impl Region {
    /// The number of samples that a [`Mixer`](crate::Mixer) has completed at `cycle`.
    ///
    /// ```
    /// assert_eq!(famiplay_apu::Region::Ntsc.samples_before(48_000, 1_789_773), 48_000);
    /// ```
    pub fn samples_before(self, sample_rate: u32, cycle: Cycle) -> u64 {
        position(self, sample_rate, cycle).0
    }
}

/// The position of a moment since power-on: whole samples, exactly, and a fraction.
fn position(region: Region, sample_rate: u32, cycle: Cycle) -> (u64, f64) {
    let (cycles, seconds) = region.clock();
    let samples = u128::from(cycle) * u128::from(seconds * u64::from(sample_rate));
    let whole = samples / u128::from(cycles);
    (whole as u64, (samples - whole * u128::from(cycles)) as u64 as f64 / cycles as f64)
}

/// Maps the times of one block to positions in its samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct SampleClock {
    /// The position of the block's start, which lies within its first sample.
    origin: f64,
    /// How far the position moves for each unit of time.
    per_cycle: f64,
    /// The samples that the block completes.
    pub length: usize,
}

impl SampleClock {
    pub fn new(region: Region, sample_rate: u32, start: Cycle, end: Cycle) -> Self {
        let sample = f64::from(1 << FRACTION_BITS);
        let (first, fraction) = position(region, sample_rate, start);
        Self {
            origin: fraction * sample,
            per_cycle: f64::from(sample_rate) / region.clock_hz() * sample,
            length: (position(region, sample_rate, end).0 - first) as usize,
        }
    }

    /// The same clock for times that count fractions of a cycle, in their low `bits`.
    pub fn finer(self, bits: u32) -> Self {
        Self { per_cycle: self.per_cycle / f64::from(1 << bits), ..self }
    }

    /// The position of a time within the block, in samples with [`FRACTION_BITS`].
    #[inline(always)]
    pub fn position(self, time: u32) -> u32 {
        // Adding 2^52 leaves the rounded integer in the low bits, and vectorises everywhere.
        const ROUNDER: f64 = (1_u64 << 52) as f64;
        (f64::from(time as i32) * self.per_cycle + self.origin + ROUNDER).to_bits() as u32
    }
}
