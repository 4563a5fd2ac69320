//! The player's side of the contract: when INIT and PLAY are called, and with what.
//!
//! The driver is not 6502 code, so a tune cannot damage it. A call returns to an idle loop in
//! unmapped space, and while the CPU is there the clock jumps from event to event.

use famiplay_apu::{self as apu, BLOCK_CYCLES, Cycle, NEVER, Recording};
use famiplay_cpu::Cpu;

use super::board::Board;
use super::foresight::{Spin, spin};
use super::observer::Reports;
use super::play_clock::PlayClock;
use crate::format::{Nsf2Features, Program, Region, Song};

pub(super) const IDLE_LOOP: u16 = 0x4100;
/// `JMP IDLE_LOOP`, which runs only to take an IRQ.
pub(super) const IDLE_CODE: [u8; 3] = [0x4C, IDLE_LOOP as u8, (IDLE_LOOP >> 8) as u8];

pub(super) const INTERRUPT_DISABLE: u8 = 0x04;
const JSR_CYCLES: Cycle = 6;
/// An NMI wrapper saves the return address, the status and three registers, and restores them.
const NMI_STACK_BYTES: u8 = 6;
const NMI_ENTRY_CYCLES: Cycle = 20;
const NMI_EXIT_CYCLES: Cycle = 22;
/// How often to check whether an INIT that has not returned is spinning. A block ends between any two
/// checks, so at the second it is known whether INIT had made a sound by the first.
const CYCLES_BETWEEN_CHECKS: Cycle = BLOCK_CYCLES + Recording::OVERRUN_CYCLES;

/// What the CPU is to do now.
pub(super) enum Next {
    RunUntil(Cycle),
    SleepUntil(Cycle),
}

#[derive(Debug, Clone)]
enum Stage {
    PowerOn,
    /// PLAY waits for this call to return, unless it is found to be waiting itself at `check_at`.
    Init {
        check_at: Cycle,
        was_spinning: bool,
    },
    /// PLAY is called on each tick, or as soon after it as the CPU is idle.
    Calling,
    /// An INIT that does not return runs, and each tick interrupts it.
    Background,
    /// That INIT can do nothing until the next tick, so the CPU need not run.
    Waiting,
    /// PLAY has interrupted this state of the CPU.
    Nmi(Cpu),
}

#[derive(Debug, Clone)]
pub(super) struct Driver {
    stage: Stage,
    clock: PlayClock,
    init_address: u16,
    play_address: u16,
    features: Nsf2Features,
    song: Song,
    /// X at INIT.
    region_code: u8,
    /// When INIT returned, or began to wait for PLAY.
    pub init_ended_at: Option<Cycle>,
}

impl Driver {
    pub fn new(
        program: &Program,
        song: Song,
        region: Region,
        console: apu::Region,
        speed: f64,
    ) -> Self {
        Self {
            stage: Stage::PowerOn,
            clock: PlayClock::new(program.play_periods[region as usize], console, speed),
            init_address: program.init_address,
            play_address: program.play_address,
            features: program.features,
            song,
            init_ended_at: None,
            region_code: match region {
                Region::Pal => 1,
                Region::Dendy if program.regions.contains(&Region::Dendy) => 2,
                // A file that knows nothing of the Dendy is in tune with its NTSC tables.
                Region::Ntsc | Region::Dendy => 0,
            },
        }
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.clock.set_speed(speed);
    }

