//! Everything on the CPU's bus, and the clock.

use famiplay_apu::{Cycle, NEVER, Recording, Setup, Sound};

use super::dmc_start::DMC_LEVEL;
use super::driver::{IDLE_CODE, IDLE_LOOP};
use super::irq_timer::IrqTimer;
use super::memory::{AddressSpace, DECODED, RAM_SIZE};
use super::observer::Reports;
use super::silence::MissingHardware;
use super::vblank::VblankFlag;
use crate::format::Program;

#[derive(Debug, Clone)]
pub(super) struct Board {
    pub now: Cycle,
    pub memory: AddressSpace,
    pub sound: Sound,
    /// Present if the file allows IRQs. Without it no IRQ reaches the CPU.
    irq_timer: Option<IrqTimer>,
    vblank: VblankFlag,
    /// The level that INIT will leave in the DMC, which stays in place while INIT runs.
    pub held_dmc_level: Option<u8>,
    pub missing: MissingHardware,
}

impl Board {
    /// The state in which INIT finds the machine.
    pub fn new(program: &Program, setup: &Setup, preset_sweep: bool) -> Self {
        let mut board = Self {
            now: 0,
            memory: AddressSpace::new(program),
            sound: Sound::new(setup),
            irq_timer: program.features.irq.then(IrqTimer::new),
            vblank: VblankFlag::new(setup.region),
            held_dmc_level: setup.dmc_level,
            missing: MissingHardware::default(),
        };
        let sweep = if preset_sweep { 0x08 } else { 0x00 };
        let mut recording = Recording::soundless(&Setup::default());
        recording.begin_block(0, famiplay_apu::Detail::State);
        // Several games never enable the channels themselves.
        for (address, value) in [(0x4001, sweep), (0x4005, sweep), (0x4015, 0x0F), (0x4017, 0x40)] {
            board.sound.write(0, address, value, &board.memory.bytes, &mut recording);
        }
        board
    }

    pub fn allows_irqs(&self) -> bool {
        self.irq_timer.is_some()
    }

    /// The cycle during which the IRQ line is asserted, unless a register is accessed first.
    #[inline]
    pub fn irq_at(&self) -> Cycle {
        self.irq_timer.as_ref().map_or(NEVER, |timer| timer.irq_at().min(self.sound.irq_at()))
    }

    /// Up to this cycle no IRQ comes, and no chip listens to reads of memory.
    #[inline]
    pub fn calm_until(&self) -> Cycle {
        if self.sound.overhears_reads() { 0 } else { self.irq_at() }
    }

    pub fn read(&mut self, now: Cycle, address: u16, reports: &mut Reports) -> u8 {
        match (address, &mut self.irq_timer) {
            _ if !DECODED.contains(&address) => {
                let value = self.memory.bytes[usize::from(address)];
                self.sound.overhear(now, address, value, reports.recording);
                value
            }
            (0x401B..=0x401D, Some(timer)) => timer.read(now, address),
            _ if let Some(&code) = IDLE_CODE.get(usize::from(address.wrapping_sub(IDLE_LOOP))) => {
                code
            }
            _ => {
                let answer = if VblankFlag::is_at(address) {
                    Some(self.vblank.read(now))
                } else {
                    self.sound.read(now, address, &self.memory.bytes, reports.recording)
                };
                let Some(value) = answer else { return self.memory.read(address) };
                reports.tell(&self.sound, |observer, chips| {
                    observer.register_read(now, address, value, chips);
                });
                value
            }
        }
    }

    #[inline]
    pub fn write(&mut self, now: Cycle, address: u16, value: u8, reports: &mut Reports) {
        if address < RAM_SIZE {
            self.memory.bytes[usize::from(address)] = value;
            return;
        }
        let value = self.held_dmc_level.filter(|_| address == DMC_LEVEL).unwrap_or(value);
        if self.sound.write(now, address, value, &self.memory.bytes, reports.recording) {
            reports.tell(&self.sound, |observer, chips| {
                observer.register_written(now, address, value, chips);
            });
        } else if let (0x401B..=0x401D, Some(timer)) = (address, &mut self.irq_timer) {
            timer.write(now, address, value);
        } else {
            // Fetches that are due must still see the old bank.
            if self.sound.halt_at() <= now + 1 {
                self.sound.fetch_samples(now, &self.memory.bytes, reports.recording);
            }
            self.missing.note_write(address, value);
            self.memory.write(address, value);
        }
    }

    /// Lets the DMC halt a read cycle if it wants to, and returns the cycles lost.
    #[inline]
    pub fn halt(&mut self, now: Cycle, reports: &mut Reports) -> u64 {
        if self.sound.halt_at() > now {
            return 0;
        }
        self.sound.halt(now, &self.memory.bytes, reports.recording)
    }

    /// Moves the clock with the CPU at rest, so that halts cost nothing.
    pub fn sleep(&mut self, until: Cycle, reports: &mut Reports) {
        self.now = until;
        self.halt(until, reports);
    }

    pub fn end_block(&mut self, reports: &mut Reports) {
        self.sound.end_block(self.now, &self.memory.bytes, reports.recording);
    }
}
