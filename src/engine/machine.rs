//! A console that runs one song.

mod board;
mod bus;
mod driver;
mod irq_timer;
mod memory;
mod play_clock;
#[cfg(test)]
mod tests;

use famiplay_apu::{Activity, BLOCK_CYCLES, Cycle, Detail, Recording, Setup};
use famiplay_cpu::Cpu;

use self::board::Board;
pub(super) use self::board::Outputs;
use self::driver::{Driver, Next};
use super::{Channel, Options, Quirk, wiring};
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

impl Machine {
    /// A fresh machine, about to call INIT.
    pub fn new(program: &Program, song: Song, options: &Options, setup: &Setup) -> Box<Self> {
        let region = wiring::region(program, options);
        Box::new(Self {
            cpu: Cpu::new(driver::IDLE_LOOP),
            driver: Driver::new(program, song, region, setup.region, options.speed),
            board: Board::new(program, setup, options.quirks.contains(&Quirk::PresetSweep)),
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

    pub fn activity(&self, channel: Channel, recording: &Recording) -> Activity {
        self.board.sound.activity(channel.0, recording)
    }

    /// Runs one block. Where blocks end depends on nothing but the tune.
    pub fn run_block(&mut self, detail: Detail, outputs: &mut Outputs) {
        outputs.recording.begin_block(self.now(), detail);
        let end = self.now() + BLOCK_CYCLES;
        while self.now() < end {
            match self.driver.next(&mut self.cpu, &mut self.board, outputs) {
                Next::RunUntil(until) => {
                    let start = self.now();
                    bus::run(&mut self.cpu, &mut self.board, outputs, until.min(end));
                    self.busy_cycles += self.now() - start;
                }
                Next::SleepUntil(until) => self.board.sleep(until.min(end), outputs),
            }
        }
        self.board.end_block(outputs);
    }
}
