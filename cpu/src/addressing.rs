//! Addressing modes, and the three ways of using an operand: load, store and modify.

use crate::cycle::{Core, word};
use crate::{Bus, Cpu};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// The accumulator, or no operand.
    Implied,
    Immediate,
    Zp,
    ZpX,
    ZpY,
    Abs,
    AbsX,
    AbsY,
    /// `(zp,X)`
    IndX,
    /// `(zp),Y`
    IndY,
}

/// When indexing spends a cycle on the carry into the high byte.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FixUp {
    OnPageCross,
    Always,
}

impl<B: Bus> Core<'_, B> {
    #[inline(always)]
    pub fn load(&mut self, mode: Mode) -> u8 {
        if mode == Mode::Immediate {
            return self.fetch();
        }
        let address = self.address(mode, FixUp::OnPageCross);
        self.read(address)
    }

    #[inline(always)]
    pub fn store(&mut self, mode: Mode, value: u8) {
        let address = self.address(mode, FixUp::Always);
        self.write(address, value);
    }

    /// Writes the old value back while the new one is computed. Returns the new one.
    #[inline(always)]
    pub fn modify(&mut self, mode: Mode, operation: impl FnOnce(&mut Cpu, u8) -> u8) -> u8 {
        if mode == Mode::Implied {
            self.idle();
            self.cpu.a = operation(self.cpu, self.cpu.a);
            return self.cpu.a;
        }
        let address = self.address(mode, FixUp::Always);
        let old = self.read(address);
        self.write(address, old);
        let new = operation(self.cpu, old);
        self.write(address, new);
        new
    }

    /// The unstable stores mask `value` with the base's high byte plus one, and on a page cross
    /// the result also replaces the high byte of the address.
    #[inline(always)]
    pub fn store_masked(&mut self, mode: Mode, value: u8) {
        let index = if mode == Mode::AbsX { self.cpu.x } else { self.cpu.y };
        let [low, high] = self.address(mode, FixUp::Always).to_le_bytes();
        let crossed = low < index;
        let value = value & high.wrapping_add(u8::from(!crossed));
        self.write(word(low, if crossed { value } else { high }), value);
    }

    #[inline(always)]
    fn address(&mut self, mode: Mode, fix_up: FixUp) -> u16 {
        match mode {
            Mode::Implied | Mode::Immediate => self.cpu.pc,
            Mode::Zp => self.fetch().into(),
            Mode::ZpX => self.zero_page_indexed(self.cpu.x),
            Mode::ZpY => self.zero_page_indexed(self.cpu.y),
            Mode::Abs => self.fetch_word(),
            Mode::AbsX => {
                let base = self.fetch_word();
                self.indexed(base, self.cpu.x, fix_up)
            }
            Mode::AbsY => {
                let base = self.fetch_word();
                self.indexed(base, self.cpu.y, fix_up)
            }
            Mode::IndX => {
                let pointer = self.zero_page_indexed(self.cpu.x);
                self.read_pointer(pointer)
            }
            Mode::IndY => {
                let pointer = self.fetch();
                let base = self.read_pointer(pointer.into());
                self.indexed(base, self.cpu.y, fix_up)
            }
        }
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, index: u8) -> u16 {
        let base = self.fetch();
        self.read(base.into());
        base.wrapping_add(index).into()
    }

    /// The fix-up cycle reads from the address without its carry.
    #[inline(always)]
    fn indexed(&mut self, base: u16, index: u8, fix_up: FixUp) -> u16 {
        let address = base.wrapping_add(index.into());
        if fix_up == FixUp::Always || (address as u8) < index {
            self.read((base & 0xFF00) | (address & 0x00FF));
        }
        address
    }
}
