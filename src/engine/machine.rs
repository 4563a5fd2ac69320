//! A console that runs one song.

mod board;
mod bus;
mod dmc_start;
mod driver;
mod foresight;
mod irq_timer;
mod memory;
mod observer;
mod play_clock;
mod silence;
#[cfg(test)]
mod tests;
mod trace;
mod vblank;

use famiplay_apu::{BLOCK_CYCLES, Cycle, Detail, Recording, Setup};
use famiplay_cpu::Cpu;

use self::board::Board;
pub(super) use self::board::player_writes;
pub(super) use self::dmc_start::hardware_for;
use self::driver::{Driver, Next};
use self::observer::Reports;
pub(super) use self::observer::{Chips, Observer, Ram};
pub use self::silence::Silence;
use self::trace::{MOST_OPS, Traces};
use super::{Channel, Options};
use crate::format::{Program, Song};

/// Plain data with the program shared, so a clone is a snapshot.
#[derive(Debug, Clone)]
pub(super) struct Machine {
    cpu: Cpu,
    driver: Driver,
    board: Board,
    /// The cycles in which the tune's code has run.
    busy_cycles: u64,
}

/// What a machine runs in, and is no part of its state. It serves any snapshot of one program.
pub(super) struct Workspace {
    /// What the chips did in the last block.
    pub recording: Recording,
    traces: Traces,
}

impl Workspace {
    /// With room for all that may come, so that running never allocates.
    pub fn new(setup: &Setup) -> Self {
        Self { recording: Recording::new(setup), traces: Traces::new(MOST_OPS) }
    }

    /// Takes memory only as it needs it, which for seeking and scanning is little.
    pub fn growing(setup: &Setup) -> Self {
        Self { recording: Recording::soundless(setup), traces: Traces::new(0) }
    }
}

impl Machine {
    /// A fresh machine, about to call INIT.
    pub fn new(program: &Program, song: Song, options: &Options, setup: &Setup) -> Box<Self> {
        let program = &super::setup::program(program, options);
        let region = super::setup::region(program, options);
        Box::new(Self {
            cpu: Cpu::new(driver::IDLE_LOOP),
            driver: Driver::new(program, song, region, setup.region, options.speed),
            board: Board::new(program, setup, &options.quirks),
            busy_cycles: 0,
        })
    }

    pub fn now(&self) -> Cycle {
        self.board.now
    }

    pub fn busy_cycles(&self) -> u64 {
        self.busy_cycles
    }

    /// The address of the jam opcode that stopped the CPU.
    pub fn jammed_at(&self) -> Option<u16> {
        self.cpu.is_jammed().then_some(self.cpu.pc)
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.driver.set_speed(speed);
    }

    /// The chips between two blocks, when all have caught up.
    pub fn chips<'a>(&'a self, workspace: &'a Workspace) -> Chips<'a> {
        Chips {
            sound: &self.board.sound,
            memory: &self.board.memory.bytes,
            recording: &workspace.recording,
        }
    }

    pub fn stored_wave(&self, channel: Channel) -> Option<Vec<u8>> {
        self.board.sound.stored_wave(channel.0, &self.board.memory.bytes)
    }

    /// Runs one block. Where blocks end depends on nothing but the tune.
    pub fn run_block(&mut self, detail: Detail, workspace: &mut Workspace) {
        self.run_traces(detail, BLOCK_CYCLES, workspace, None);
    }

    /// Runs one block without sound, for `observer` to follow.
    pub fn observe_block(&mut self, workspace: &mut Workspace, observer: &mut dyn Observer) {
        self.observe_cycles(BLOCK_CYCLES, workspace, observer);
    }

    /// As [`observe_block`](Self::observe_block), for a block that may be shorter than usual.
    pub fn observe_cycles(
        &mut self,
        cycles: Cycle,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) {
        self.run_traces(Detail::Outline, cycles, workspace, Some(observer));
    }

    fn run_traces<'a>(
        &mut self,
        detail: Detail,
        cycles: Cycle,
        Workspace { recording, traces }: &'a mut Workspace,
        observer: Option<&'a mut dyn Observer>,
    ) {
        self.run_into(
            detail,
            cycles,
            &mut Reports { recording, observer },
            |cpu, board, reports, until| {
                traces.run(cpu, board, reports, until);
            },
        );
    }

    /// The tests pass another `run_cpu`, to hold the traces against.
    fn run_into(
        &mut self,
        detail: Detail,
        cycles: Cycle,
        reports: &mut Reports,
        mut run_cpu: impl FnMut(&mut Cpu, &mut Board, &mut Reports, Cycle),
    ) {
        reports.recording.begin_block(self.now(), detail);
        let end = self.now() + cycles;
        while self.now() < end {
            match self.driver.next(&mut self.cpu, &mut self.board, reports) {
                Next::RunUntil(until) => {
                    let start = self.now();
                    run_cpu(&mut self.cpu, &mut self.board, reports, until.min(end));
                    self.busy_cycles += self.now() - start;
                }
                Next::SleepUntil(until) => {
                    self.board.sleep(until.min(end), reports);
                    // A call that began this late might be cut by the block's end, near which no
                    // trace can run. So it is left to the next block.
                    if self.now() >= end - cycles / 4 {
                        break;
                    }
                }
            }
        }
        self.board.end_block(reports);
    }
}
