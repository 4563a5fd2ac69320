//! Runs ops. What each one does is the CPU's own instruction, on the [`ReplayBus`].
//!
//! A handler runs one or several ops and then calls the next op's handler as its last act. The
//! optimiser makes that call a jump, so a trace is threaded code, and every handler has a jump of
//! its own for the host to predict.

use std::ops::ControlFlow::{self, Break, Continue};

use famiplay_apu::{Cycle, Memory};
use famiplay_cpu::Cpu;

use super::op::{Kind, Op, is_branch};
use super::replay_bus::{ReplayBus, Stop, WriteQueue};
use super::sequences::{JMP_I, RTS};
use crate::engine::machine::board::Board;
use crate::engine::machine::observer::Reports;

/// Takes the ops from its own on, and the time less the skew.
pub(super) type Handler = fn(&mut Replay, &mut Memory, &[Op], Cycle) -> Exit;

/// The index of an op, and the skew at that point. A trace starts with none, even if its first op
/// has some from a `JMP` before it.
pub(super) type EntryPoint = (usize, i8);

/// When and where a trace was left. It fits two registers; the reason is in [`Replay::stop`].
pub(super) struct Exit {
    now: Cycle,
    /// How many ops there are from the last one that was tried.
    ops_left: usize,
}

/// The state that handlers work on.
pub(super) struct Replay {
    cpu: Cpu,
    writes: WriteQueue,
    stop: Option<Stop>,
}

impl Replay {
    pub fn new() -> Self {
        Self { cpu: Cpu::new(0), writes: WriteQueue::new(), stop: None }
    }

    pub fn pc(&self) -> u16 {
        self.cpu.pc
    }

    #[inline]
    pub fn begin(&mut self, cpu: &Cpu, board: &Board) {
        self.cpu.clone_from(cpu);
        self.writes.begin(board);
    }

    /// Runs ops until their trace is left. Returns any stop, and the op that left.
    #[inline(always)]
    pub fn run(
        &mut self,
        ops: &[Op],
        (first, skew): EntryPoint,
        board: &mut Board,
    ) -> (Option<Stop>, usize) {
        let counted = board.now.wrapping_add_signed(-i64::from(skew));
        let exit = (ops[first].handler)(self, &mut board.memory.bytes, &ops[first..], counted);
        board.now = exit.now;
        (self.stop, ops.len() - exit.ops_left)
    }

    /// Hands the CPU back, and makes the queued writes.
    #[inline]
    pub fn end(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) {
        cpu.clone_from(&self.cpu);
        self.stop = None;
        self.writes.flush(board, reports);
    }

    /// Runs `ops[0]`, which is of this kind. Returns the new count of cycles, unless it leaves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<const KIND: Kind>(
        &mut self,
        memory: &mut Memory,
        ops: &[Op],
        counted: Cycle,
    ) -> ControlFlow<Exit, Cycle> {
        let op = &ops[0];
        // A refused instruction must not have happened, so it is tried on a copy first. Of that
        // trial the optimiser keeps only the checks of addresses.
        let mut bus = ReplayBus::new(KIND, op, counted, memory, &mut self.writes);
        execute::<KIND>(&mut self.cpu.clone(), op, &mut bus);
        if bus.stop == Some(Stop::Refused) {
            std::hint::cold_path();
            return Break(refuse(self, memory, ops, counted));
        }
        bus = ReplayBus::new(KIND, op, counted, memory, &mut self.writes);
        bus.is_trial = false;
        execute::<KIND>(&mut self.cpu, op, &mut bus);

        let ReplayBus { stop, counted, .. } = bus;
        let address = match KIND {
            RTS if self.cpu.pc != op.operand => self.cpu.pc,
            // Its op has no room for an expected target, so it always leaves, by its link.
            JMP_I => self.cpu.pc,
            _ if is_branch(KIND) && self.cpu.pc != NOT_TAKEN => op.operand,
            // An urgent write, by a store of three bytes.
            _ if stop.is_some() => op.address + 3,
            _ => return Continue(counted),
        };
        self.stop = stop;
        Break(self.leave(address, ops, counted, op.skew_after))
    }

    #[inline(always)]
    fn leave(&mut self, address: u16, ops: &[Op], counted: Cycle, skew: i8) -> Exit {
        self.cpu.pc = address;
        Exit { now: counted.wrapping_add_signed(skew.into()), ops_left: ops.len() }
    }
}

/// An op knows where a branch goes and needs to learn only whether it was taken. So the CPU is
/// shown one whose offset lies at address 0, and this is where that leaves it if it was not.
const NOT_TAKEN: u16 = 1;

/// The opcode must be a constant right here, or the compiler would inline all 256 instructions.
#[inline(always)]
fn execute<const KIND: Kind>(cpu: &mut Cpu, op: &Op, bus: &mut ReplayBus) {
    cpu.pc = if is_branch(KIND) { 0 } else { op.address.wrapping_add(1) };
    cpu.execute(KIND as u8, bus);
}

/// The handler at the end of a trace.
pub(super) fn end(replay: &mut Replay, _: &mut Memory, ops: &[Op], counted: Cycle) -> Exit {
    replay.leave(ops[0].address, ops, counted, ops[0].skew_before)
}

/// The handler of an op that only the ordinary core can run.
#[inline(always)]
pub(super) fn refuse(replay: &mut Replay, memory: &mut Memory, ops: &[Op], counted: Cycle) -> Exit {
    replay.stop = Some(Stop::Refused);
    end(replay, memory, ops, counted)
}
