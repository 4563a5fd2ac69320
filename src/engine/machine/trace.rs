//! Runs the CPU quickly, by replaying traces of what it has run before.
//!
//! An interpreter spends most of its time on finding out what comes next: each opcode is a jump
//! that the host's processor must guess. But a sound driver takes the same few paths sixty times a
//! second. So once an address has been reached often, the next 32 instructions are recorded as the
//! [ordinary core](super::bus) runs them, through branches and calls. That straight line is a
//! *trace*. Replaying it needs no fetching or decoding, and [common sequences](sequences) of
//! instructions run as one. A branch becomes a check that it goes the way it went; if it does not,
//! the trace is left for the one that starts there. The op that left keeps a *link* to that trace,
//! which spares looking it up the next time.
//!
//! A trace is exact to the cycle, and gets there by keeping out of trouble:
//!
//! - It is entered only when it must finish before the next IRQ and the end of the run.
//! - An instruction that reads a register is handed to the ordinary core, and the trace goes on.
//! - Writes to registers are queued with their times. They are made at once if they could change
//!   the CPU's own course, as a bank switch does, and else when replaying stops.
//! - A DMC fetch halts the CPU on a read cycle, which only makes all that follows later. So a halt
//!   is booked after the fact, and only a write checks whether one is due before it.
//! - A trace stays within one bank and is filed under it. It is not used while any of its bytes may
//!   have been overwritten, and none is made of the console's RAM.
//!
//! Traces depend on nothing but the program, so they hold for every snapshot of the machine.

mod op;
mod replay;
mod replay_bus;
mod sequences;

use famiplay_apu::Cycle;
use famiplay_cpu::Cpu;

use self::op::Op;
use self::replay::{EntryPoint, Replay};
use self::replay_bus::Stop;
use super::board::Board;
use super::bus;
use super::driver::IDLE_LOOP;
use super::memory::{BANK_SIZE, Window};
use super::observer::Reports;

/// This also bounds the stack where a build does not turn the handlers' calls into jumps.
const MOST_INSTRUCTIONS: usize = 32;
/// Eight cycles for each instruction, and room for the halts among them.
const LONGEST_TRACE: Cycle = 9 * MOST_INSTRUCTIONS as Cycle;
/// Code that is reached less often than this is not worth recording.
const VISITS_BEFORE_RECORDING: u8 = 4;
/// 1 MiB. When they are used up, all traces are forgotten.
pub(super) const MOST_OPS: usize = 1 << 16;
/// An entry for each byte of four banks, so that no two addresses of an ordinary driver share one.
const TABLE_SIZE: usize = 4 * BANK_SIZE;

/// Every trace that has been recorded of one program.
pub(super) struct Traces {
    /// The traces, end to end.
    ops: Vec<Op>,
    /// Few addresses start a trace, so slots are made as needed. The first stays blank.
    slots: Vec<Slot>,
    /// For each [`table_index`], where in `slots` to look.
    table: Box<[u16; TABLE_SIZE]>,
    replay: Replay,
}

/// What is known of one address in one bank.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    address: u16,
    bank: u16,
    visits: u8,
    /// Where in `ops` the trace that starts here is.
    first_op: u16,
    /// The [lines](Window::line) that its code lies in. None while there is no trace.
    lines: u64,
}

impl Traces {
    pub fn new(reserved_ops: usize) -> Self {
        let mut slots = Vec::with_capacity(reserved_ops.min(TABLE_SIZE) + 1);
        slots.push(Slot::default());
        let table = vec![0; TABLE_SIZE].try_into().expect("the lengths agree");
        Self { ops: Vec::with_capacity(reserved_ops), slots, table, replay: Replay::new() }
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.ops.len()
    }

    /// Runs at least one instruction, and stops at `until`, in the idle loop or on a jam.
    pub fn run(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports, until: Cycle) {
        let mut next_op = None;
        loop {
            let horizon = until.min(board.calm_until()).saturating_sub(LONGEST_TRACE);
            if board.now >= horizon || cpu.is_interrupted() {
                bus::step(cpu, board, reports);
                next_op = None;
            } else if let Some(first) = next_op.or_else(|| self.find(cpu.pc, board)) {
                next_op = self.replay_from(first, cpu, board, reports, horizon);
            } else if self.count_visit(cpu.pc, board) >= VISITS_BEFORE_RECORDING {
                self.record(cpu, board, reports);
            } else {
                bus::step(cpu, board, reports);
            }
            if board.now >= until || cpu.pc == IDLE_LOOP || cpu.is_jammed() {
                return;
            }
        }
    }

    /// The trace that starts at `address`.
    #[inline(always)]
    fn find(&self, address: u16, board: &Board) -> Option<EntryPoint> {
        let window = board.memory.window(address);
        let slot = &self.slots[usize::from(self.table[table_index(address, window)])];
        let is_recorded = (slot.address, slot.bank) == (address, window.bank) && slot.lines != 0;
        (is_recorded && slot.lines & window.altered_lines == 0).then_some((slot.first_op.into(), 0))
    }

    /// The trace that goes on from where the op `last` has left its own.
    ///
    /// [`find`](Self::find) waits for three loads in a row, each likely to miss the cache. A link is
    /// only a guess, but the host can run ahead on it while the trace's header is being checked.
    #[inline(always)]
    fn follow(&mut self, last: usize, board: &Board) -> Option<EntryPoint> {
        let (address, link) = (self.replay.pc(), usize::from(self.ops[last].link));
        let window = board.memory.window(address);
        if let Some(header) = self.ops.get(link.wrapping_sub(1))
            && (header.address, header.operand) == (address, window.bank)
            && window.altered_lines == 0
        {
            return Some((link, 0));
        }
        let found = self.find(address, board)?;
        self.ops[last].link = found.0 as u16;
        Some(found)
    }

