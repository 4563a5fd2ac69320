//! The CPU's state.

use crate::bus::Bus;
use crate::cycle::Core;
use crate::flags::Flags;

/// The registers and the interrupt logic.
#[derive(Debug, Clone)]
pub struct Cpu {
    /// The accumulator.
    pub a: u8,
    /// The X index.
    pub x: u8,
    /// The Y index.
    pub y: u8,
    /// The stack pointer.
    pub s: u8,
    /// The program counter.
    pub pc: u16,
    pub(crate) flags: Flags,
    pub(crate) nmi_line: bool,
    pub(crate) nmi_latched: bool,
    pub(crate) interrupt_due: bool,
    pub(crate) jammed: bool,
}

impl Cpu {
    /// The state after power-on and reset, about to execute at `pc`.
    pub fn new(pc: u16) -> Self {
        Self {
            a: 0,
            x: 0,
            y: 0,
            s: 0xFD,
            pc,
            flags: Flags::from_byte(0x04),
            nmi_line: false,
            nmi_latched: false,
            interrupt_due: false,
            jammed: false,
        }
    }

    /// Runs one instruction, or the interrupt sequence if the last instruction polled one.
    #[inline(always)]
    pub fn step<B: Bus>(&mut self, bus: &mut B) {
        let mut core = Core { cpu: self, bus };
        if B::INTERRUPTS && core.cpu.interrupt_due {
            core.interrupt();
        } else {
            let opcode = core.fetch();
            core.execute(opcode);
        }
    }

    /// Runs the rest of an instruction whose opcode has been fetched already, so that `pc` is just
    /// past it. With a constant `opcode` this compiles to that one instruction, which lets a caller
    /// decode ahead of time.
    ///
    /// ```
    /// # use famiplay_cpu::{Bus, Cpu};
    /// struct Operand(u8);
    ///
    /// impl Bus for Operand {
    ///     fn read(&mut self, _: u16) -> u8 {
    ///         self.0
    ///     }
    ///     fn write(&mut self, _: u16, _: u8) {}
    /// }
    ///
    /// let mut cpu = Cpu::new(1);
    /// cpu.execute(0xA9, &mut Operand(42)); // LDA #42
    /// assert_eq!((cpu.a, cpu.pc), (42, 2));
    /// ```
    #[inline(always)]
    pub fn execute<B: Bus>(&mut self, opcode: u8, bus: &mut B) {
        Core { cpu: self, bus }.execute(opcode);
    }

    /// Goes on at `pc` with the same registers, forgetting a jam and any interrupt that was due.
    pub fn restart_at(&mut self, pc: u16) {
        (self.pc, self.jammed, self.interrupt_due) = (pc, false, false);
    }

    /// The status register as an interrupt would push it.
    pub fn status(&self) -> u8 {
        self.flags.byte()
    }

    /// Sets the status register as `PLP` would.
    pub fn set_status(&mut self, status: u8) {
        self.flags = Flags::from_byte(status);
    }

    /// Whether the next step is the interrupt sequence.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt_due
    }

    /// Whether a jam opcode has stopped the CPU. It then stays at that opcode.
    pub fn is_jammed(&self) -> bool {
        self.jammed
    }
}
