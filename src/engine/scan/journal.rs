//! A summary of what a tune tells the chips: one entry for each call of PLAY.

use std::collections::HashMap;

use famiplay_apu::{Channel, Cycle};

use crate::engine::hash::fold_hash;
use crate::engine::machine::{Chips, Observer};

/// Bound the memory and the time that a scan takes.
const MOST_ENTRIES: usize = 400_000;
const MOST_NOTES: usize = 3_000_000;
const MOST_WRITES: u64 = 40_000_000;

/// A routine that streams samples and never returns is cut into entries where its last few writes
/// have a certain hash, so that the same stream is cut in the same places.
const LONGEST_CALL_WRITES: u64 = 512;
const CUT_BITS: u32 = 10;

/// A routine that never returns may take its tempo from the frame flag in $4015.
const SHORTEST_FRAME: Cycle = 20_000;

/// One state in this many is remembered.
const STATE_SPACING: usize = 32;

/// A pitch in 32nds of an octave, or 0 for silence.
pub(super) type Note = u16;
const UNPITCHED: Note = 8;

#[derive(Debug)]
pub(super) struct Journal {
    channels: Vec<Channel>,
    /// For each finished entry: a hash of its writes, when it began, and the notes that it left.
    digests: Vec<u32>,
    times: Vec<u32>,
    notes: Vec<Note>,

    /// The entry at which the tune's memory had each hash, until it reads a chip or one comes again.
    states: Option<HashMap<u64, usize>>,
    proven_period: Option<usize>,

    digest: u64,
    began: Cycle,
    /// A hash of the last eight writes.
    recent: u64,
    writes: u64,
    writes_before_entry: u64,
}

impl Journal {
    pub fn new(channels: Vec<Channel>) -> Self {
        Self {
            channels,
            digests: Vec::new(),
            times: Vec::new(),
            notes: Vec::new(),
            states: Some(HashMap::new()),
            proven_period: None,
            digest: 0,
            began: 0,
            recent: 0,
            writes: 0,
            writes_before_entry: 0,
        }
    }

    /// After how many entries the tune came back to a state that it had been in.
    pub fn proven_period(&self) -> Option<usize> {
        self.proven_period
    }

    fn end_frame(&mut self, now: Cycle, chips: Chips) {
        self.notes.extend(self.channels.iter().map(|&channel| {
            let activity = chips.activity(channel);
            match activity.frequency {
                // The exponent and the top of the mantissa are close enough to a logarithm.
                Some(frequency) => (frequency.to_bits() >> 18) as Note,
                None => UNPITCHED * Note::from(activity.volume > 0.0),
            }
        }));
        self.end_entry(now);
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MOST_ENTRIES || self.notes.len() >= MOST_NOTES || self.writes >= MOST_WRITES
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

    /// One for each channel.
    pub fn notes(&self, entry: usize) -> &[Note] {
        &self.notes[entry * self.channels.len()..][..self.channels.len()]
    }

    fn end_entry(&mut self, now: Cycle) {
        self.digests.push((std::mem::take(&mut self.digest) >> 32) as u32);
        self.times.push(std::mem::replace(&mut self.began, now) as u32);
        self.writes_before_entry = self.writes;
    }
}

impl Observer for Journal {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        let write = fold_hash(0, u64::from(address) << 8 | u64::from(value));
        self.digest = fold_hash(self.digest, write);
        self.recent = self.recent >> 8 ^ write;
        self.writes += 1;
        if self.writes - self.writes_before_entry > LONGEST_CALL_WRITES
            && fold_hash(0, self.recent).leading_zeros() >= CUT_BITS
        {
            self.notes.resize(self.notes.len() + self.channels.len(), 0);
            self.end_entry(now);
        }
    }

    fn register_read(&mut self, now: Cycle, address: u16, value: u8, chips: Chips) {
        // The MMC5's multiplier tells the tune nothing that it did not put there.
        if !matches!(address, 0x5205 | 0x5206) {
            self.states = None;
        }
        if address == 0x4015 && value & 0x40 != 0 && now - self.began > SHORTEST_FRAME {
            self.end_frame(now, chips);
        }
    }

    fn play_called(&mut self, now: Cycle, state: &dyn Fn() -> Option<u64>, chips: Chips) {
        self.end_frame(now, chips);
        let entry = self.len();
        let Some(states) = &mut self.states else { return };
        let Some(state) = state() else { return };
        if let Some(earlier) = states.get(&state) {
            (self.proven_period, self.states) = (Some(entry - earlier), None);
        } else if entry.is_multiple_of(STATE_SPACING) {
            states.insert(state, entry);
        }
    }
}
