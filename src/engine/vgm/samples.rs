//! Keeps a VGM player's memory up to date with the DMC's samples.
//!
//! A VGM player has no banks, only RAM that *data blocks* fill. So whenever a sample starts, or a bank
//! is switched under one, the bytes that the player does not have yet are sent.

use std::ops::Range;

use famiplay_apu::{Channel, Setup};

use crate::engine::machine::Chips;

/// A data block of the type "NES APU RAM". Its size, its address and its bytes follow.
const DATA_BLOCK: [u8; 3] = [0x67, 0x66, 0xC2];
const SAMPLE_MEMORY: Range<usize> = 0x8000..0x10000;

pub(super) struct SampleMemory {
    dmc: Channel,
    /// What the player has at each address, if that is known.
    sent: Vec<Option<u8>>,
    start_register: u8,
    length_register: u8,
    is_looping: bool,
    /// The addresses of the sample that was last started, and the DMC's count of starts then.
    started: Range<usize>,
    starts: u8,
    /// Whether that sample has only just started. If it has one byte, the DMC is already done with it.
    is_fresh: bool,
}

impl SampleMemory {
    pub fn new(setup: &Setup) -> Self {
        Self {
            dmc: setup.channels().nth(4).expect("the APU has five channels"),
            sent: vec![None; SAMPLE_MEMORY.end],
            start_register: 0,
            length_register: 0,
            is_looping: false,
            started: 0..0,
            starts: 0,
            is_fresh: false,
        }
    }

    pub fn forget(&mut self) {
        self.sent.fill(None);
    }

    /// Follows a write that the chips have taken, and returns whether it may call for other bytes.
    pub fn note_write(&mut self, address: u16, value: u8, chips: Chips) -> bool {
        match address {
            0x4010 => self.is_looping = value & 0x40 != 0,
            0x4012 => self.start_register = value,
            0x4013 => self.length_register = value,
            0x4015 => {
                let starts = chips.voicing(self.dmc).restarts;
                if std::mem::replace(&mut self.starts, starts) != starts {
                    self.started = self.selected();
                    self.is_fresh = true;
                }
            }
            _ => return false,
        }
        true
    }

    /// Adds data blocks for the sample that is playing, and for the one that follows if it loops.
    pub fn add_blocks(&mut self, chips: Chips, commands: &mut Vec<u8>) {
        if !std::mem::take(&mut self.is_fresh) && chips.voicing(self.dmc).volume == 0.0 {
            return;
        }
        let next = if self.is_looping { self.selected() } else { 0..0 };
        for Range { start, end } in [self.started.clone(), next] {
            // A sample that runs past the end of memory goes on at $8000.
            let wrapped = SAMPLE_MEMORY.start + end.saturating_sub(SAMPLE_MEMORY.end);
            for part in [start..end.min(SAMPLE_MEMORY.end), SAMPLE_MEMORY.start..wrapped] {
                self.add_block(part, chips, commands);
            }
        }
    }

    fn add_block(&mut self, part: Range<usize>, chips: Chips, commands: &mut Vec<u8>) {
        let mut stale = part.filter(|&address| self.sent[address] != Some(chips.memory[address]));
        let Some(first) = stale.next() else { return };
        let bytes = &chips.memory[first..=stale.next_back().unwrap_or(first)];
        commands.extend(DATA_BLOCK);
        commands.extend((2 + bytes.len() as u32).to_le_bytes());
        commands.extend((first as u16).to_le_bytes());
        commands.extend(bytes);
        for (sent, &byte) in self.sent[first..].iter_mut().zip(bytes) {
            *sent = Some(byte);
        }
    }

    /// The addresses that $4012 and $4013 select.
    fn selected(&self) -> Range<usize> {
        let start = 0xC000 + 64 * usize::from(self.start_register);
        start..start + 16 * usize::from(self.length_register) + 1
    }
}
