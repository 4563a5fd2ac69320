//! Namco 163: up to eight wavetable channels whose waves, registers and phases share 128 bytes.
//!
//! The chip has one adder and one DAC, and the enabled channels take turns at them. In its *slot*
//! a channel advances its phase, writes it back to RAM, and puts one sample on the DAC. So more
//! channels make each one lower and quieter, and with seven or eight the switching is heard as a
//! whine. Unless [`Setup::n163_multiplex`] asks for that, each channel here holds its sample for
//! the whole round, scaled by its share of the time.
//!
//! Held like that, the channels do not affect each other. So each has its own timer, and a write to
//! a register catches up only the channel that owns it.

mod ram;
mod wave_channel;

use self::ram::{CHANNEL_COUNT, N163Ram};
use self::wave_channel::{
    DacInput, FREQUENCY_AND_LENGTH, FREQUENCY_LOW, PHASE_HIGH, PHASE_LOW, PHASE_MIDDLE,
    WaveChannel, base,
};
use crate::channel::Activity;
use crate::setup::Setup;
use crate::time::{Cycle, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// One channel is served at a time, for this many cycles.
const SLOT_CYCLES: u64 = 15;

#[derive(Debug, Clone)]
pub(crate) struct N163 {
    ram: N163Ram,
    address: usize,
    auto_increment: bool,
    /// The next slot of each enabled channel.
    timers: [Timer; 8],
    /// What each channel last gave the DAC.
    outputs: [DacInput; 8],
    /// A held sample is turned down to its channel's share of the time.
    scale: f32,
    multiplex: bool,
    short_waves: bool,
    fixed_phase: bool,
}

impl N163 {
    pub fn new(setup: &Setup) -> Self {
        Self {
            ram: N163Ram { bytes: [0; 128], samples: [-8.0; 256] },
            address: 0,
            auto_increment: false,
            timers: [Timer::default(); 8],
            outputs: [DacInput::default(); 8],
            scale: 1.0,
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
            if address == CHANNEL_COUNT && (value ^ self.ram.bytes[address]) & 0x70 != 0 {
                return self.change_channel_count(now, value, waveforms);
            }
            self.run_users_of(address, now, waveforms);
            self.ram.set(address, value);
        }
    }

    /// $4800: data.
    pub fn read(&mut self, now: Cycle, waveforms: &mut [Waveform; 8]) -> u8 {
        let address = self.take_address();
        self.run_users_of(address, now, waveforms);
        self.ram.bytes[address]
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 8]) {
        let count = self.ram.channel_count();
        if self.must_keep_order() {
            self.run_in_order(until, waveforms);
        } else {
            (0..count).for_each(|channel| self.run_alone(channel, until, &mut waveforms[channel]));
        }
        waveforms[count..].iter_mut().for_each(|disabled| disabled.resume(until, 0.0));
    }

    pub fn activity(&self, channel: usize) -> Activity {
        if channel >= self.ram.channel_count() {
            return Activity::default();
        }
        WaveChannel::load(&self.ram, channel).activity(self.round_cycles())
    }

    pub fn voicing(&self, channel: usize) -> Voicing {
        Voicing::tone(self.activity(channel), WaveChannel::load(&self.ram, channel).start.into())
    }

    /// Whether the last access to the data port was to the low byte of `channel`'s frequency.
    pub fn was_tuned(&self, channel: usize) -> bool {
        self.address == base(channel) + FREQUENCY_LOW + usize::from(self.auto_increment)
    }

    pub fn wave(&self, channel: usize) -> Vec<u8> {
        WaveChannel::load(&self.ram, channel).samples(&self.ram)
    }

    /// Catches up before an access to `address`. As a rule a register concerns one channel only.
    fn run_users_of(&mut self, address: usize, now: Cycle, waveforms: &mut [Waveform; 8]) {
        if address < self.ram.first_register() || self.must_keep_order() {
            return self.run(now, waveforms);
        }
        let channel = (CHANNEL_COUNT - address) / 8;
        self.run_alone(channel, now, &mut waveforms[channel]);
    }

    /// A wave that extends into the registers plays the changing phases as samples. Then, as when
    /// multiplexing, the channels depend on each other.
    fn must_keep_order(&self) -> bool {
        let reads_phases =
            |channel| WaveChannel::load(&self.ram, channel).reaches(self.ram.first_register());
        self.multiplex || (0..self.ram.channel_count()).any(reads_phases)
    }

    /// Serves all of one channel's slots at once.
    #[inline]
    fn run_alone(&mut self, channel: usize, until: Cycle, waveform: &mut Waveform) {
        waveform.resume(until, self.outputs[channel].level(self.scale));
        let slots = self.timers[channel].run(until, self.round_cycles());
        if slots.count == 0 {
            return;
        }
        if waveform.is_recording() {
            WaveChannel::load(&self.ram, channel).record(&self.ram, slots, self.scale, waveform);
        }
        self.serve(channel, slots.count, waveform);
    }

    /// Serves the slots one by one, as the chip does. Channels that still lag from running alone have
    /// the earliest slots, and so catch up before any other reads their phases.
    fn run_in_order(&mut self, until: Cycle, waveforms: &mut [Waveform; 8]) {
        let count = self.ram.channel_count();
        let before = |channel: usize| channel.checked_sub(1).unwrap_or(count - 1);
        let on_dac = before(self.turn());
        for (channel, waveform) in waveforms[..count].iter_mut().enumerate() {
            let heard = !self.multiplex || channel == on_dac;
            waveform
                .resume(until, if heard { self.outputs[channel].level(self.scale) } else { 0.0 });
        }
        while let channel = self.turn()
            && let now = self.timers[channel].next
            && now < until
        {
            if self.multiplex && count > 1 && waveforms[before(channel)].is_recording() {
                waveforms[before(channel)].push(now, 0.0);
            }
            let waveform = &mut waveforms[channel];
            self.timers[channel].next += self.round_cycles();
            self.serve(channel, 1, waveform);
            if waveform.is_recording() {
                let level = self.outputs[channel].level(self.scale);
                waveform.record(1, |writer| writer.update(now, level));
            }
        }
    }

    /// The round goes on with the channel whose turn it is, or begins again if that one is gone.
    fn change_channel_count(&mut self, now: Cycle, value: u8, waveforms: &mut [Waveform; 8]) {
        self.run(now, waveforms);
        let (turn, next_slot) = (self.turn(), self.timers[self.turn()].next);
        self.ram.set(CHANNEL_COUNT, value);
        let count = self.ram.channel_count();
        let round = (0..count).cycle().skip(if turn < count { turn } else { 0 });
        for (slot, channel) in (0..count as u64).zip(round) {
            self.timers[channel].next = next_slot + slot * SLOT_CYCLES;
        }
        self.outputs[count..].fill(DacInput::default());
        self.scale = if self.multiplex { 1.0 } else { 1.0 / count as f32 };
    }

    /// The channel that is served next.
    fn turn(&self) -> usize {
        (0..self.ram.channel_count()).min_by_key(|&channel| self.timers[channel].next).unwrap_or(0)
    }

    fn round_cycles(&self) -> u64 {
        SLOT_CYCLES * self.ram.channel_count() as u64
    }

    /// Moves a channel on by some slots. The phase is stored first, since the wave may include it.
    #[inline]
    fn serve(&mut self, channel: usize, slots: u64, waveform: &mut Waveform) {
        let mut wave = WaveChannel::load(&self.ram, channel);
        wave.advance(slots);
        wave.store_phase(&mut self.ram, channel);
        let output = wave.output(&self.ram);
        let before = std::mem::replace(&mut self.outputs[channel], output);
        // A tune can also play a stopped channel, by writing its volume or its wave.
        if !waveform.moved()
            && (output.level(1.0) != before.level(1.0)
                || wave.is_sounding() && !wave.is_flat(&self.ram))
        {
            waveform.oscillates();
        }
    }

    /// The address of this data access. Auto-increment stops at $7F on the chip, but files were
    /// made on players that wrap, so this wraps.
    fn take_address(&mut self) -> usize {
        let address = self.address % 128;
        self.address = address + usize::from(self.auto_increment);
        address
    }
}

#[cfg(test)]
mod tests;
