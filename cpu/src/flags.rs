//! The status register.

use crate::cycle::word;

/// Set in the byte that `PHP` and `BRK` push; the register itself has no such bit.
pub(crate) const BREAK: u8 = 0x10;

#[derive(Debug, Clone)]
pub(crate) struct Flags {
    pub carry: bool,
    pub interrupt_disable: bool,
    /// Kept, though the 2A03 has no decimal adder.
    pub decimal: bool,
    pub overflow: bool,
    /// N and Z, left unevaluated: Z is "the low byte is 0", N is bit 7 of either byte.
    result: u32,
}

impl Flags {
    #[inline(always)]
    pub fn from_byte(byte: u8) -> Self {
        Self {
            carry: byte & 0x01 != 0,
            interrupt_disable: byte & 0x04 != 0,
            decimal: byte & 0x08 != 0,
            overflow: byte & 0x40 != 0,
            result: word(!byte & 0x02, byte).into(),
        }
    }

    #[inline(always)]
    pub fn byte(&self) -> u8 {
        u8::from(self.carry)
            | u8::from(self.zero()) << 1
            | u8::from(self.interrupt_disable) << 2
            | u8::from(self.decimal) << 3
            | 1 << 5
            | u8::from(self.overflow) << 6
            | u8::from(self.negative()) << 7
    }

    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.result as u8 == 0
    }

    #[inline(always)]
    pub fn negative(&self) -> bool {
        self.result & 0x8080 != 0
    }

    /// Sets N and Z from `value` and passes it on.
    #[inline(always)]
    pub fn test(&mut self, value: u8) -> u8 {
        self.result = value.into();
        value
    }

    /// `BIT` takes N and V from the operand, and Z from the masked operand.
    #[inline(always)]
    pub fn test_bits(&mut self, operand: u8, mask: u8) {
        self.result = word(operand & mask, operand).into();
        self.overflow = operand & 0x40 != 0;
    }
}
