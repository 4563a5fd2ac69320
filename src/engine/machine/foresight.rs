//! Tells whether the CPU is caught in a loop, by running a copy of it on a bus that changes nothing.

use famiplay_apu::Memory;
use famiplay_cpu::{Bus, Cpu};

use super::board::Board;
use super::driver::INTERRUPT_DISABLE;
use super::memory::{DECODED, RAM_SIZE};

/// The loops that are looked for have at most this many instructions, and begin within as many.
const LONGEST_LOOP: usize = 32;

/// A loop that has no effect, and that the CPU cannot leave by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spin {
    /// The loop reads RAM, which PLAY may change.
    Polling,
    /// The loop reads nothing but the program.
    Parked,
}

/// Returns how the CPU spins, if it is sure to.
///
/// If the copy comes back to the same registers, and has neither read a register nor tried to change a
/// byte, then the real CPU will go round that loop until something interrupts it.
pub(super) fn spin(cpu: &Cpu, board: &Board) -> Option<Spin> {
    let registers = |cpu: &Cpu| (cpu.pc, cpu.a, cpu.x, cpu.y, cpu.s, cpu.status());
    let (mut cpu, mut bus) = (cpu.clone(), ReadOnlyBus::new(board));
    let mut states = [registers(&cpu); 2 * LONGEST_LOOP];
    for state in &mut states {
        cpu.step(&mut bus);
        *state = registers(&cpu);
        let takes_irqs = board.allows_irqs() && cpu.status() & INTERRUPT_DISABLE == 0;
        // An MMC5 in read mode plays what the loop reads.
        if bus.has_effect || takes_irqs || cpu.is_jammed() || board.sound.overhears_reads() {
            return None;
        }
    }
    let kind = if bus.has_read_ram { Spin::Polling } else { Spin::Parked };
    states[LONGEST_LOOP + 1..].contains(&states[LONGEST_LOOP]).then_some(kind)
}

/// Returns the address of a BRK that the CPU runs over and over, and never returns from. That is how a
/// crash usually ends: empty memory is all BRKs, and an empty vector leads back to $0000.
pub(super) fn repeated_brk(cpu: &Cpu, board: &Board) -> Option<u16> {
    const BRK: u8 = 0x00;
    const RTI: u8 = 0x40;
    const REPEATS: usize = 4;
    let (mut cpu, mut bus) = (cpu.clone(), ReadOnlyBus::new(board));
    let (mut last_brk, mut repeats) = (None, 0);
    for _ in 0..(REPEATS + 2) * LONGEST_LOOP {
        match bus.memory[usize::from(cpu.pc)] {
            _ if DECODED.contains(&cpu.pc) => return None,
            RTI => return None,
            BRK if last_brk.replace(cpu.pc) == Some(cpu.pc) => repeats += 1,
            _ => {}
        }
        cpu.step(&mut bus);
    }
    last_brk.filter(|_| repeats >= REPEATS)
}

struct ReadOnlyBus<'a> {
    memory: &'a Memory,
    /// Whether the CPU has read a register or tried to change anything.
    has_effect: bool,
    has_read_ram: bool,
}

impl<'a> ReadOnlyBus<'a> {
    fn new(board: &'a Board) -> Self {
        Self { memory: &board.memory.bytes, has_effect: false, has_read_ram: false }
    }
}

// The accesses are calls, as on the ordinary core's bus, to keep the code small.
impl Bus for ReadOnlyBus<'_> {
    const INTERRUPTS: bool = false;

    #[inline(never)]
    fn read(&mut self, address: u16) -> u8 {
        self.has_effect |= DECODED.contains(&address);
        self.has_read_ram |= address < 0x8000;
        self.memory[usize::from(address)]
    }

    #[inline(never)]
    fn write(&mut self, address: u16, value: u8) {
        self.has_effect |= address >= RAM_SIZE || self.memory[usize::from(address)] != value;
    }
}
