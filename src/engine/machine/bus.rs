//! The CPU on the board's bus.
//!
//! The board knows when it will next interrupt or halt the CPU. Until shortly before then, the bus
//! is compiled without those checks.

use famiplay_apu::Cycle;
use famiplay_cpu::{Bus, Cpu};

use super::board::Board;
use super::driver::IDLE_LOOP;
use super::memory::{DECODED, RAM_SIZE};
use super::observer::Reports;

const LONGEST_INSTRUCTION: Cycle = 8;

/// Runs at least one instruction, and stops at `until`, in the idle loop, or sooner.
pub(super) fn run(cpu: &mut Cpu, board: &mut Board, reports: &mut Reports, until: Cycle) {
    let is_calm = board.now + LONGEST_INSTRUCTION < board.calm_until() && !cpu.is_interrupted();
    if !is_calm || DECODED.contains(&cpu.pc) {
        return run_on::<true>(cpu, board, reports, until);
    }
    run_on::<false>(cpu, board, reports, until);
    // The calm bus fetches code straight from the array, and meets a jam where there is no memory,
    // as in the idle loop. That fetch did not happen.
    if cpu.is_jammed() && DECODED.contains(&cpu.pc) {
        cpu.restart_at(cpu.pc);
        board.now -= 1;
    }
}

#[inline(never)]
pub(super) fn run_on<const WATCHFUL: bool>(
    cpu: &mut Cpu,
    board: &mut Board,
    reports: &mut Reports,
    until: Cycle,
) {
    // Local copies can live in registers.
    let mut local = cpu.clone();
    let mut bus = BoardBus::<WATCHFUL> {
        left: until as i64 - board.now as i64,
        until,
        irq_at: 0,
        board,
        reports,
    };
    bus.look_ahead();
    loop {
        local.step(&mut bus);
        if bus.left <= 0 || (WATCHFUL && local.pc == IDLE_LOOP) {
            break;
        }
    }
    bus.board.now = bus.now();
    *cpu = local;
}

struct BoardBus<'a, 'b, const WATCHFUL: bool> {
    board: &'a mut Board,
    reports: &'a mut Reports<'b>,
    /// The run ends with the instruction that reaches this cycle.
    until: Cycle,
    /// The clock, as a count down to `until`.
    left: i64,
    irq_at: Cycle,
}

impl<const WATCHFUL: bool> BoardBus<'_, '_, WATCHFUL> {
    #[inline(always)]
    fn now(&self) -> Cycle {
        self.until.wrapping_sub(self.left as u64)
    }

    /// Spends a cycle, and returns its time.
    #[inline(always)]
    fn tick(&mut self) -> Cycle {
        self.left -= 1;
        self.now() - 1
    }

    /// Ends the run as soon as the other kind of bus is called for.
    #[inline(always)]
    fn look_ahead(&mut self) {
        let calm_until = self.board.calm_until().saturating_sub(LONGEST_INSTRUCTION);
        if WATCHFUL {
            self.irq_at = self.board.irq_at();
        }
        let until = match WATCHFUL {
            true if self.now() < calm_until => 0,
            true => self.until,
            false => self.until.min(calm_until),
        };
        self.left -= (self.until - until) as i64;
        self.until = until;
    }

    // The watchful bus runs little, so it calls its accesses: copies of them in every
    // instruction would make it six times the size.
    #[inline(never)]
    fn call_read(&mut self, address: u16) -> u8 {
        self.inline_read(address)
    }

    #[inline(never)]
    fn call_write(&mut self, address: u16, value: u8) {
        self.inline_write(address, value);
    }

    #[inline(always)]
    fn inline_read(&mut self, address: u16) -> u8 {
        if WATCHFUL && self.now() >= self.board.sound.halt_at() {
            self.left -= self.board.halt(self.now(), self.reports) as i64;
            self.look_ahead();
        }
        let now = self.tick();
        if DECODED.contains(&address) {
            std::hint::cold_path();
            let value = self.board.read(now, address, self.reports);
            // A read can only clear an interrupt, so a calm bus stays calm.
            if WATCHFUL {
                self.look_ahead();
            }
            return value;
        }
        let value = self.board.memory.bytes[usize::from(address)];
        if WATCHFUL && self.board.sound.overhears_reads() {
            self.board.sound.overhear(now, address, value, self.reports.recording);
        }
        value
    }

    #[inline(always)]
    fn inline_write(&mut self, address: u16, value: u8) {
        let now = self.tick();
        if address < RAM_SIZE {
            self.board.memory.bytes[usize::from(address)] = value;
        } else {
            std::hint::cold_path();
            self.board.write(now, address, value, self.reports);
            self.look_ahead();
        }
    }
}

impl<const WATCHFUL: bool> Bus for BoardBus<'_, '_, WATCHFUL> {
    const INTERRUPTS: bool = WATCHFUL;

    #[inline(always)]
    fn read_code(&mut self, address: u16) -> u8 {
        if WATCHFUL {
            return self.read(address);
        }
        self.tick();
        self.board.memory.bytes[usize::from(address)]
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        if WATCHFUL { self.call_read(address) } else { self.inline_read(address) }
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        if WATCHFUL { self.call_write(address, value) } else { self.inline_write(address, value) }
    }

    #[inline(always)]
    fn jam(&mut self) {
        (self.until, self.left) = (self.now(), 0);
    }

    #[inline(always)]
    fn irq(&self) -> bool {
        self.irq_at < self.now()
    }
}