    /// Replays trace after trace. Returns the op to go on with, if it stopped inside one.
    fn replay_from(
        &mut self,
        first: EntryPoint,
        cpu: &mut Cpu,
        board: &mut Board,
        reports: &mut Reports,
        horizon: Cycle,
    ) -> Option<EntryPoint> {
        let began = board.now;
        self.replay.begin(cpu, board);
        let limit = horizon.min(board.sound.halt_at());
        let mut next = Some(first);
        let mut stopped = None;
        while let Some(first) = next {
            let (stop, last) = self.replay.run(&self.ops, first, board);
            stopped = stop.map(|stop| (stop, last));
            let goes_on = stopped.is_none() && board.now < limit;
            next = if goes_on { self.follow(last, board) } else { None };
        }
        let window = stopped.map(|(_, op)| board.memory.window(self.ops[op].address));
        self.replay.end(cpu, board, reports);
        let was_halted = book_halts(began, board, reports);

        let (stop, op) = stopped?;
        match stop {
            // The halt may have been all that was in the way.
            Stop::Refused if was_halted => return Some((op, self.ops[op].skew_before)),
            Stop::Refused => bus::step(cpu, board, reports),
            Stop::UrgentWrite => {}
        }
        let is_intact = window == Some(board.memory.window(self.ops[op].address));
        let next = &self.ops[op + 1];
        (is_intact && cpu.pc == next.address).then_some((op + 1, next.skew_before))
    }

    fn count_visit(&mut self, address: u16, board: &Board) -> u8 {
        let window = board.memory.window(address);
        if intact_lines(address, window).is_none() {
            return 0;
        }
        let slot = self.slot(address, window);
        if (slot.address, slot.bank) != (address, window.bank) {
            *slot = Slot { address, bank: window.bank, ..Slot::default() };
        }
        slot.visits += 1;
        slot.visits
    }

    /// The slot that an address has, or shares with the same place in other banks.
    fn slot(&mut self, address: u16, window: Window) -> &mut Slot {
        let place = &mut self.table[table_index(address, window)];
        if *place == 0 {
            *place = self.slots.len() as u16;
            self.slots.push(Slot::default());
        }
        &mut self.slots[usize::from(*place)]
    }

    /// Runs the ordinary core, and keeps what it ran as the trace that starts here.
    #[inline(never)]
    fn record(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) {
        // A trace also has a header and an end.
        if self.ops.len() + MOST_INSTRUCTIONS + 2 > MOST_OPS {
            self.ops.clear();
            self.slots.fill(Slot::default());
        }
        let (start, window) = (cpu.pc, board.memory.window(cpu.pc));
        self.ops.push(Op::header(start, window.bank));
        let first_op = self.ops.len();
        let (mut lines, mut skew, mut kinds) = (0, 0, [0; MOST_INSTRUCTIONS]);
        for _ in 0..MOST_INSTRUCTIONS {
            let address = cpu.pc;
            let is_same_bank = (address ^ start) < BANK_SIZE as u16
                && board.memory.window(start) == window
                && !(cpu.is_interrupted() || cpu.is_jammed());
            let Some(own_lines) = intact_lines(address, window).filter(|_| is_same_bank) else {
                break;
            };
            lines |= own_lines;
            let code = [0, 1, 2].map(|offset| board.memory.bytes[usize::from(address + offset)]);
            bus::step(cpu, board, reports);
            if let Some((kind, op)) = Op::decode(address, code, cpu.pc, &mut skew) {
                kinds[self.ops.len() - first_op] = kind;
                self.ops.push(op);
                // Replay always leaves at an indirect jump.
                if kind == sequences::JMP_I {
                    break;
                }
            }
        }
        let kinds = &kinds[..self.ops.len() - first_op];
        for (index, op) in self.ops[first_op..].iter_mut().enumerate() {
            op.handler = sequences::handler_for(&kinds[index..]);
        }
        self.ops.push(Op::end(cpu.pc, skew));
        *self.slot(start, window) =
            Slot { address: start, bank: window.bank, visits: 0, first_op: first_op as u16, lines };
    }
}

/// Adds the DMC's halts to a stretch in which no write came after one was due. Says if there was any.
fn book_halts(mut next_read: Cycle, board: &mut Board, reports: &mut Reports) -> bool {
    let unhalted = board.now;
    while let halt_at = board.sound.halt_at().max(next_read)
        && halt_at < board.now
    {
        let lost = board.halt(halt_at, reports);
        (board.now, next_read) = (board.now + lost, halt_at + lost + 1);
    }
    board.now > unhalted
}

fn table_index(address: u16, window: Window) -> usize {
    (usize::from(window.bank) * BANK_SIZE + usize::from(address) % BANK_SIZE) % TABLE_SIZE
}

/// The lines of an instruction at `address`, if it is sure to be the bank's own. One at the very end
/// may run into the next bank, or into a vector that can be written.
fn intact_lines(address: u16, window: Window) -> Option<u64> {
    let lines = Window::line(address) | Window::line(address.wrapping_add(2));
    let is_inside = usize::from(address) % BANK_SIZE < BANK_SIZE - 4;
    (is_inside && lines & window.altered_lines == 0).then_some(lines)
}
