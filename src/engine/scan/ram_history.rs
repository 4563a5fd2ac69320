//! Tells from a tune's RAM that the tune has been through its whole loop.
//!
//! A phrase that is repeated sounds just like a loop until the tune moves on. But the driver knows
//! the difference, so somewhere a repeat counter or a position is moving one way. In a real loop,
//! every byte comes back to the values that it has had.
//!
//! So the RAM is copied at intervals. A byte of a copy has *come back* if it still has the copy's
//! value, or has changed to that value again since. The RAM has **gone round** when every byte of
//! one copy has come back, and the journal's entries from the copy to that moment are a *round*.
//!
//! The bytes need not come back at the same moment, and seldom do. Each channel may loop at a length
//! of its own, and frame counters, vibratos and fractions of the tempo wrap at theirs. A round lasts
//! as long as the slowest byte takes, which is usually one pass of the loop.
//!
//! A 16-bit frame counter takes 18 minutes to come back. It gets no exception, because the tune
//! may be waiting for it to reach some number.

use std::ops::Range;

use crate::engine::machine::Ram;

#[derive(Debug, Default)]
pub(super) struct RamHistory {
    /// The RAM at the start of `entry`. It is empty if the tune has state outside its RAM.
    bytes: Vec<u8>,
    entry: usize,
    /// For each byte that has ever changed, the last entry at which it changed to each value.
    arrivals: Vec<Option<Box<[u32; 256]>>>,
    /// The indices of the bytes that have ever changed.
    variables: Vec<usize>,
    copies: Vec<RamCopy>,
}

#[derive(Debug)]
struct RamCopy {
    bytes: Vec<u8>,
    entry: usize,
    state: CopyState,
    /// Whether [`RamHistory::take_round`] has returned this copy's round.
    is_reported: bool,
}

#[derive(Debug, Clone, Copy)]
enum CopyState {
    /// The byte with this index had not come back at the last check. Until that byte has, the other
    /// bytes need no checking.
    WaitingFor(usize),
    /// Every byte was found to have come back at this entry.
    CameBackAt(usize),
}

impl RamHistory {
    /// Records the RAM as it is at the start of the journal's entry number `entry`. If the size of
    /// the RAM has changed, the history starts again.
    pub fn update(&mut self, entry: usize, ram: Option<Ram>) {
        let parts = ram.unwrap_or_default();
        if self.bytes.len() != parts[0].len() + parts[1].len() {
            let bytes = parts.concat();
            *self = Self { arrivals: vec![None; bytes.len()], bytes, ..Self::default() };
        }
        self.entry = entry;
        self.update_part(0, parts[0]);
        self.update_part(parts[0].len(), parts[1]);
    }

    /// Records the arrivals in the part of the RAM that starts at `offset`. Few bytes change in a
    /// frame, so rows of 64 bytes are compared first, and then words of eight bytes.
    fn update_part(&mut self, offset: usize, ram: &[u8]) {
        let old_rows = self.bytes[offset..].as_chunks_mut::<64>().0;
        for (row, (old, new)) in old_rows.iter_mut().zip(ram.as_chunks::<64>().0).enumerate() {
            let word =
                |bytes: &[u8; 64], word: usize| u64::from_le_bytes(bytes.as_chunks().0[word]);
            let changes: [u64; 8] =
                std::array::from_fn(|index| word(old, index) ^ word(new, index));
            if changes.iter().fold(0, |all, bits| all | bits) == 0 {
                continue;
            }
            for (word, mut bits) in changes.into_iter().enumerate() {
                while bits != 0 {
                    let byte = bits.trailing_zeros() as usize / 8;
                    bits &= !(0xFF << (byte * 8));
                    let index = offset + row * 64 + word * 8 + byte;
                    let arrivals = self.arrivals[index].get_or_insert_with(|| {
                        self.variables.push(index);
                        Box::new([0; 256])
                    });
                    arrivals[usize::from(new[word * 8 + byte])] = self.entry as u32;
                }
            }
            *old = *new;
        }
    }

    /// Marks the copies that have come back by now, and makes a new copy of the RAM.
    pub fn check_copies_and_add_one(&mut self) {
        for index in 0..self.copies.len() {
            let copy = &self.copies[index];
            if matches!(copy.state, CopyState::WaitingFor(byte) if self.is_back(copy, byte)) {
                self.copies[index].state = self.state(copy);
            }
        }
        // The RAM is seen only when PLAY is called. If there has been no call since the last copy, a
        // new copy would seem to come back at once.
        if !self.bytes.is_empty() && self.copies.last().is_none_or(|last| last.entry < self.entry) {
            let (bytes, entry) = (self.bytes.clone(), self.entry);
            let state = CopyState::WaitingFor(0);
            self.copies.push(RamCopy { bytes, entry, state, is_reported: false });
        }
    }

    /// Returns the oldest round that ended before the entry `limit`. No round is returned twice.
    pub fn take_round(&mut self, limit: usize) -> Option<Range<usize>> {
        for index in 0..self.copies.len() {
            let copy = &self.copies[index];
            let CopyState::CameBackAt(end) = copy.state else { continue };
            if copy.is_reported || end >= limit {
                continue;
            }
            // A byte that counted as back only because it had never changed may have changed since.
            if let waiting @ CopyState::WaitingFor(_) = self.state(copy) {
                self.copies[index].state = waiting;
            } else {
                self.copies[index].is_reported = true;
                return Some(self.copies[index].entry..end);
            }
        }
        None
    }

    /// Whether every copy made during `entries` came back within `most` entries.
    pub fn always_came_back(&self, entries: Range<usize>, most: usize) -> bool {
        self.copies.iter().filter(|copy| entries.contains(&copy.entry)).all(
            |copy| matches!(copy.state, CopyState::CameBackAt(end) if end - copy.entry <= most),
        )
    }

    /// Checks every byte of `copy` against the history.
    fn state(&self, copy: &RamCopy) -> CopyState {
        let away = self.variables.iter().find(|&&byte| !self.is_back(copy, byte));
        away.map_or(CopyState::CameBackAt(self.entry), |&byte| CopyState::WaitingFor(byte))
    }

    fn is_back(&self, copy: &RamCopy, byte: usize) -> bool {
        let value = copy.bytes[byte];
        let arrival = self.arrivals[byte].as_ref().map_or(0, |times| times[usize::from(value)]);
        self.bytes[byte] == value || arrival as usize > copy.entry
    }
}
