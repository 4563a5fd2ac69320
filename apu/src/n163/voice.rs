//! One N163 channel, as read from its eight bytes of RAM.

use super::Ram;
use crate::channel::Activity;
use crate::time::Steps;
use crate::waveform::Waveform;
use crate::wavetable::Phase;

/// Phases and frequencies count 65536 to a sample.
const SAMPLE: u32 = 1 << 16;

pub(super) struct Voice {
    frequency: u32,
    phase: u32,
    /// The phase at which the wave wraps.
    length: u32,
    start: u8,
    volume: i8,
}

impl Voice {
    #[inline]
    pub fn load(ram: &Ram, channel: usize) -> Self {
        let registers = &ram.bytes[base(channel)..][..8];
        Self {
            frequency: u32::from_le_bytes([registers[0], registers[2], registers[4] & 3, 0]),
            phase: u32::from_le_bytes([registers[1], registers[3], registers[5], 0]),
            length: (256 - u32::from(registers[4] & 0xFC)) * SAMPLE,
            start: registers[6],
            volume: (registers[7] & 15) as i8,
        }
    }

    #[inline]
    pub fn store_phase(&self, ram: &mut Ram, channel: usize) {
        let registers = &mut ram.bytes[base(channel)..][..8];
        [registers[1], registers[3], registers[5], _] = self.phase.to_le_bytes();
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
    pub fn output(&self, ram: &Ram) -> i8 {
        self.sample_at(ram, self.phase) * self.volume
    }

    /// Records the outputs of the coming `slots`, without advancing.
    #[inline]
    pub fn record(&self, ram: &Ram, slots: Steps, scale: f32, waveform: &mut Waveform) {
        let gain = f32::from(self.volume) * scale;
        let level = |phase| f32::from(self.sample_at(ram, phase)) * gain;
        let position = (self.phase + self.frequency) % self.length;
        waveform.record(slots.count, |writer| {
            writer.update(slots.first, level(position));
            if self.is_sounding() {
                Phase::<SAMPLE> { position, increment: self.frequency, length: self.length }.walk(
                    slots.after(1),
                    |time, position| {
                        writer.update(time, level(position));
                    },
                );
            }
        });
    }

    pub fn activity(&self, cycles_per_slot: u64) -> Activity {
        let frequency = self.frequency as f32 / (self.length as f32 * cycles_per_slot as f32);
        Activity::tone(frequency, f32::from(self.volume) / 15.0)
    }

    #[inline]
    fn sample_at(&self, ram: &Ram, phase: u32) -> i8 {
        ram.sample(self.start.wrapping_add((phase / SAMPLE) as u8))
    }
}

/// The first channel's registers are the last eight bytes.
fn base(channel: usize) -> usize {
    0x78 - 8 * (channel % 8)
}
