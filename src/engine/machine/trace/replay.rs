//! Runs ops. Each op runs the CPU's own code for its instruction, on the [`ReplayBus`].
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

/// Runs ops until their trace is left. The slice starts at the first op to run, and the cycle is the
/// *skewed* time: the true time less the [skew](super::op).
pub(super) type Handler = fn(&mut Replay, &mut Memory, &[Op], Cycle) -> TraceExit;

/// The index of an op, and the skew at that point. The skew at the start of a trace is 0, even if the
/// first op has a skew from a `JMP` that came before it.
pub(super) type EntryPoint = (usize, i8);

/// When and where a trace was left. The reason for leaving is kept apart, in [`Replay::stop`], so that
/// a handler can return this in two registers.
pub(super) struct TraceExit {
    now: Cycle,
    /// The number of ops from the last op that was tried to the end of all ops.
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

    /// Takes the CPU over from the ordinary core.
    #[inline]
    pub fn begin(&mut self, cpu: &Cpu, board: &Board) {
        self.cpu.clone_from(cpu);
        self.writes.begin(board);
    }

    /// Runs ops until their trace is left. Returns why the board is needed, if it is, and the index
    /// of the op that left.
    #[inline(always)]
    pub fn run(
        &mut self,
        ops: &[Op],
        (first, skew): EntryPoint,
        board: &mut Board,
    ) -> (Option<Stop>, usize) {
        let skewed_now = board.now.wrapping_add_signed(-i64::from(skew));
        let exit = (ops[first].handler)(self, &mut board.memory.bytes, &ops[first..], skewed_now);
        board.now = exit.now;
        (self.stop, ops.len() - exit.ops_left)
    }

    /// Hands the CPU back, and makes the queued writes.
    #[inline]
    pub fn end(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) {
        cpu.clone_from(&self.cpu);
        board.note_jump(cpu.pc);
        self.stop = None;
        self.writes.flush(board, reports);
    }

    /// Runs `ops[0]`, whose kind is `KIND`. Returns the skewed time after it, or else the exit if the
    /// op leaves the trace.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<const KIND: Kind>(
        &mut self,
        memory: &mut Memory,
        ops: &[Op],
        skewed_now: Cycle,
    ) -> ControlFlow<TraceExit, Cycle> {
        let op = &ops[0];
        // A refused instruction must leave no mark, so it is first tried on a copy of the CPU. The
        // optimiser removes all of that trial but its checks of addresses.
        let mut bus = ReplayBus::new(KIND, op, skewed_now, memory, &mut self.writes);
        execute::<KIND>(&mut self.cpu.clone(), op, &mut bus);
        if bus.stop == Some(Stop::Refused) {
            std::hint::cold_path();
            return Break(refuse(self, memory, ops, skewed_now));
        }
        bus = ReplayBus::new(KIND, op, skewed_now, memory, &mut self.writes);
        bus.is_trial = false;
        execute::<KIND>(&mut self.cpu, op, &mut bus);

        let ReplayBus { stop, skewed_now, .. } = bus;
        let address = match KIND {
            RTS if self.cpu.pc != op.operand => self.cpu.pc,
            // An indirect jump's op has no room for an expected target, so it always leaves the trace.
            JMP_I => self.cpu.pc,
            _ if is_branch(KIND) && self.cpu.pc != NOT_TAKEN => op.operand,
            // The op has made an urgent write. Every store to a register is three bytes long.
            _ if stop.is_some() => op.address + 3,
            _ => return Continue(skewed_now),
        };
        self.stop = stop;
        Break(self.leave(address, ops, skewed_now, op.skew_after))
    }

    #[inline(always)]
    fn leave(&mut self, address: u16, ops: &[Op], skewed_now: Cycle, skew: i8) -> TraceExit {
        self.cpu.pc = address;
        TraceExit { now: skewed_now.wrapping_add_signed(skew.into()), ops_left: ops.len() }
    }
}

/// An op knows where its branch goes, and needs to learn only whether the branch was taken. So the CPU
/// is given a branch whose offset byte lies at address 0. If the branch is not taken, the CPU is at
/// this address afterwards.
const NOT_TAKEN: u16 = 1;

/// Runs an op's instruction. The opcode must be a constant in this very function, or the compiler
/// would inline all 256 instructions into each handler.
#[inline(always)]
fn execute<const KIND: Kind>(cpu: &mut Cpu, op: &Op, bus: &mut ReplayBus) {
    cpu.pc = if is_branch(KIND) { 0 } else { op.address.wrapping_add(1) };
    cpu.execute(KIND as u8, bus);
}

/// The handler at the end of a trace.
pub(super) fn end(replay: &mut Replay, _: &mut Memory, ops: &[Op], skewed_now: Cycle) -> TraceExit {
    replay.leave(ops[0].address, ops, skewed_now, ops[0].skew_before)
}

/// The handler of an op that only the ordinary core can run.
#[inline(always)]
pub(super) fn refuse(
    replay: &mut Replay,
    memory: &mut Memory,
    ops: &[Op],
    skewed_now: Cycle,
) -> TraceExit {
    replay.stop = Some(Stop::Refused);
    end(replay, memory, ops, skewed_now)
}
