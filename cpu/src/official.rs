//! What the documented instructions compute.

use crate::Cpu;

impl Cpu {
    #[inline(always)]
    pub(crate) fn set_a(&mut self, value: u8) {
        self.a = self.flags.test(value);
    }

    #[inline(always)]
    pub(crate) fn set_x(&mut self, value: u8) {
        self.x = self.flags.test(value);
    }

    #[inline(always)]
    pub(crate) fn set_y(&mut self, value: u8) {
        self.y = self.flags.test(value);
    }

    #[inline(always)]
    pub(crate) fn ora(&mut self, operand: u8) {
        self.set_a(self.a | operand);
    }

    #[inline(always)]
    pub(crate) fn and(&mut self, operand: u8) {
        self.set_a(self.a & operand);
    }

    #[inline(always)]
    pub(crate) fn eor(&mut self, operand: u8) {
        self.set_a(self.a ^ operand);
    }

    #[inline(always)]
    pub(crate) fn adc(&mut self, operand: u8) {
        let wide = u16::from(self.a) + u16::from(operand) + u16::from(self.flags.carry);
        let sum = wide as u8;
        self.flags.carry = wide > 0xFF;
        self.flags.overflow = (self.a ^ sum) & (operand ^ sum) & 0x80 != 0;
        self.set_a(sum);
    }

    #[inline(always)]
    pub(crate) fn sbc(&mut self, operand: u8) {
        self.adc(!operand);
    }

    #[inline(always)]
    pub(crate) fn compare(&mut self, register: u8, operand: u8) -> u8 {
        self.flags.carry = register >= operand;
        self.flags.test(register.wrapping_sub(operand))
    }

    #[inline(always)]
    pub(crate) fn cmp(&mut self, operand: u8) {
        self.compare(self.a, operand);
    }

    #[inline(always)]
    pub(crate) fn cpx(&mut self, operand: u8) {
        self.compare(self.x, operand);
    }

    #[inline(always)]
    pub(crate) fn cpy(&mut self, operand: u8) {
        self.compare(self.y, operand);
    }

    #[inline(always)]
    pub(crate) fn bit(&mut self, operand: u8) {
        self.flags.test_bits(operand, self.a);
    }

    #[inline(always)]
    pub(crate) fn asl(&mut self, value: u8) -> u8 {
        self.flags.carry = value & 0x80 != 0;
        self.flags.test(value << 1)
    }

    #[inline(always)]
    pub(crate) fn lsr(&mut self, value: u8) -> u8 {
        self.flags.carry = value & 0x01 != 0;
        self.flags.test(value >> 1)
    }

    #[inline(always)]
    pub(crate) fn rol(&mut self, value: u8) -> u8 {
        let carry = u8::from(self.flags.carry);
        let shifted = self.asl(value);
        self.flags.test(shifted | carry)
    }

    #[inline(always)]
    pub(crate) fn ror(&mut self, value: u8) -> u8 {
        let carry = u8::from(self.flags.carry);
        let shifted = self.lsr(value);
        self.flags.test(shifted | carry << 7)
    }

    #[inline(always)]
    pub(crate) fn inc(&mut self, value: u8) -> u8 {
        self.flags.test(value.wrapping_add(1))
    }

    #[inline(always)]
    pub(crate) fn dec(&mut self, value: u8) -> u8 {
        self.flags.test(value.wrapping_sub(1))
    }
}
