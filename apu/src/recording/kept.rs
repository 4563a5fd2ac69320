//! Keeping many blocks in one recording, so that the chips can run ahead of the mixer.
//!
//! A block usually takes the place of the last. One that is kept stays where it is, and the next
//! one's edges follow it in the same buffers. So nothing is copied, and all that the mixer needs
//! later is where each block lies.

use std::ops::Range;

use super::Recording;
use crate::opll::OpllRow;
use crate::time::Cycle;

/// A time and a level.
const EDGE_BYTES: usize = size_of::<(u32, f32)>();

#[derive(Debug, Default)]
pub(super) struct KeptBlocks {
    /// The cycles of each block, and where its first entry in `places` is.
    blocks: Vec<(Range<Cycle>, usize)>,
    /// For each block, where the OPLL's rows lie, and then the edges of every waveform.
    places: Vec<Range<usize>>,
}

impl KeptBlocks {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.places.clear();
    }
}

impl Recording {
    /// Keeps the block that has just ended, until [`follow`](Self::follow) is called. It must have
    /// been recorded in [full detail](crate::Detail::Sound). Returns about how many bytes it takes.
    ///
    /// ```
    /// # use famiplay_apu::{Detail, Recording, Setup};
    /// let mut recording = Recording::new(&Setup::default());
    /// for start in [0, 1000] {
    ///     recording.begin_block(start, Detail::Sound);
    ///     // The chips run.
    ///     recording.keep_block();
    /// }
    /// assert_eq!([0, 1, 2].map(|number| recording.recall_block(number)), [true, true, false]);
    /// ```
    pub fn keep_block(&mut self) -> usize {
        self.kept.blocks.push((self.start..self.end, self.kept.places.len()));
        let rows = keep(self.opll.block_mut());
        let mut bytes = rows.len() * size_of::<OpllRow>();
        let mut places = std::mem::take(&mut self.kept.places);
        places.push(rows);
        self.for_each_waveform(|waveform| {
            let edges = keep(waveform.block_mut());
            bytes += edges.len() * EDGE_BYTES + size_of_val(&edges);
            places.push(edges);
        });
        self.kept.places = places;
        bytes
    }

    /// Makes a kept block, counted from 0, the one that a [`Mixer`](crate::Mixer) sees, and says
    /// whether there is one. To record again after this, call [`follow`](Self::follow).
    pub fn recall_block(&mut self, number: usize) -> bool {
        let Some((cycles, mut place)) = self.kept.blocks.get(number).cloned() else { return false };
        (self.start, self.end) = (cycles.start, cycles.end);
        let places = std::mem::take(&mut self.kept.places);
        *self.opll.block_mut() = places[place].clone();
        self.for_each_waveform(|waveform| {
            place += 1;
            *waveform.block_mut() = places[place].clone();
        });
        self.kept.places = places;
        true
    }
}

/// Makes the next block begin where this one ends, and returns where this one lies.
fn keep(block: &mut Range<usize>) -> Range<usize> {
    std::mem::replace(block, block.end..block.end)
}
