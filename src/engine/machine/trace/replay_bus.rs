//! The bus on which ops run: plain memory, and a queue for all other writes.

use std::ops::Range;

use famiplay_apu::{Cycle, Memory, NEVER};
use famiplay_cpu::Bus;

use super::op::{Kind, Op, TO_REGISTER, is_branch};
use super::sequences::RTS;
use crate::engine::machine::board::Board;
use crate::engine::machine::driver::IDLE_LOOP;
use crate::engine::machine::memory::{DECODED, RAM_SIZE};
use crate::engine::machine::observer::Reports;

/// Why the board is needed in the middle of a trace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The op has not run, and the ordinary core must run its instruction.
    Refused,
    /// The op has queued a write that cannot wait.
    UrgentWrite,
}

/// Writes that the board has yet to see.
pub(super) struct WriteQueue {
    /// The cycle, address and value of each write. Only the first `length` writes are in use.
    writes: [(Cycle, u16, u8); 128],
    length: usize,
    /// The cycle of the DMC's next halt. A later write's time is unknown until the halt is on the clock.
    halt_at: Cycle,
    rom: Range<u16>,
}

impl WriteQueue {
    pub fn new() -> Self {
        Self { writes: [(0, 0, 0); _], length: 0, halt_at: NEVER, rom: 0..0 }
    }

    #[inline]
    pub fn begin(&mut self, board: &Board) {
        self.halt_at = board.sound.halt_at();
        self.rom = board.memory.rom();
    }

    #[inline]
    pub fn flush(&mut self, board: &mut Board, reports: &mut Reports) {
        for &(time, address, value) in &self.writes[..std::mem::take(&mut self.length)] {
            board.write(time, address, value, reports);
        }
    }

    /// Whether a write to `address` can be made late. That is so if the write changes no memory, and
    /// has no effect on DMC halts or IRQs.
    #[inline(always)]
    fn can_wait(&self, address: u16) -> bool {
        matches!(address, 0x4000..=0x400F | 0x4011..=0x4013 | 0x4040..=0x500F | 0x5011)
            || self.rom.contains(&address)
    }
}

/// The bus of one op.
pub(super) struct ReplayBus<'a> {
    kind: Kind,
    op: &'a Op,
    memory: &'a mut Memory,
    queue: &'a mut WriteQueue,
    /// The bytes that the instruction has yet to fetch, lowest first.
    operand: u16,
    /// The true time less the [skew](super::op).
    pub skewed_now: Cycle,
    /// A trial writes nothing, and finds out whether the instruction must be refused.
    pub is_trial: bool,
    pub stop: Option<Stop>,
}

impl<'a> ReplayBus<'a> {
    /// Returns the bus for a trial of `op`, at the cycle after its opcode was fetched.
    #[inline(always)]
    pub fn new(
        kind: Kind,
        op: &'a Op,
        skewed_now: Cycle,
        memory: &'a mut Memory,
        queue: &'a mut WriteQueue,
    ) -> Self {
        let operand = if is_branch(kind) { 1 } else { op.operand };
        let skewed_now = skewed_now.wrapping_add(1);
        Self { kind, op, memory, queue, operand, skewed_now, is_trial: true, stop: None }
    }

    #[inline(always)]
    fn refuse_if(&mut self, condition: bool) {
        if self.is_trial && condition {
            self.stop = Some(Stop::Refused);
        }
    }
}

impl Bus for ReplayBus<'_> {
    const INTERRUPTS: bool = false;

    #[inline(always)]
    fn read_code(&mut self, _: u16) -> u8 {
        self.skewed_now = self.skewed_now.wrapping_add(1);
        let byte = self.operand as u8;
        self.operand >>= 8;
        byte
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.skewed_now = self.skewed_now.wrapping_add(1);
        // Two dummy reads of decoded addresses are common and have no effect, so they are allowed. An
        // indexed store makes one of the APU's write-only registers, and the RTS that ends INIT or
        // PLAY makes one just before the idle loop.
        let is_ignored = (self.kind & TO_REGISTER != 0 && (0x4000..0x4015).contains(&address))
            || (self.kind == RTS && address == IDLE_LOOP - 1);
        self.refuse_if(DECODED.contains(&address) && !is_ignored);
        self.memory[usize::from(address)]
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        let now = self.skewed_now.wrapping_add_signed(self.op.skew_after.into());
        self.skewed_now = self.skewed_now.wrapping_add(1);
        let is_queued = self.kind & TO_REGISTER != 0;
        let is_full = self.queue.length >= self.queue.writes.len();
        self.refuse_if(now >= self.queue.halt_at);
        self.refuse_if(if is_queued { is_full } else { address >= RAM_SIZE });
        match (self.is_trial, is_queued) {
            (true, _) => {}
            (false, false) => self.memory[usize::from(address)] = value,
            (false, true) => {
                self.queue.writes[self.queue.length] = (now, address, value);
                self.queue.length += 1;
                self.stop = (!self.queue.can_wait(address)).then_some(Stop::UrgentWrite);
            }
        }
    }
}
