//! What the undocumented instructions compute: mostly two documented ones at once.

use crate::Cpu;

impl Cpu {
    #[inline(always)]
    pub(crate) fn slo(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::asl, Self::ora)
    }

    #[inline(always)]
    pub(crate) fn rla(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::rol, Self::and)
    }

    #[inline(always)]
    pub(crate) fn sre(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::lsr, Self::eor)
    }

    #[inline(always)]
    pub(crate) fn rra(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::ror, Self::adc)
    }

    #[inline(always)]
    pub(crate) fn dcp(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::dec, Self::cmp)
    }

    #[inline(always)]
    pub(crate) fn isc(&mut self, value: u8) -> u8 {
        self.modify_then(value, Self::inc, Self::sbc)
    }

    #[inline(always)]
    pub(crate) fn lax(&mut self, operand: u8) {
        self.x = operand;
        self.set_a(operand);
    }

    #[inline(always)]
    pub(crate) fn las(&mut self, operand: u8) {
        self.s &= operand;
        self.lax(self.s);
    }

    #[inline(always)]
    pub(crate) fn anc(&mut self, operand: u8) {
        self.and(operand);
        self.flags.carry = self.flags.negative();
    }

    #[inline(always)]
    pub(crate) fn alr(&mut self, operand: u8) {
        self.a = self.lsr(self.a & operand);
    }

    #[inline(always)]
    pub(crate) fn arr(&mut self, operand: u8) {
        self.a = self.ror(self.a & operand);
        self.flags.carry = self.a & 0x40 != 0;
        self.flags.overflow = (self.a ^ self.a << 1) & 0x40 != 0;
    }

    #[inline(always)]
    pub(crate) fn axs(&mut self, operand: u8) {
        self.x = self.compare(self.a & self.x, operand);
    }

    /// The constant depends on the chip and its temperature; $EE is the usual one.
    #[inline(always)]
    pub(crate) fn xaa(&mut self, operand: u8) {
        self.set_a((self.a | 0xEE) & self.x & operand);
    }

    #[inline(always)]
    fn modify_then(
        &mut self,
        value: u8,
        modify: impl FnOnce(&mut Self, u8) -> u8,
        then: impl FnOnce(&mut Self, u8),
    ) -> u8 {
        let result = modify(self, value);
        then(self, result);
        result
    }
}
