//! The OPLL's output over one block: a row of channel values for each of its own samples.

use std::ops::Range;

use crate::block::Detail;
use crate::channel::MOST_CHANNELS;
use crate::time::Cycle;

/// The OPLL's samples fall between CPU cycles.
pub(crate) const TIME_FRACTION_BITS: u32 = 15;

/// The shortest sample, on PAL, is a little longer than this.
const SHORTEST_SAMPLE_CYCLES: usize = 32;

/// Where the drums begin in a row.
pub(crate) const BASS_DRUM_OUTPUT: usize = 9;

/// Nine channels, then bass drum, snare, cymbal, hi-hat and tom. Nine bits, ones' complement.
pub(crate) type ChannelValues = [i16; MOST_CHANNELS];

#[derive(Debug, Clone, Copy)]
pub(crate) struct OpllRow {
    /// Cycles since the start of the block, with [`TIME_FRACTION_BITS`].
    pub time: u32,
    pub values: ChannelValues,
}

/// Rows are left out while the whole chip is at rest.
#[derive(Debug)]
pub(crate) struct OpllSamples {
    origin: u64,
    period: u64,
    /// The first row holds the values that the block began with.
    rows: Vec<OpllRow>,
    detail: Detail,
    moved: bool,
}

impl OpllSamples {
    pub fn new(longest_block: usize) -> Self {
        let mut rows = Vec::with_capacity(longest_block / SHORTEST_SAMPLE_CYCLES + 1);
        rows.push(OpllRow { time: 0, values: ChannelValues::default() });
        Self { origin: 0, period: 0, rows, detail: Detail::Sound, moved: false }
    }

    pub fn begin(&mut self, origin: Cycle, detail: Detail) {
        (self.origin, self.detail, self.moved) = (origin << TIME_FRACTION_BITS, detail, false);
        self.start_with(if origin == 0 { ChannelValues::default() } else { self.last() });
    }

    pub fn follow(&mut self, earlier: &Self) {
        self.start_with(earlier.last());
    }

    pub fn rows(&self) -> &[OpllRow] {
        &self.rows
    }

    pub fn moved(&self) -> bool {
        self.moved
    }

    pub(super) fn detail(&self) -> Detail {
        self.detail
    }

    pub(super) fn set_period(&mut self, period: u64) {
        self.period = period;
    }

    pub(super) fn note_sound(&mut self) {
        self.moved = true;
    }

    /// Adds rows of zeros for the given sample numbers, to be filled in.
    #[inline]
    pub(super) fn append(&mut self, numbers: Range<u64>) -> &mut [OpllRow] {
        let (first, origin, period) = (self.rows.len(), self.origin, self.period);
        let row = |number| OpllRow {
            time: (number * period - origin) as u32,
            values: ChannelValues::default(),
        };
        self.rows.extend(numbers.map(row));
        &mut self.rows[first..]
    }

    /// Brings every channel to rest at sample `number`.
    pub(super) fn rest(&mut self, number: u64) {
        if self.last() != ChannelValues::default() {
            self.append(number..number + 1);
        }
    }

    fn start_with(&mut self, values: ChannelValues) {
        self.rows.truncate(1);
        self.rows[0].values = values;
    }

    fn last(&self) -> ChannelValues {
        self.rows[self.rows.len() - 1].values
    }
}
