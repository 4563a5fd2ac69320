//! Branches, jumps, the stack and interrupts.

use crate::Bus;
use crate::cycle::{Core, word};
use crate::flags::{BREAK, Flags};

const NMI_VECTOR: u16 = 0xFFFA;
const IRQ_VECTOR: u16 = 0xFFFE;

impl<B: Bus> Core<'_, B> {
    #[inline(always)]
    pub fn branch(&mut self, taken: bool) {
        let offset = self.fetch() as i8;
        if !taken {
            return;
        }
        // The cycle that adds the offset does not poll (test `branch_delays_irq`).
        let interrupt_due = self.cpu.interrupt_due;
        self.idle();
        let from = self.cpu.pc;
        let to = from.wrapping_add_signed(offset.into());
        if (from ^ to) > 0xFF {
            self.read((from & 0xFF00) | (to & 0x00FF));
            self.cpu.interrupt_due |= interrupt_due;
        } else {
            self.cpu.interrupt_due = interrupt_due;
        }
        self.cpu.pc = to;
    }

    #[inline(always)]
    pub fn jmp(&mut self) {
        self.cpu.pc = self.fetch_word();
    }

    #[inline(always)]
    pub fn jmp_indirect(&mut self) {
        let pointer = self.fetch_word();
        self.cpu.pc = self.read_pointer(pointer);
    }

    #[inline(always)]
    pub fn jsr(&mut self) {
        let low = self.fetch();
        self.peek_stack();
        self.push_pc();
        self.cpu.pc = word(low, self.fetch());
    }

    #[inline(always)]
    pub fn rts(&mut self) {
        let before = word(self.first_pull(), self.pull());
        self.read(before);
        self.cpu.pc = before.wrapping_add(1);
    }

    #[inline(always)]
    pub fn rti(&mut self) {
        self.plp();
        self.cpu.pc = word(self.pull(), self.pull());
    }

    #[inline(always)]
    pub fn pha(&mut self) {
        self.idle();
        self.push(self.cpu.a);
    }

    #[inline(always)]
    pub fn php(&mut self) {
        self.idle();
        self.push(self.cpu.flags.byte() | BREAK);
    }

    #[inline(always)]
    pub fn pla(&mut self) {
        let value = self.first_pull();
        self.cpu.set_a(value);
    }

    #[inline(always)]
    pub fn plp(&mut self) {
        self.cpu.flags = Flags::from_byte(self.first_pull());
    }

    #[inline(always)]
    pub fn brk(&mut self) {
        self.fetch();
        self.enter_handler(BREAK);
    }

    #[inline(always)]
    pub fn interrupt(&mut self) {
        self.idle();
        self.idle();
        self.enter_handler(0);
    }

    #[inline(always)]
    pub fn jam(&mut self) {
        self.cpu.pc = self.cpu.pc.wrapping_sub(1);
        self.bus.jam();
        self.cpu.jammed = true;
        self.cpu.interrupt_due = false;
    }

    #[inline(always)]
    fn enter_handler(&mut self, break_flag: u8) {
        self.push_pc();
        self.push(self.cpu.flags.byte() | break_flag);
        // An NMI that arrives this early takes over a BRK or an IRQ.
        let vector = if self.cpu.nmi_latched { NMI_VECTOR } else { IRQ_VECTOR };
        self.cpu.nmi_latched = false;
        self.cpu.flags.interrupt_disable = true;
        self.cpu.pc = self.read_pointer(vector);
        // The handler's first instruction always runs.
        self.cpu.interrupt_due = false;
    }

    #[inline(always)]
    fn push_pc(&mut self) {
        let [low, high] = self.cpu.pc.to_le_bytes();
        self.push(high);
        self.push(low);
    }
}
