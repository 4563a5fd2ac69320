//! The CPU's pins.

/// What the CPU is wired to. Each read or write is one cycle.
pub trait Bus {
    /// A bus that cannot interrupt may say so, and spare the CPU its polling.
    const INTERRUPTS: bool = true;

    /// Spends a cycle reading.
    fn read(&mut self, address: u16) -> u8;

    /// Spends a cycle reading one of the three bytes at which the instruction began. The hardware
    /// makes no such distinction, but a bus may know that code is in plain memory.
    #[inline(always)]
    fn read_code(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    /// Tells the bus that the CPU has just fetched a jam opcode and stopped.
    #[inline(always)]
    fn jam(&mut self) {}

    /// Spends a cycle writing.
    fn write(&mut self, address: u16, value: u8);

    /// Whether the IRQ line was asserted at the end of the last cycle.
    #[inline(always)]
    fn irq(&self) -> bool {
        false
    }

    /// Whether the NMI line was asserted at the end of the last cycle. The CPU finds the edge.
    #[inline(always)]
    fn nmi(&self) -> bool {
        false
    }
}