    /// Makes any call that is due.
    pub fn next(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) -> Next {
        if cpu.is_jammed() {
            return Next::SleepUntil(NEVER);
        }
        let idle = cpu.pc == IDLE_LOOP && !cpu.is_interrupted();
        let tick = if self.features.suppressed_play { NEVER } else { self.clock.next_tick() };
        match &self.stage {
            Stage::PowerOn => {
                cpu.s = 0xFF;
                let y = if self.features.non_returning_init { 0x80 } else { 0 };
                self.call_init(cpu, board, reports, y);
                self.stage = Stage::Init { check_at: CYCLES_BETWEEN_CHECKS, was_spinning: false };
            }
            Stage::Init { .. } if idle => {
                self.end_init(board);
                self.stage = Stage::Calling;
                if self.features.non_returning_init {
                    self.clock.pass(board.now);
                    self.call_init(cpu, board, reports, 0x81);
                    self.stage = Stage::Background;
                }
            }
            &Stage::Init { check_at, .. } if board.now < check_at => {
                return Next::RunUntil(check_at);
            }
            &Stage::Init { check_at, was_spinning } => {
                self.check_init(spin(cpu, board), was_spinning, check_at, board);
            }
            Stage::Background if idle && !self.features.non_returning_init => {
                self.stage = Stage::Calling;
            }
            Stage::Calling if idle && tick <= board.now => self.call_play(cpu, board, reports),
            Stage::Background | Stage::Waiting if tick <= board.now => {
                self.stage = Stage::Nmi(cpu.clone());
                cpu.s = cpu.s.wrapping_sub(NMI_STACK_BYTES);
                cpu.set_status(cpu.status() | INTERRUPT_DISABLE);
                board.now += NMI_ENTRY_CYCLES;
                self.call_play(cpu, board, reports);
            }
            Stage::Nmi(interrupted) if idle => {
                cpu.clone_from(interrupted);
                cpu.restart_at(cpu.pc);
                board.note_jump(cpu.pc);
                board.now += NMI_EXIT_CYCLES;
                // A tick during PLAY is lost.
                self.clock.pass(board.now);
                let may_rest = !self.features.non_returning_init && spin(cpu, board).is_some();
                self.stage = if may_rest { Stage::Waiting } else { Stage::Background };
            }
            Stage::Calling | Stage::Background if idle => {
                let irq_at =
                    if cpu.status() & INTERRUPT_DISABLE == 0 { board.irq_at() } else { NEVER };
                if irq_at > board.now {
                    return Next::SleepUntil(tick.min(irq_at));
                }
                return Next::RunUntil(board.now);
            }
            Stage::Background => return Next::RunUntil(tick),
            Stage::Waiting => return Next::SleepUntil(tick),
            Stage::Calling | Stage::Nmi(_) => return Next::RunUntil(NEVER),
        }
        // The stage has changed: look again.
        Next::SleepUntil(board.now)
    }

    /// Whether the tune has yet to return from an INIT that should return.
    pub fn is_in_init(&self) -> bool {
        match self.stage {
            Stage::PowerOn | Stage::Init { .. } => true,
            Stage::Calling => false,
            _ => !self.features.non_returning_init,
        }
    }

    /// Lets PLAY interrupt an INIT that can only be waiting for it.
    ///
    /// A game's main loop often waits for the NMI to change a byte of RAM, or leaves all the work to
    /// the NMI, and some rips keep that loop at the end of INIT. But an INIT that has played by itself
    /// and then parked the CPU is finished, and a non-returning INIT's first call is bound to return.
    fn check_init(
        &mut self,
        spin: Option<Spin>,
        was_spinning: bool,
        now: Cycle,
        board: &mut Board,
    ) {
        let waits = spin == Some(Spin::Polling) || (spin.is_some() && !board.has_sounded);
        if waits && was_spinning && !self.features.non_returning_init {
            self.end_init(board);
            self.stage = Stage::Waiting;
        } else {
            let check_at = now + CYCLES_BETWEEN_CHECKS;
            self.stage = Stage::Init { check_at, was_spinning: spin.is_some() };
        }
    }

    fn end_init(&mut self, board: &mut Board) {
        self.init_ended_at = Some(board.now);
        board.held_dmc_level = None;
        self.clock.start(board.now);
    }

    fn call_init(&self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports, y: u8) {
        reports.tell(board, |observer, _| observer.init_called(board.now, self.song.index()));
        (cpu.a, cpu.x, cpu.y) = (self.song.index(), self.region_code, y);
        call(cpu, board, self.init_address);
    }

    fn call_play(&mut self, cpu: &mut Cpu, board: &mut Board, reports: &mut Reports) {
        reports.tell(board, |observer, chips| {
            // Interrupted code has state of its own, in the CPU. An INIT that waits for PLAY takes
            // its orders from the RAM.
            let is_alone = !self.features.irq && !self.features.non_returning_init;
            observer.play_called(board.now, board.memory.ram().filter(|_| is_alone), chips);
        });
        self.clock.pass(board.now);
        call(cpu, board, self.play_address);
    }
}

/// A `JSR` from just before the idle loop.
fn call(cpu: &mut Cpu, board: &mut Board, address: u16) {
    for byte in (IDLE_LOOP - 1).to_be_bytes() {
        board.memory.bytes[0x100 + usize::from(cpu.s)] = byte;
        cpu.s = cpu.s.wrapping_sub(1);
    }
    cpu.restart_at(address);
    board.note_jump(address);
    board.now += JSR_CYCLES;
}
