//! Many recordings packed end to end, so that the chips can run ahead of the mixer.
//!
//! A [`Recording`] has room for the busiest block there can be, and most fill little of it.
//! Packing only the edges that count lets seconds of music fit in a core's cache.

use super::Recording;
use crate::opll::OpllRow;
use crate::time::Cycle;

/// Blocks on their way to a [`Mixer`](crate::Mixer), first in, first out.
///
/// ```
/// # use famiplay_apu::{Recording, RecordingQueue, Setup};
/// let (setup, mut queue) = (Setup::default(), RecordingQueue::default());
/// queue.push(&Recording::new(&setup));
///
/// let mut for_mixer = Recording::new(&setup);
/// assert!(queue.pop_into(&mut for_mixer));
/// assert!(!queue.pop_into(&mut for_mixer));
/// ```
#[derive(Debug, Default)]
pub struct RecordingQueue {
    /// The start and the end of each block.
    spans: Packed<Cycle>,
    /// For each block, the length of every waveform and then of the OPLL's rows.
    lengths: Packed<usize>,
    times: Packed<u32>,
    levels: Packed<f32>,
    rows: Packed<OpllRow>,
}

impl RecordingQueue {
    /// About how many bytes are waiting.
    pub fn size(&self) -> usize {
        self.lengths.size() + self.times.size() + self.levels.size() + self.rows.size()
    }

    /// Drops every block. Only this makes their memory free for new ones.
    pub fn clear(&mut self) {
        self.spans.clear();
        self.lengths.clear();
        self.times.clear();
        self.levels.clear();
        self.rows.clear();
    }

    /// Adds a copy of a block that was recorded in [full detail](crate::Detail::Sound).
    pub fn push(&mut self, recording: &Recording) {
        self.spans.put(&[recording.start, recording.end]);
        for &chip in &recording.chips {
            for waveform in recording.waveforms(chip) {
                let edges = waveform.edges();
                self.lengths.put(&[edges.length]);
                self.times.put(&edges.times[..edges.length]);
                self.levels.put(&edges.levels[..edges.length]);
            }
        }
        self.lengths.put(&[recording.opll.rows().len()]);
        self.rows.put(recording.opll.rows());
    }

    /// Moves the oldest block into `recording`, which is then fit only for mixing. Returns false if
    /// there is none.
    ///
    /// # Panics
    ///
    /// It may, if `recording` was made for other chips than the block.
    pub fn pop_into(&mut self, recording: &mut Recording) -> bool {
        if self.spans.size() == 0 {
            return false;
        }
        let span = self.spans.take(2);
        (recording.start, recording.end) = (span[0], span[1]);
        for index in 0..recording.chips.len() {
            for waveform in recording.waveforms_mut(recording.chips[index]) {
                let length = self.lengths.take(1)[0];
                waveform.replace_edges(self.times.take(length), self.levels.take(length));
            }
        }
        recording.opll.replace_rows(self.rows.take(self.lengths.take(1)[0]));
        true
    }
}

/// Slices that are taken out in the order in which they were put in.
#[derive(Debug, Default)]
struct Packed<T> {
    items: Vec<T>,
    taken: usize,
}

impl<T: Copy> Packed<T> {
    fn size(&self) -> usize {
        size_of_val(&self.items[self.taken..])
    }

    fn clear(&mut self) {
        self.items.clear();
        self.taken = 0;
    }

    fn put(&mut self, items: &[T]) {
        self.items.extend_from_slice(items);
    }

    fn take(&mut self, count: usize) -> &[T] {
        self.taken += count;
        &self.items[self.taken - count..self.taken]
    }
}
