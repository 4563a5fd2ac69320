//! A summary of what a tune tells the chips: one entry for each call of PLAY.

use famiplay_apu::{Channel, Cycle, Voicing};

use super::ram_history::RamHistory;
use crate::engine::machine::{Chips, Observer, Ram};

// The journal is full at any of these limits, which bound the memory and the time of a scan.
const MOST_ENTRIES: usize = 400_000;
const MOST_NOTES: usize = 3_000_000;
const MOST_WRITES: u64 = 40_000_000;

/// A routine that streams samples may never return, and would make one endless entry. So an entry
/// with more writes than this is cut short.
const WRITES_BEFORE_CUT: u64 = 512;
/// The cut comes where the hash of the last eight writes starts with this many zero bits. The same
/// stream is thus cut in the same places on every pass.
const CUT_HASH_BITS: u32 = 10;

/// A routine that never returns may take its tempo from the frame flag in $4015 or $2002. A read that
/// finds the flag set ends the entry, if the entry has lasted for more than this many cycles.
const SHORTEST_FRAME: Cycle = 20_000;

/// A pitch in 32nds of an octave, or 0 for silence.
pub(super) type CoarsePitch = u16;
/// Stands for a sound that has no pitch, such as noise. It is far from 0 and from every real pitch.
pub(super) const UNPITCHED: CoarsePitch = 8;

#[derive(Debug)]
pub(super) struct Journal {
    channels: Vec<Channel>,
    /// For each finished entry, a hash of its writes.
    digests: Vec<u32>,
    /// For each finished entry, the cycle at which it began.
    times: Vec<u32>,
    /// For each channel, the pitch that it was playing at the end of each entry.
    notes: Vec<Vec<CoarsePitch>>,
    pub ram: RamHistory,
    /// Whether the last frame had no writes, and ended with no noise or sample playing.
    pub is_bare_tone: bool,

    /// The hash of the writes in the unfinished entry.
    digest: u64,
    /// The cycle at which the unfinished entry began.
    began: Cycle,
    /// A hash of the last eight writes.
    recent: u64,
    writes: u64,
    writes_before_entry: u64,
}

impl Journal {
    pub fn new(channels: Vec<Channel>) -> Self {
        Self {
            notes: vec![Vec::new(); channels.len()],
            channels,
            digests: Vec::new(),
            times: Vec::new(),
            ram: RamHistory::default(),
            is_bare_tone: false,
            digest: 0,
            began: 0,
            recent: 0,
            writes: 0,
            writes_before_entry: 0,
        }
    }

    /// Notes what each channel is playing, and ends the entry.
    fn end_frame(&mut self, now: Cycle, chips: Chips) {
        for (notes, &channel) in self.notes.iter_mut().zip(&self.channels) {
            let activity = chips.activity(channel);
            notes.push(match activity.frequency {
                // A float's exponent and the top five bits of its mantissa are close to a logarithm.
                Some(frequency) => (frequency.to_bits() >> 18) as CoarsePitch,
                None => UNPITCHED * CoarsePitch::from(activity.volume > 0.0),
            });
        }
        let is_drum = |voicing: Voicing| voicing.is_drum && voicing.volume > 0.0;
        self.is_bare_tone =
            self.digest == 0 && !self.channels.iter().any(|&it| is_drum(chips.voicing(it)));
        self.end_entry(now);
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MOST_ENTRIES
            || self.len() * self.channels.len() >= MOST_NOTES
            || self.writes >= MOST_WRITES
    }

    pub fn len(&self) -> usize {
        self.digests.len()
    }

    pub fn digests(&self) -> &[u32] {
        &self.digests
    }

    pub fn time(&self, entry: usize) -> Cycle {
        self.times[entry].into()
    }

    /// The number of entries that began before `time`.
    pub fn entries_before(&self, time: Cycle) -> usize {
        self.times.partition_point(|&began| Cycle::from(began) < time)
    }

    pub fn notes(&self) -> &[Vec<CoarsePitch>] {
        &self.notes
    }

    fn end_entry(&mut self, now: Cycle) {
        self.digests.push((self.digest >> 32) as u32);
        self.times.push(self.began as u32);
        self.digest = 0;
        self.began = now;
        self.writes_before_entry = self.writes;
    }
}

impl Observer for Journal {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        let write = fold_hash(0, u64::from(address) << 8 | u64::from(value));
        self.digest = fold_hash(self.digest, write);
        self.recent = self.recent >> 8 ^ write;
        self.writes += 1;
        if self.writes - self.writes_before_entry > WRITES_BEFORE_CUT
            && fold_hash(0, self.recent).leading_zeros() >= CUT_HASH_BITS
        {
            self.notes.iter_mut().for_each(|notes| notes.push(0));
            self.end_entry(now);
        }
    }

    fn register_read(&mut self, now: Cycle, address: u16, value: u8, chips: Chips) {
        let frame_flag = match address {
            0x2002 => 0x80,
            0x4015 => 0x40,
            _ => 0,
        };
        if value & frame_flag != 0 && now - self.began > SHORTEST_FRAME {
            self.end_frame(now, chips);
        }
    }

    fn play_called(&mut self, now: Cycle, ram: Option<Ram>, chips: Chips) {
        self.end_frame(now, chips);
        self.ram.update(self.len(), ram);
    }
}

/// Folds a word into a quick hash, which need not withstand an adversary.
#[inline]
fn fold_hash(hash: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    (hash.rotate_left(23) ^ word).wrapping_mul(GOLDEN_RATIO)
}
