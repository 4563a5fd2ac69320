//! Turns register writes into the commands of a VGM file.

use std::io::{self, Write};

use famiplay_apu::{Channel, Chip, Cycle};

use super::header::Contents;
use super::samples::SampleMemory;
use super::{Run, SAMPLE_RATE};
use crate::engine::machine::{Chips, Observer, player_writes};

// Each of these three is followed by a register and its value.
const WRITE_YM2413: u8 = 0x51;
const WRITE_AY8910: u8 = 0xA0;
const WRITE_NES: u8 = 0xB4;
/// This is followed by a 16-bit number of samples.
const WAIT: u8 = 0x61;
/// The low four bits are the number of samples, less one.
const SHORT_WAIT: u8 = 0x70;
const END: u8 = 0x66;

/// What the disk BIOS leaves in the FDS, and a player in the 5B.
const CHIP_SET_UP: [(u16, u8); 6] =
    [(0x4023, 0x83), (0x4080, 0x80), (0x408A, 0xE8), (0x4083, 0x80), (0xC000, 7), (0xE000, 0x3F)];

pub(super) struct Commands<'a> {
    run: &'a Run<'a>,
    /// The expansion chips that the file has.
    chips: &'a [Chip],
    muted: Vec<Channel>,
    /// The commands that have not been flushed.
    bytes: Vec<u8>,
    contents: Contents,
    samples: SampleMemory,
    /// The registers that the address ports of the VRC7 and the 5B select.
    vrc7_register: u8,
    sunsoft5b_register: u8,
}

impl<'a> Commands<'a> {
    pub fn new(run: &'a Run, chips: &'a [Chip]) -> Self {
        let is_muted = |channel: &Channel| run.audible.iter().all(|other| other.0 != *channel);
        let mut commands = Self {
            run,
            chips,
            muted: run.setup.channels().filter(is_muted).collect(),
            bytes: Vec::new(),
            contents: Contents::default(),
            samples: SampleMemory::new(run.setup),
            vrc7_register: 0,
            sunsoft5b_register: 0,
        };
        for (address, value) in player_writes(&run.options.quirks).into_iter().chain(CHIP_SET_UP) {
            commands.add_write(address, value);
        }
        commands
    }

    pub fn flush(&mut self, output: &mut dyn Write) -> io::Result<()> {
        self.contents.size += self.bytes.len() as u64;
        output.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }

    pub fn finish(mut self, chips: Chips, output: &mut dyn Write) -> io::Result<Contents> {
        self.wait_until(self.run.span.end, chips);
        self.bytes.push(END);
        self.flush(output)?;
        Ok(self.contents)
    }

    /// Waits until `now`, and marks the start of the loop if that comes on the way.
    fn wait_until(&mut self, now: Cycle, chips: Chips) {
        let is_due = |&start: &Cycle| start <= now && self.contents.loop_start.is_none();
        if let Some(start) = self.run.loop_start.filter(is_due) {
            self.add_waits(start);
            let offset = self.contents.size + self.bytes.len() as u64;
            self.contents.loop_start = Some((offset, self.contents.samples));
            // On later passes the player's memory is as the end of the loop left it.
            self.samples.forget();
            self.add_samples(chips);
        }
        self.add_waits(now);
    }

    /// Writes that come before the span are made at once, to set the chips up.
    fn add_waits(&mut self, now: Cycle) {
        let elapsed = now.saturating_sub(self.run.span.start);
        let goal = self.run.setup.region.samples_before(SAMPLE_RATE, elapsed);
        while self.contents.samples < goal {
            let wait = u16::try_from(goal - self.contents.samples).unwrap_or(u16::MAX);
            let [low, high] = wait.to_le_bytes();
            match wait {
                ..=16 => self.bytes.push(SHORT_WAIT + low - 1),
                _ => self.bytes.extend([WAIT, low, high]),
            }
            self.contents.samples += u64::from(wait);
        }
    }

    fn add_samples(&mut self, chips: Chips) {
        if !self.is_muted(Chip::Apu, 4) {
            self.samples.add_blocks(chips, &mut self.bytes);
        }
    }

    /// Adds the command for a write, unless the file lacks its chip or its channel is muted.
    fn add_write(&mut self, address: u16, mut value: u8) {
        let low = address as u8;
        let (chip, channel, command, register) = match address {
            0x4000..=0x4013 => (Chip::Apu, Some(low / 4), WRITE_NES, low),
            0x4015 | 0x4017 => (Chip::Apu, None, WRITE_NES, low),
            // VGM folds the FDS's registers into the numbers that the APU leaves free.
            0x4023 => (Chip::Fds, None, WRITE_NES, 0x3F),
            0x4040..=0x407F => (Chip::Fds, None, WRITE_NES, low),
            0x4080..=0x408A => (Chip::Fds, None, WRITE_NES, low - 0x60),
            0x9010 => return self.vrc7_register = value,
            0x9030 => {
                let register = self.vrc7_register;
                let keyed_channel = register.checked_sub(0x20).filter(|&channel| channel < 9);
                (Chip::Vrc7, keyed_channel, WRITE_YM2413, register)
            }
            0xC000 => return self.sunsoft5b_register = value,
            0xE000 if self.sunsoft5b_register < 14 => {
                let register = self.sunsoft5b_register;
                let volume_channel = register.checked_sub(8).filter(|&channel| channel < 3);
                (Chip::Sunsoft5b, volume_channel, WRITE_AY8910, register)
            }
            _ => return,
        };
        match (chip, register) {
            (Chip::Apu, 0x15) if self.is_muted(chip, 4) => value &= 0x0F,
            // The YM2413's rhythm keys, from the bass drum down. The VRC7 ignores this register.
            (Chip::Vrc7, 0x0E) if !self.run.setup.ym2413 => return,
            (Chip::Vrc7, 0x0E) => {
                for (drum, key) in (9..).zip([0x10, 0x08, 0x02, 0x01, 0x04]) {
                    value &= if self.is_muted(chip, drum) { !key } else { 0xFF };
                }
            }
            _ => {}
        }
        let has_chip = chip == Chip::Apu || self.chips.contains(&chip);
        if has_chip && !channel.is_some_and(|index| self.is_muted(chip, index)) {
            self.bytes.extend([command, register, value]);
        }
    }

    fn is_muted(&self, chip: Chip, index: u8) -> bool {
        let of_chip = || self.run.setup.channels().filter(|channel| channel.chip() == chip);
        !self.muted.is_empty()
            && of_chip().nth(index.into()).is_none_or(|it| self.muted.contains(&it))
    }
}

impl Observer for Commands<'_> {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, chips: Chips) {
        if now < self.run.span.end {
            self.wait_until(now, chips);
            if self.samples.note_write(address, value, chips) {
                self.add_samples(chips);
            }
            self.add_write(address, value);
        }
    }

    fn bank_written(&mut self, now: Cycle, _: u16, _: u8, chips: Chips) {
        if now < self.run.span.end {
            self.wait_until(now, chips);
            self.add_samples(chips);
        }
    }
}
