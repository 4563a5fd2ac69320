//! Single cycles: a bus access, and the interrupt poll that precedes it.

use crate::{Bus, Cpu};

#[inline(always)]
pub(crate) fn word(low: u8, high: u8) -> u16 {
    u16::from(high) << 8 | u16::from(low)
}

/// A CPU joined to its bus for the length of one instruction.
pub(crate) struct Core<'a, B> {
    pub cpu: &'a mut Cpu,
    pub bus: &'a mut B,
}

impl<B: Bus> Core<'_, B> {
    /// Every cycle polls, so what counts is the state before an instruction's last cycle.
    /// That is why `CLI`, `SEI` and `PLP` act one instruction late.
    #[inline(always)]
    fn poll(&mut self) {
        if !B::INTERRUPTS {
            return;
        }
        let cpu = &mut *self.cpu;
        let nmi_line = self.bus.nmi();
        cpu.nmi_latched |= nmi_line && !cpu.nmi_line;
        cpu.nmi_line = nmi_line;
        cpu.interrupt_due = cpu.nmi_latched || (self.bus.irq() && !cpu.flags.interrupt_disable);
    }

    #[inline(always)]
    pub fn read(&mut self, address: u16) -> u8 {
        self.poll();
        self.bus.read(address)
    }

    #[inline(always)]
    pub fn write(&mut self, address: u16, value: u8) {
        self.poll();
        self.bus.write(address, value);
    }

    /// A cycle with nothing to fetch still reads the next program byte.
    #[inline(always)]
    pub fn idle(&mut self) -> u8 {
        self.poll();
        self.bus.read_code(self.cpu.pc)
    }

    #[inline(always)]
    pub fn fetch(&mut self) -> u8 {
        let byte = self.idle();
        self.cpu.pc = self.cpu.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    pub fn fetch_word(&mut self) -> u16 {
        word(self.fetch(), self.fetch())
    }

    /// The address of the high byte does not carry into the next page.
    #[inline(always)]
    pub fn read_pointer(&mut self, address: u16) -> u16 {
        let next = (address & 0xFF00) | (address.wrapping_add(1) & 0x00FF);
        word(self.read(address), self.read(next))
    }

    #[inline(always)]
    pub fn peek_stack(&mut self) -> u8 {
        self.read(0x100 | u16::from(self.cpu.s))
    }

    #[inline(always)]
    pub fn push(&mut self, value: u8) {
        self.write(0x100 | u16::from(self.cpu.s), value);
        self.cpu.s = self.cpu.s.wrapping_sub(1);
    }

    #[inline(always)]
    pub fn pull(&mut self) -> u8 {
        self.cpu.s = self.cpu.s.wrapping_add(1);
        self.peek_stack()
    }

    /// The first pull of an instruction follows two dummy reads.
    #[inline(always)]
    pub fn first_pull(&mut self) -> u8 {
        self.idle();
        self.peek_stack();
        self.pull()
    }
}
