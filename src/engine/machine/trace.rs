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
//! A trace is exact to the cycle, because it leaves every hard case to the ordinary core:
//!
//! - A trace is entered only if it is sure to finish before the next IRQ and the end of the run.
//! - An instruction that reads a register is *refused*: the ordinary core runs that instruction, and
//!   then the trace goes on. So is a read of [open bus](super::board), which traces need not follow.
//! - Writes to registers are queued with their times, and made when replaying stops. A write that
//!   could change what the CPU does next, such as a bank switch, stops replaying at once.
//! - A DMC fetch halts the CPU on a read cycle, and only delays what follows. So the halts are added
//!   to the clock afterwards. A write needs its true time, and is refused if a halt is due before it.
//! - A trace stays within one bank, and is looked up by its address and that bank. It is not used
//!   while any of its bytes may have been overwritten. Code in the console's RAM gets no traces.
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
use super::memory::{BANK_SIZE, DECODED, Window};
use super::observer::Reports;

/// The length of a trace. It also bounds the depth of the stack, in a build that does not turn the
/// handlers' calls into jumps.
const MOST_INSTRUCTIONS: usize = 32;
/// No trace takes more cycles than this. An instruction takes up to eight, and the ninth leaves room
/// for the DMC's halts.
const LONGEST_TRACE: Cycle = 9 * MOST_INSTRUCTIONS as Cycle;
/// Code that is reached less often than this is not worth recording.
const VISITS_BEFORE_RECORDING: u8 = 4;
/// This many ops take 1 MiB. When there is no room for another trace, all traces are forgotten.
pub(super) const MOST_OPS: usize = 1 << 16;
/// The table has a place for each byte of four banks, so that no two addresses of an ordinary driver
/// share a place.
const TABLE_SIZE: usize = 4 * BANK_SIZE;

/// Every trace that has been recorded of one program.
pub(super) struct Traces {
    /// The traces, end to end.
    ops: Vec<Op>,
    /// Few addresses start a trace, so slots are made as needed. Slot 0 stays blank, and stands for
    /// every address that has no slot yet.
    slots: Vec<Slot>,
    /// For each [`table_index`], an index into `slots`.
    table: Box<[u16; TABLE_SIZE]>,
    replay: Replay,
}

/// What is known of one address in one bank.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    address: u16,
    bank: u16,
    visits: u8,
    /// The index in `ops` of the first op of the trace that starts at this address.
    first_op: u16,
    /// The [lines](Window::line) that the trace's code lies in, or 0 while there is no trace.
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
            let last_start = until.min(board.calm_until()).saturating_sub(LONGEST_TRACE);
            if board.now >= last_start || cpu.is_interrupted() {
                bus::step(cpu, board, reports);
                next_op = None;
            } else if let Some(first) = next_op.or_else(|| self.find(cpu.pc, board)) {
                next_op = self.replay_from(first, cpu, board, reports, last_start);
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

    /// Returns the trace that starts at `address`, if there is one and its code is unchanged.
    #[inline(always)]
    fn find(&self, address: u16, board: &Board) -> Option<EntryPoint> {
        let window = board.memory.window(address);
        let slot = &self.slots[usize::from(self.table[table_index(address, window)])];
        let is_recorded = (slot.address, slot.bank) == (address, window.bank) && slot.lines != 0;
        (is_recorded && slot.lines & window.altered_lines == 0).then_some((slot.first_op.into(), 0))
    }

    /// Returns the trace that starts where the CPU is, now that the op `last` has left its trace.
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

    /// Replays trace after trace, until an op needs the board, no trace follows, a halt is due or the
    /// time is `last_start`. If replaying stopped inside a trace, returns the op to go on with.
    fn replay_from(
        &mut self,
        first: EntryPoint,
        cpu: &mut Cpu,
        board: &mut Board,
        reports: &mut Reports,
        last_start: Cycle,
    ) -> Option<EntryPoint> {
        let began = board.now;
        self.replay.begin(cpu, board);
        let limit = last_start.min(board.sound.halt_at());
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
        let was_halted = add_halts(began, board, reports);

        let (stop, op) = stopped?;
        match stop {
            // A write may have been refused only because a halt was due, so the op is tried again.
            Stop::Refused if was_halted => return Some((op, self.ops[op].skew_before)),
            Stop::Refused => bus::step(cpu, board, reports),
            Stop::UrgentWrite => {}
        }
        // The trace goes on unless the op has switched or rewritten its bank, or has jumped elsewhere.
        let is_intact = window == Some(board.memory.window(self.ops[op].address));
        let next = &self.ops[op + 1];
        (is_intact && cpu.pc == next.address).then_some((op + 1, next.skew_before))
    }

    /// Returns how often `address` has been reached, or 0 if no trace can start there.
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

    /// Returns the slot for `address`, and makes one if need be. Banks that are four apart share slots.
    fn slot(&mut self, address: u16, window: Window) -> &mut Slot {
        let place = &mut self.table[table_index(address, window)];
        if *place == 0 {
            *place = self.slots.len() as u16;
            self.slots.push(Slot::default());
        }
        &mut self.slots[usize::from(*place)]
    }

    /// Runs the ordinary core, and keeps what it ran as the trace that starts at the CPU's address.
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
        let mut lines = 0;
        let mut skew = 0;
        let mut kinds = [0; MOST_INSTRUCTIONS];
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

/// Adds to the clock the DMC's halts that fell due since the cycle `next_read`, and returns whether
/// there were any. Replay refuses a write once a halt is due, so each halt fell on a read cycle.
fn add_halts(mut next_read: Cycle, board: &mut Board, reports: &mut Reports) -> bool {
    let unhalted = board.now;
    while let halt_at = board.sound.halt_at().max(next_read)
        && halt_at < board.now
    {
        let lost = board.halt(halt_at, reports);
        board.now += lost;
        next_read = halt_at + lost + 1;
    }
    board.now > unhalted
}

fn table_index(address: u16, window: Window) -> usize {
    (usize::from(window.bank) * BANK_SIZE + usize::from(address) % BANK_SIZE) % TABLE_SIZE
}

/// Returns the lines that an instruction at `address` lies in, if its bytes are sure to be those of
/// the bank. An instruction at the very end of a bank is not: it may run into the next bank, or into
/// the IRQ vector, which can be written.
///
/// Code within a branch's reach of the decoded addresses is left out too. A branch into them would
/// read open bus, and unlike a jump does not leave its target there.
fn intact_lines(address: u16, window: Window) -> Option<u64> {
    let lines = Window::line(address) | Window::line(address.wrapping_add(2));
    let is_inside =
        usize::from(address) % BANK_SIZE < BANK_SIZE - 4 && address >= DECODED.end + 0x80;
    (is_inside && lines & window.altered_lines == 0).then_some(lines)
}
