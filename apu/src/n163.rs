//! Namco 163: up to eight wavetable channels whose waves, registers and phases share 128 bytes.

mod voice;

use self::voice::Voice;
use crate::channel::Activity;
use crate::setup::Setup;
use crate::time::{Cycle, Steps, Timer};
use crate::waveform::Waveform;

/// One channel is served at a time, for this many cycles.
const SLOT_CYCLES: u64 = 15;

#[derive(Debug, Clone)]
pub(crate) struct N163 {
    ram: Ram,
    address: usize,
    auto_increment: bool,
    timer: Timer,
    /// The channel that is served next.
    turn: usize,
    /// The value that each channel last gave the DAC.
    outputs: [i8; 8],
    multiplex: bool,
    short_waves: bool,
    fixed_phase: bool,
}

#[derive(Debug, Clone)]
struct Ram {
    bytes: [u8; 128],
}

impl Ram {
    /// Signed about the DAC's centre. Even samples are in low nibbles.
    #[inline]
    fn sample(&self, index: u8) -> i8 {
        (self.bytes[usize::from(index >> 1)] >> (index % 2 * 4) & 15) as i8 - 8
    }

    fn channel_count(&self) -> usize {
        usize::from(self.bytes[0x7F] >> 4 & 7) + 1
    }

    /// Where the enabled channels' registers begin.
    fn first_register(&self) -> usize {
        128 - 8 * self.channel_count()
    }
}

impl N163 {
    pub fn new(setup: &Setup) -> Self {
        Self {
            ram: Ram { bytes: [0; 128] },
            address: 0,
            auto_increment: false,
            timer: Timer::default(),
            turn: 0,
            outputs: [0; 8],
            multiplex: setup.n163_multiplex,
            short_waves: setup.n163_short_waves,
            fixed_phase: setup.n163_fixed_phase,
        }
    }

    pub fn write(&mut self, now: Cycle, port: u16, mut value: u8, waveforms: &mut [Waveform; 8]) {
        if port == 0xF800 {
            (self.auto_increment, self.address) = (value & 0x80 != 0, usize::from(value & 0x7F));
            return;
        }
        let address = self.take_address();
        let register = (address >= self.ram.first_register()).then_some(address % 8);
        match register {
            Some(1 | 3 | 5) if self.fixed_phase => return,
            Some(4) if self.short_waves => value |= 0xE0,
            _ => {}
        }
        // Drivers rewrite every register each frame. Only phases change by themselves.
        if value != self.ram.bytes[address] || matches!(register, Some(1 | 3 | 5)) {
            self.run(now, waveforms);
            self.ram.bytes[address] = value;
        }
    }

    pub fn read(&mut self, now: Cycle, waveforms: &mut [Waveform; 8]) -> u8 {
        self.run(now, waveforms);
        self.ram.bytes[self.take_address()]
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 8]) {
        let count = self.ram.channel_count();
        if self.turn >= count {
            self.turn = 0;
        }
        let on_dac = (self.turn + count - 1) % count;
        self.outputs[count..].fill(0);
        for (channel, waveform) in waveforms.iter_mut().enumerate() {
            let heard = !self.multiplex || channel == on_dac;
            waveform.resume(
                until,
                if heard { f32::from(self.outputs[channel]) * self.scale() } else { 0.0 },
            );
        }

        let slots = self.timer.run(until, SLOT_CYCLES);
        let turns = (0..count).cycle().skip(self.turn);
        let reads_phases =
            |channel| Voice::load(&self.ram, channel).reaches(self.ram.first_register());
        if slots.count <= count as u64 || self.multiplex || (0..count).any(reads_phases) {
            for (slot, channel) in (1..=slots.count).zip(turns) {
                self.serve_slot(channel, slots.time(slot), waveforms);
            }
        } else {
            // The channels cannot hear each other, so each takes all its slots at once.
            for (slot, channel) in (1..=count as u64).zip(turns) {
                let own_slots = Steps {
                    first: slots.time(slot),
                    period: SLOT_CYCLES * count as u64,
                    count: (slots.count - slot) / count as u64 + 1,
                };
                self.serve(channel, own_slots, &mut waveforms[channel]);
            }
        }
        self.turn = (self.turn + slots.count as usize) % count;
    }

    pub fn activity(&self, channel: usize) -> Activity {
        let count = self.ram.channel_count();
        if channel >= count {
            return Activity::default();
        }
        Voice::load(&self.ram, channel).activity(SLOT_CYCLES * count as u64)
    }

    fn serve_slot(&mut self, channel: usize, now: Cycle, waveforms: &mut [Waveform; 8]) {
        let count = self.ram.channel_count();
        let previous = (channel + count - 1) % count;
        if self.multiplex && count > 1 && waveforms[previous].is_recording() {
            waveforms[previous].push(now, 0.0);
        }
        self.serve(
            channel,
            Steps { first: now, period: SLOT_CYCLES, count: 1 },
            &mut waveforms[channel],
        );
    }

    #[inline]
    fn serve(&mut self, channel: usize, slots: Steps, waveform: &mut Waveform) {
        let mut voice = Voice::load(&self.ram, channel);
        if voice.is_sounding() {
            waveform.oscillates();
        }
        if waveform.is_recording() {
            voice.record(&self.ram, slots, self.scale(), waveform);
        }
        voice.advance(slots.count);
        voice.store_phase(&mut self.ram, channel);
        self.outputs[channel] = voice.output(&self.ram);
    }

    /// Each channel is on the DAC for its share of the time.
    fn scale(&self) -> f32 {
        if self.multiplex { 1.0 } else { 1.0 / self.ram.channel_count() as f32 }
    }

    /// The chip stops at $7F, but files were made on players that wrap.
    fn take_address(&mut self) -> usize {
        let address = self.address % 128;
        self.address = address + usize::from(self.auto_increment);
        address
    }
}
