//! Namco 163: up to eight wavetable channels whose waves, registers and phases share 128 bytes.
//!
//! The chip has one adder and one DAC, and the enabled channels take turns at them. In its *slot*
//! a channel advances its phase, writes it back to RAM, and puts one sample on the DAC. So more
//! channels make each one lower and quieter, and with seven or eight the switching is heard as a
//! whine. Unless [`Setup::n163_multiplex`] asks for that, each channel here holds its sample for
//! the whole round, scaled by its share of the time.

mod wave_channel;

use self::wave_channel::{FREQUENCY_AND_LENGTH, PHASE_HIGH, PHASE_LOW, PHASE_MIDDLE, WaveChannel};
use crate::channel::Activity;
use crate::setup::Setup;
use crate::time::{Cycle, Steps, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// One channel is served at a time, for this many cycles.
const SLOT_CYCLES: u64 = 15;

#[derive(Debug, Clone)]
pub(crate) struct N163 {
    ram: N163Ram,
    address: usize,
    auto_increment: bool,
    timer: Timer,
    /// The channel that is served next.
    turn: usize,
    /// The value that each channel last gave the DAC.
    outputs: [f32; 8],
    multiplex: bool,
    short_waves: bool,
    fixed_phase: bool,
}

#[derive(Debug, Clone)]
struct N163Ram {
    bytes: [u8; 128],
    /// The same as waves read them: signed about the DAC's centre, the low nibble first.
    samples: [f32; 256],
}

impl N163Ram {
    #[inline]
    fn set(&mut self, address: usize, value: u8) {
        self.bytes[address] = value;
        self.samples.as_chunks_mut().0[address] =
            [value & 15, value >> 4].map(|nibble| f32::from(nibble) - 8.0);
    }

    /// Bits 4 to 6 of $7F, which is also the first channel's volume register.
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
            ram: N163Ram { bytes: [0; 128], samples: [-8.0; 256] },
            address: 0,
            auto_increment: false,
            timer: Timer::default(),
            turn: 0,
            outputs: [0.0; 8],
            multiplex: setup.n163_multiplex,
            short_waves: setup.n163_short_waves,
            fixed_phase: setup.n163_fixed_phase,
        }
    }

    pub fn write(&mut self, now: Cycle, port: u16, mut value: u8, waveforms: &mut [Waveform; 8]) {
        // $F800: address and auto-increment. $4800: data.
        if port == 0xF800 {
            (self.auto_increment, self.address) = (value & 0x80 != 0, usize::from(value & 0x7F));
            return;
        }
        let address = self.take_address();
        let register = (address >= self.ram.first_register()).then_some(address % 8);
        match register {
            Some(PHASE_LOW | PHASE_MIDDLE | PHASE_HIGH) if self.fixed_phase => return,
            Some(FREQUENCY_AND_LENGTH) if self.short_waves => value |= 0xE0,
            _ => {}
        }
        // Drivers rewrite every register each frame, and the same value needs no catching up. A
        // phase does: the byte in RAM is out of date until the channel has run.
        if value != self.ram.bytes[address]
            || matches!(register, Some(PHASE_LOW | PHASE_MIDDLE | PHASE_HIGH))
        {
            self.run(now, waveforms);
            self.ram.set(address, value);
        }
    }

    /// $4800: data.
    pub fn read(&mut self, now: Cycle, waveforms: &mut [Waveform; 8]) -> u8 {
        self.run(now, waveforms);
        self.ram.bytes[self.take_address()]
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 8]) {
        let count = self.ram.channel_count();
        if self.turn >= count {
            self.turn = 0;
        }
        let scale = self.scale();
        let on_dac = (self.turn + count - 1) % count;
        self.outputs[count..].fill(0.0);
        for (channel, waveform) in waveforms.iter_mut().enumerate() {
            let heard = !self.multiplex || channel == on_dac;
            waveform.resume(until, if heard { self.outputs[channel] * scale } else { 0.0 });
        }

        let slots = self.timer.run(until, SLOT_CYCLES);
        let turns = (0..count).cycle().skip(self.turn);
        // A wave that extends into the registers plays the changing phases as samples. Then, as
        // when multiplexing, the slots must be served one by one in order.
        let reads_phases =
            |channel| WaveChannel::load(&self.ram, channel).reaches(self.ram.first_register());
        if slots.count <= count as u64 || self.multiplex || (0..count).any(reads_phases) {
            for (slot, channel) in (1..=slots.count).zip(turns) {
                self.serve_slot(channel, slots.time(slot), waveforms);
            }
        } else {
            // No channel depends on another, so each takes all its slots at once.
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
        WaveChannel::load(&self.ram, channel).activity(SLOT_CYCLES * count as u64)
    }

    pub fn voicing(&self, channel: usize) -> Voicing {
        Voicing::tone(self.activity(channel), WaveChannel::load(&self.ram, channel).start.into())
    }

    pub fn wave(&self, channel: usize) -> Vec<u8> {
        WaveChannel::load(&self.ram, channel).samples(&self.ram)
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
        let mut wave = WaveChannel::load(&self.ram, channel);
        if wave.is_sounding() {
            waveform.oscillates();
        }
        if waveform.is_recording() {
            wave.record(&self.ram, slots, self.scale(), waveform);
        }
        wave.advance(slots.count);
        wave.store_phase(&mut self.ram, channel);
        self.outputs[channel] = wave.output(&self.ram);
    }

    /// Each channel is on the DAC for its share of the time.
    fn scale(&self) -> f32 {
        if self.multiplex { 1.0 } else { 1.0 / self.ram.channel_count() as f32 }
    }

    /// The address of this data access. Auto-increment stops at $7F on the chip, but files were
    /// made on players that wrap, so this wraps.
    fn take_address(&mut self) -> usize {
        let address = self.address % 128;
        self.address = address + usize::from(self.auto_increment);
        address
    }
}
