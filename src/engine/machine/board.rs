//! Everything on the CPU's bus, and the clock.
//!
//! The eight lines of the data bus hold their charge for a while. So a read of an address at which
//! nothing answers gives the last byte that was on the bus, which is called *open bus*. After
//! `LDA $4003` that byte is $40, the last one of the instruction. A register that drives only some
//! of the lines has open bus in its other bits.

use famiplay_apu::{Cycle, NEVER, Recording, Setup, Sound};

use super::dmc_start::DMC_LEVEL;
use super::irq_timer::IrqTimer;
use super::memory::{AddressSpace, DECODED, RAM_SIZE};
use super::observer::Reports;
use super::silence::MissingHardware;
use super::vblank::VblankFlag;
use crate::engine::Quirk;
use crate::format::Program;

const APU_STATUS: u16 = 0x4015;

#[derive(Debug, Clone)]
pub(super) struct Board {
    pub now: Cycle,
    pub memory: AddressSpace,
    pub sound: Sound,
    /// The last byte on the data bus.
    pub open_bus: u8,
    /// With [`Quirk::ReadableRegisters`], the last values written to $4000 and the registers after it.
    written: Option<[u8; 0x14]>,
    /// Present if the file allows IRQs. Without it no IRQ reaches the CPU.
    irq_timer: Option<IrqTimer>,
    vblank: VblankFlag,
    /// The level that INIT will leave in the DMC, which stays in place while INIT runs.
    pub held_dmc_level: Option<u8>,
    pub missing: MissingHardware,
    /// Whether any block so far has had sound.
    pub has_sounded: bool,
}

impl Board {
    /// The state in which INIT finds the machine.
    pub fn new(program: &Program, setup: &Setup, quirks: &[Quirk]) -> Self {
        let mut board = Self {
            now: 0,
            memory: AddressSpace::new(program),
            sound: Sound::new(setup),
            open_bus: 0,
            written: quirks.contains(&Quirk::ReadableRegisters).then_some([0; _]),
            irq_timer: program.features.irq.then(IrqTimer::new),
            vblank: VblankFlag::new(setup.region),
            held_dmc_level: setup.dmc_level,
            missing: MissingHardware::default(),
            has_sounded: false,
        };
        let mut recording = Recording::soundless(&Setup::default());
        recording.begin_block(0, famiplay_apu::Detail::State);
        for (address, value) in player_writes(quirks) {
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
        if !DECODED.contains(&address) {
            self.open_bus = self.memory.bytes[usize::from(address)];
            self.sound.overhear(now, address, self.open_bus, reports.recording);
            return self.open_bus;
        }
        let Some((driven, undriven_bits)) = self.read_register(now, address, reports) else {
            self.open_bus = self.memory.read(address).unwrap_or(self.open_bus);
            return self.open_bus;
        };
        let value = driven & !undriven_bits | self.open_bus & undriven_bits;
        // The status is read within the CPU's own chip, and never reaches the bus outside it.
        if address != APU_STATUS {
            self.open_bus = value;
        }
        reports.tell(self, |observer, chips| observer.register_read(now, address, value, chips));
        value
    }

    /// Returns the value of the register at `address`, if there is one, and its undriven bits.
    fn read_register(
        &mut self,
        now: Cycle,
        address: u16,
        reports: &mut Reports,
    ) -> Option<(u8, u8)> {
        Some(match address {
            _ if VblankFlag::is_at(address) => (self.vblank.read(now), 0x1F),
            0x4000..=0x4013 => (self.written?[usize::from(address - 0x4000)], 0),
            // The controllers' ports, with no button pressed.
            0x4016 | 0x4017 => (0, 0xE0),
            0x401B..=0x401D => (self.irq_timer.as_mut()?.read(now, address), 0),
            _ => {
                let value = self.sound.read(now, address, &self.memory.bytes, reports.recording)?;
                (value, Sound::undriven_bits(address))
            }
        })
    }

    #[inline]
    pub fn write(&mut self, now: Cycle, address: u16, value: u8, reports: &mut Reports) {
        if address < RAM_SIZE {
            self.memory.bytes[usize::from(address)] = value;
            return;
        }
        if let (Some(written), 0x4000..=0x4013) = (&mut self.written, address) {
            written[usize::from(address - 0x4000)] = value;
        }
        let value = self.held_dmc_level.filter(|_| address == DMC_LEVEL).unwrap_or(value);
        if self.sound.write(now, address, value, &self.memory.bytes, reports.recording) {
            reports.tell(self, |observer, chips| {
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
            if self.memory.is_bank_register(address) {
                reports.tell(self, |observer, chips| {
                    observer.bank_written(now, address, value, chips);
                });
            }
        }
    }

    /// Takes note that the CPU goes on at `address` without the bus having seen how it got there.
    /// Every jump, call and return leaves the high byte of its target on the bus.
    #[inline]
    pub fn note_jump(&mut self, address: u16) {
        self.open_bus = address.to_be_bytes()[0];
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
        self.has_sounded = self.has_sounded || !reports.recording.is_silent();
    }
}

/// What the player writes to the APU before INIT. Several games never enable the channels themselves.
pub(in crate::engine) fn player_writes(quirks: &[Quirk]) -> [(u16, u8); 4] {
    let sweep = if quirks.contains(&Quirk::PresetSweep) { 0x08 } else { 0x00 };
    [(0x4001, sweep), (0x4005, sweep), (0x4015, 0x0F), (0x4017, 0x40)]
}
