//! The ordinary core: the CPU on the board's bus, where anything can happen on any cycle.

use famiplay_apu::Cycle;
use famiplay_cpu::{Bus, Cpu};

use super::board::Board;
use super::driver::{IDLE_CODE, IDLE_LOOP};
use super::memory::DECODED;
use super::observer::Reports;

/// Runs one instruction, or the interrupt sequence.
#[inline(never)]
pub(super) fn step(cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) {
    let is_idle = cpu.pc == IDLE_LOOP;
    cpu.step(&mut BoardBus { irq_at: board.irq_at(), is_idle, board, reports });
}

struct BoardBus<'a, 'b> {
    board: &'a mut Board,
    reports: &'a mut Reports<'b>,
    /// [`Board::irq_at`], which only a halt or a register access can change.
    irq_at: Cycle,
    /// Whether the instruction is the driver's idle loop, which the tune's own code cannot read.
    is_idle: bool,
}

// The accesses are calls: a copy of them in every instruction would take minutes to compile.
impl Bus for BoardBus<'_, '_> {
    #[inline(never)]
    fn read(&mut self, address: u16) -> u8 {
        let board = &mut *self.board;
        if board.now >= board.sound.halt_at()
            || DECODED.contains(&address)
            || board.sound.overhears_reads()
        {
            return self.eventful_read(address);
        }
        board.now += 1;
        board.open_bus = board.memory.bytes[usize::from(address)];
        board.open_bus
    }

    #[inline(never)]
    fn write(&mut self, address: u16, value: u8) {
        self.board.write(self.board.now, address, value, self.reports);
        self.board.open_bus = value;
        self.board.now += 1;
        self.irq_at = self.board.irq_at();
    }

    #[inline(always)]
    fn irq(&self) -> bool {
        self.irq_at < self.board.now
    }
}

impl BoardBus<'_, '_> {
    #[inline(never)]
    fn eventful_read(&mut self, address: u16) -> u8 {
        let board = &mut *self.board;
        board.now += board.halt(board.now, self.reports);
        let value = match IDLE_CODE.get(usize::from(address.wrapping_sub(IDLE_LOOP))) {
            Some(&code) if self.is_idle => code,
            _ => board.read(board.now, address, self.reports),
        };
        board.now += 1;
        self.irq_at = board.irq_at();
        value
    }
}
