//! The noise channel.
//!
//! A timer with sixteen fixed periods shifts a 15-bit feedback register, and the output is the
//! envelope's volume whenever the register's lowest bit is 0. The choice of feedback bit makes
//! the sequence either long enough to hiss, or so short that it buzzes at a pitch.

use super::envelope::DecayEnvelope;
use super::length_counter::LengthCounter;
use crate::channel::Activity;
use crate::lfsr::Lfsr;
use crate::time::{Cycle, Region, Steps, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

const NTSC_PERIODS: [u16; 16] =
    [4, 8, 16, 32, 64, 96, 128, 160, 202, 254, 380, 508, 762, 1016, 2034, 4068];
const PAL_PERIODS: [u16; 16] =
    [4, 8, 14, 30, 60, 88, 118, 148, 188, 236, 354, 472, 708, 944, 1890, 3778];

/// The fastest noise would cost the mixer many edges for each sample. So white noise that shifts
/// four or eight times in this many cycles is recorded as the mean of those shifts. That leaves it
/// white and of the same density, but holding each mean dulls the top of the band.
const AVERAGING_CYCLES: u64 = 32;
/// This much emphasis on each change makes it flat again, within 0.2 dB up to 20 kHz.
const EMPHASIS: f32 = 0.105;

/// How many of a byte's bits are 0.
const ZEROS: [f32; 256] = {
    let mut zeros = [0.0; 256];
    let mut byte = 0;
    while byte < 256 {
        zeros[byte] = (byte as u8).count_zeros() as f32;
        byte += 1;
    }
    zeros
};

/// Bit 7 of $400E.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum NoiseMode {
    Long,
    Short,
}

impl NoiseMode {
    /// The bit that is fed back together with bit 0.
    fn tap(self) -> u32 {
        if self == Self::Long { 1 } else { 6 }
    }

    /// Shifts after which the register repeats. In short mode some contents repeat after 31, which
    /// divides 93.
    fn length(self) -> u64 {
        if self == Self::Long { 32_767 } else { 93 }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Noise {
    periods: &'static [u16; 16],
    timer: Timer,
    period: u64,
    mode: NoiseMode,
    register: Lfsr<15>,
    /// Shifts that nobody heard, put off until the register's contents matter.
    deferred_shifts: u64,
    pub envelope: DecayEnvelope,
    pub length: LengthCounter,
    /// For [`Voicing::restarts`].
    restarts: u8,
}

impl Noise {
    pub fn new(region: Region) -> Self {
        let periods = if region == Region::Pal { &PAL_PERIODS } else { &NTSC_PERIODS };
        Self {
            periods,
            timer: Timer::default(),
            period: periods[0].into(),
            mode: NoiseMode::Long,
            register: Lfsr(1),
            deferred_shifts: 0,
            envelope: DecayEnvelope::default(),
            length: LengthCounter::default(),
            restarts: 0,
        }
    }

    pub fn write(&mut self, now: Cycle, register: u16, value: u8) {
        match register {
            // $400C: length halt, envelope.
            0 => {
                self.length.halted = value & 0x20 != 0;
                self.envelope.write(value);
            }
            // $400D: unused.
            1 => {}
            // $400E: mode, period.
            2 => {
                let mode = if value & 0x80 == 0 { NoiseMode::Long } else { NoiseMode::Short };
                if mode != self.mode {
                    self.take_deferred_shifts();
                    self.mode = mode;
                }
                self.period = self.periods[usize::from(value & 15)].into();
            }
            // $400F: length. Restarts the envelope.
            _ => {
                self.length.load(now, value);
                self.envelope.start = true;
                self.restarts = self.restarts.wrapping_add(1);
            }
        }
    }

    /// Whether a frame clock could change the sound.
    pub fn follows_frame_counter(&self) -> bool {
        self.envelope.is_moving() || self.length.is_about_to_end()
    }

    pub fn run(&mut self, until: Cycle, waveform: &mut Waveform) {
        let mut steps = self.timer.run(until, self.period);
        let volume = f32::from(self.volume());
        if volume == 0.0 || !waveform.oscillates() {
            self.deferred_shifts += steps.count;
            return waveform.resume(until, 0.0);
        }
        self.take_deferred_shifts();
        waveform.resume(until, self.level(volume));
        if self.mode == NoiseMode::Long && 4 * self.period <= AVERAGING_CYCLES {
            steps = self.record_averages(steps, volume, waveform);
            waveform.push(steps.first.min(until), self.level(volume));
        }
        self.record_edges(steps, volume, waveform);
    }

    pub fn activity(&self) -> Activity {
        let volume = f32::from(self.volume()) / 15.0;
        match self.mode {
            NoiseMode::Long => Activity::unpitched(volume),
            NoiseMode::Short => {
                Activity::tone(1.0 / (self.mode.length() * self.period) as f32, volume)
            }
        }
    }

    pub fn voicing(&self) -> Voicing {
        let volume = if self.length.is_active() { self.envelope.coming_volume() } else { 0 };
        Voicing::drum(1.0 / self.period as f32, f32::from(volume) / 15.0, self.mode as u16)
            .restarted(self.restarts, !self.envelope.is_constant())
    }

    /// Takes the output a word at a time, and goes from one change in it to the next.
    fn record_edges(&mut self, mut steps: Steps, volume: f32, waveform: &mut Waveform) {
        let mut level = self.level(volume);
        waveform.record(steps.count, |writer| {
            while steps.count > 0 {
                // 42 is three of the long mode's strides of 14 shifts, and fits in the word.
                let count = steps.count.min(42);
                let outputs = self.register.take(self.mode.tap(), count as u32);
                let mut changes = (outputs ^ outputs >> 1) & ((1 << count) - 1);
                while changes != 0 {
                    level = volume - level;
                    writer.push(steps.time(u64::from(changes.trailing_zeros()) + 1), level);
                    changes &= changes - 1;
                }
                steps = steps.after(count);
            }
        });
    }

    /// Records whole groups of shifts at their mean level, and returns the steps left over.
    fn record_averages(&mut self, steps: Steps, volume: f32, waveform: &mut Waveform) -> Steps {
        let size = AVERAGING_CYCLES / steps.period;
        let groups = Steps { period: AVERAGING_CYCLES, count: steps.count / size, ..steps };
        let (other_bits, scale) = (!0 << size, volume / size as f32);
        let mut register = self.register;
        let mut last = volume / 2.0;
        waveform.extend(groups, |_| {
            // The next `size` outputs are already in the register, just above bit 0.
            let mean = ZEROS[(register.0 >> 1 | other_bits) as usize % 256] * scale;
            register.shift(NoiseMode::Long.tap(), size as u32);
            mean + EMPHASIS * (mean - std::mem::replace(&mut last, mean))
        });
        self.register = register;
        steps.after(groups.count * size)
    }

    fn level(&self, volume: f32) -> f32 {
        if self.register.bit() { 0.0 } else { volume }
    }

    fn take_deferred_shifts(&mut self) {
        if self.deferred_shifts > 0 {
            self.register.skip(self.mode.tap(), self.deferred_shifts % self.mode.length());
            self.deferred_shifts = 0;
        }
    }

    fn volume(&self) -> u8 {
        if self.length.is_active() { self.envelope.volume() } else { 0 }
    }
}
