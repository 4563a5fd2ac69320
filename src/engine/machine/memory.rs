//! RAM, the program and its banks, as one flat address space.
//!
//! A bank switch copies the bank in. That is rare enough, and makes every read one array access.

use std::ops::Range;
use std::sync::Arc;

use famiplay_apu::Memory;

use super::observer::Ram;
use crate::format::{Chip, Program};

/// The part of the address space that is not plain memory: mirrors, registers and gaps.
pub(super) const DECODED: Range<u16> = RAM_SIZE..0x6000;
pub(super) const RAM_SIZE: u16 = 0x0800;

const EXRAM: Range<u16> = 0x5C00..0x5FF8;

pub(super) const BANK_SIZE: usize = 0x1000;
const IRQ_VECTOR: usize = 0xFFFE;

/// What 4 KiB of the address space hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Window {
    /// The bank that was last copied in. From 256 on, what the window held at power-on.
    pub bank: u16,
    /// The [lines](Self::line) that may no longer be as the bank has them.
    pub altered_lines: u64,
}

impl Window {
    fn unswitched(index: usize) -> Self {
        // Nothing keeps track of the console's RAM and the registers.
        let is_tracked = index * BANK_SIZE >= DECODED.end.into();
        Self { bank: 256 + index as u16, altered_lines: if is_tracked { 0 } else { u64::MAX } }
    }

    /// The bit that stands for the 64 bytes around `address`.
    pub fn line(address: u16) -> u64 {
        1 << (address / 64 % 64)
    }
}

#[derive(Debug, Clone)]
pub(super) struct AddressSpace {
    pub bytes: Memory,
    program: Arc<[u8]>,
    /// Zeros before the program in its first bank, if it switches banks.
    padding: Option<usize>,
    windows: [Window; 16],
    /// With any other chip the FDS has no RAM: their registers lie in it, and files made for
    /// several chips write to them all, or test that the space is read-only.
    fds_ram: bool,
    exram: bool,
    writable_irq_vector: bool,
    /// The first and last page that the tune has changed, outside the console's RAM.
    changed_pages: Option<(usize, usize)>,
}

impl AddressSpace {
    #[expect(clippy::large_stack_arrays, reason = "the machine around it is boxed")]
    pub fn new(program: &Program) -> Self {
        let load = usize::from(program.load_address);
        let mut memory = Self {
            bytes: [0; _],
            program: Arc::clone(&program.data),
            padding: program.banks.map(|_| load % BANK_SIZE),
            windows: std::array::from_fn(Window::unswitched),
            fds_ram: program.chips == [Chip::Fds],
            exram: program.chips.contains(&Chip::Mmc5),
            writable_irq_vector: false,
            changed_pages: None,
        };
        if let Some(banks) = program.banks {
            // The FDS's two extra windows start with the banks of the last two.
            for (register, bank) in (0x5FF6..).zip(banks[6..].iter().chain(&banks)) {
                memory.write(register, *bank);
            }
        } else {
            let placed = memory.bytes.iter_mut().enumerate().skip(load).zip(&*program.data);
            for ((_, byte), value) in placed.filter(|((address, _), _)| *address >= 0x6000) {
                *byte = *value;
            }
        }
        memory.writable_irq_vector = program.features.irq || program.features.non_returning_init;
        memory
    }

    /// All that the tune can have changed, unless that is too much to follow.
    pub fn ram(&self) -> Option<Ram<'_>> {
        let other = self.changed_pages.map_or(0..0, |(first, last)| first << 8..(last + 1) << 8);
        (other.len() <= 0x2400).then(|| [&self.bytes[..RAM_SIZE.into()], &self.bytes[other]])
    }

    #[inline]
    pub fn window(&self, address: u16) -> Window {
        self.windows[usize::from(address) / BANK_SIZE]
    }

    /// The addresses at which a write changes no memory, though a chip may take it.
    pub fn rom(&self) -> Range<u16> {
        (if self.fds_ram { 0xE000 } else { 0x8000 })..IRQ_VECTOR as u16
    }

    /// Reads a [`DECODED`] address, if there is memory at it.
    pub fn read(&self, address: u16) -> Option<u8> {
        match address {
            ..0x2000 => Some(self.bytes[usize::from(address % RAM_SIZE)]),
            _ if self.exram && EXRAM.contains(&address) => Some(self.bytes[usize::from(address)]),
            _ => None,
        }
    }

    pub fn is_bank_register(&self, address: u16) -> bool {
        (if self.fds_ram { 0x5FF6 } else { 0x5FF8 }..=0x5FFF).contains(&address)
    }

    pub fn write(&mut self, address: u16, value: u8) {
        let index = usize::from(address);
        let is_ram = match address {
            ..0x2000 => return self.bytes[usize::from(address % RAM_SIZE)] = value,
            _ if self.is_bank_register(address) => return self.switch_bank(index % 16, value),
            _ if EXRAM.contains(&address) => self.exram,
            0x6000..0x8000 => true,
            0x8000..0xE000 => self.fds_ram,
            0xFFFE.. => self.writable_irq_vector,
            _ => false,
        };
        if is_ram && self.bytes[index] != value {
            self.bytes[index] = value;
            self.windows[index / BANK_SIZE].altered_lines |= Window::line(address);
            let (first, last) = self.changed_pages.unwrap_or((usize::MAX, 0));
            self.changed_pages = Some((first.min(index >> 8), last.max(index >> 8)));
        }
    }

    fn switch_bank(&mut self, window: usize, bank: u8) {
        let Some(padding) = self.padding else { return };
        let fresh = Window { bank: bank.into(), altered_lines: 0 };
        if std::mem::replace(&mut self.windows[window], fresh) == fresh {
            return;
        }
        let end = if self.writable_irq_vector { IRQ_VECTOR } else { self.bytes.len() };
        let target = &mut self.bytes[window * BANK_SIZE..end.min((window + 1) * BANK_SIZE)];
        let start = usize::from(bank) * BANK_SIZE;
        let (before, target) = target.split_at_mut(padding.saturating_sub(start).min(target.len()));
        let source = self.program.get(start.saturating_sub(padding)..).unwrap_or_default();
        let (filled, after) = target.split_at_mut(source.len().min(target.len()));
        before.fill(0);
        filled.copy_from_slice(&source[..filled.len()]);
        after.fill(0);
    }
}
