//! One N163 channel, as read from its eight bytes of RAM.

use super::ram::N163Ram;
use crate::channel::Activity;
use crate::time::Steps;
use crate::waveform::Waveform;
use crate::wavetable::WavePhase;

/// Phases and frequencies count 65536 to a sample.
const SAMPLE: u32 = 1 << 16;

// A channel's registers, from $78 for the first channel down to $40 for the eighth.
pub(super) const FREQUENCY_LOW: usize = 0;
pub(super) const PHASE_LOW: usize = 1;
const FREQUENCY_MIDDLE: usize = 2;
pub(super) const PHASE_MIDDLE: usize = 3;
/// The frequency's top two bits, below six that shorten the wave from 256 samples.
pub(super) const FREQUENCY_AND_LENGTH: usize = 4;
pub(super) const PHASE_HIGH: usize = 5;
const WAVE_START: usize = 6;
const VOLUME: usize = 7;

/// The two numbers that the DAC multiplies.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct DacInput {
    sample: f32,
    volume: f32,
}

impl DacInput {
    #[inline]
    pub fn level(self, scale: f32) -> f32 {
        self.sample * (self.volume * scale)
    }
}

pub(super) struct WaveChannel {
    frequency: u32,
    phase: u32,
    /// The phase at which the wave wraps.
    length: u32,
    pub start: u8,
    volume: i8,
}

impl WaveChannel {
    #[inline]
    pub fn load(ram: &N163Ram, channel: usize) -> Self {
        let registers = &ram.bytes[base(channel)..][..8];
        Self {
            frequency: u32::from_le_bytes([
                registers[FREQUENCY_LOW],
                registers[FREQUENCY_MIDDLE],
                registers[FREQUENCY_AND_LENGTH] & 3,
                0,
            ]),
            phase: u32::from_le_bytes([
                registers[PHASE_LOW],
                registers[PHASE_MIDDLE],
                registers[PHASE_HIGH],
                0,
            ]),
            length: (256 - u32::from(registers[FREQUENCY_AND_LENGTH] & 0xFC)) * SAMPLE,
            start: registers[WAVE_START],
            volume: (registers[VOLUME] & 15) as i8,
        }
    }

    #[inline]
    pub fn store_phase(&self, ram: &mut N163Ram, channel: usize) {
        for (register, byte) in
            [PHASE_LOW, PHASE_MIDDLE, PHASE_HIGH].into_iter().zip(self.phase.to_le_bytes())
        {
            ram.set(base(channel) + register, byte);
        }
    }

    pub fn is_sounding(&self) -> bool {
        self.volume > 0 && self.frequency > 0
    }

    /// Whether the wave is heard and extends to the byte at `address`.
    pub fn reaches(&self, address: usize) -> bool {
        self.volume > 0 && usize::from(self.start) + (self.length / SAMPLE) as usize > 2 * address
    }

    #[inline]
    pub fn advance(&mut self, slots: u64) {
        let phase = u64::from(self.phase) + slots * u64::from(self.frequency);
        self.phase = (phase % u64::from(self.length)) as u32;
    }

    #[inline]
    pub fn output(&self, ram: &N163Ram) -> DacInput {
        DacInput { sample: self.sample(ram, self.phase / SAMPLE), volume: self.volume.into() }
    }

    /// Records the outputs of the coming `slots`, without advancing.
    #[inline]
    pub fn record(&self, ram: &N163Ram, slots: Steps, scale: f32, waveform: &mut Waveform) {
        let volume = self.volume.into();
        let level = |number| DacInput { sample: self.sample(ram, number), volume }.level(scale);
        let position = (self.phase + self.frequency) % self.length;
        waveform.record(slots.count, |writer| {
            writer.update(slots.first, level(position / SAMPLE));
            if self.is_sounding() {
                WavePhase::<SAMPLE> { position, increment: self.frequency, length: self.length }
                    .walk(slots.after(1), |time, number| writer.update(time, level(number)));
            }
        });
    }

    pub fn activity(&self, cycles_per_slot: u64) -> Activity {
        let frequency = self.frequency as f32 / (self.length as f32 * cycles_per_slot as f32);
        Activity::tone(frequency, f32::from(self.volume) / 15.0)
    }

    pub fn samples(&self, ram: &N163Ram) -> Vec<u8> {
        (0..self.length / SAMPLE).map(|number| (self.sample(ram, number) + 8.0) as u8).collect()
    }

    pub fn is_flat(&self, ram: &N163Ram) -> bool {
        (1..self.length / SAMPLE).all(|number| self.sample(ram, number) == self.sample(ram, 0))
    }

    #[inline]
    fn sample(&self, ram: &N163Ram, number: u32) -> f32 {
        ram.samples[usize::from(self.start.wrapping_add(number as u8))]
    }
}

/// The first channel's registers are the last eight bytes.
pub(super) fn base(channel: usize) -> usize {
    0x78 - 8 * (channel % 8)
}
