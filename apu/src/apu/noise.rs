//! The noise channel.

use super::envelope::Envelope;
use super::length_counter::LengthCounter;
use crate::channel::Activity;
use crate::lfsr::Lfsr;
use crate::time::{Cycle, Region, Steps, Timer};
use crate::trace::Trace;

const NTSC_PERIODS: [u16; 16] =
    [4, 8, 16, 32, 64, 96, 128, 160, 202, 254, 380, 508, 762, 1016, 2034, 4068];
const PAL_PERIODS: [u16; 16] =
    [4, 8, 14, 30, 60, 88, 118, 148, 188, 236, 354, 472, 708, 944, 1890, 3778];

/// White noise that shifts four or eight times in this many cycles is averaged over them. That
/// leaves it white and of the same density, but holding each mean dulls the top of the band.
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Long,
    Short,
}

impl Mode {
    fn tap(self) -> u32 {
        if self == Self::Long { 1 } else { 6 }
    }

    /// Shifts after which the register repeats. The one short loop of 31 divides 93.
    fn length(self) -> u64 {
        if self == Self::Long { 32_767 } else { 93 }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Noise {
    periods: &'static [u16; 16],
    timer: Timer,
    period: u64,
    mode: Mode,
    register: Lfsr<15>,
    /// Shifts that nobody heard, put off until the register's contents matter.
    owed_shifts: u64,
    pub envelope: Envelope,
    pub length: LengthCounter,
}

impl Noise {
    pub fn new(region: Region) -> Self {
        let periods = if region == Region::Pal { &PAL_PERIODS } else { &NTSC_PERIODS };
        Self {
            periods,
            timer: Timer::default(),
            period: periods[0].into(),
            mode: Mode::Long,
            register: Lfsr(1),
            owed_shifts: 0,
            envelope: Envelope::default(),
            length: LengthCounter::default(),
        }
    }

    pub fn write(&mut self, now: Cycle, register: u16, value: u8) {
        match register {
            0 => {
                self.length.halted = value & 0x20 != 0;
                self.envelope.write(value);
            }
            1 => {}
            2 => {
                let mode = if value & 0x80 == 0 { Mode::Long } else { Mode::Short };
                if mode != self.mode {
                    self.settle();
                    self.mode = mode;
                }
                self.period = self.periods[usize::from(value & 15)].into();
            }
            _ => {
                self.length.load(now, value);
                self.envelope.start = true;
            }
        }
    }

    /// Whether a frame clock could change the sound.
    pub fn follows_frame_counter(&self) -> bool {
        self.envelope.is_moving() || self.length.is_about_to_end()
    }

    pub fn run(&mut self, until: Cycle, trace: &mut Trace) {
        let mut steps = self.timer.run(until, self.period);
        let volume = f32::from(self.volume());
        if volume == 0.0 || !trace.oscillates() {
            self.owed_shifts += steps.count;
            return trace.resume(until, 0.0);
        }
        self.settle();
        trace.resume(until, self.level(volume));
        if self.mode == Mode::Long && 4 * self.period <= AVERAGING_CYCLES {
            steps = self.record_averages(steps, volume, trace);
            trace.push(steps.first.min(until), self.level(volume));
        }
        self.record_edges(steps, volume, trace);
    }

    pub fn activity(&self) -> Activity {
        let volume = f32::from(self.volume()) / 15.0;
        match self.mode {
            Mode::Long => Activity::unpitched(volume),
            Mode::Short => Activity::tone(1.0 / (self.mode.length() * self.period) as f32, volume),
        }
    }

    /// Takes the output a word at a time, and goes from one change in it to the next.
    fn record_edges(&mut self, mut steps: Steps, volume: f32, trace: &mut Trace) {
        let mut level = self.level(volume);
        trace.record(steps.count, |pen| {
            while steps.count > 0 {
                let count = steps.count.min(42);
                let outputs = self.register.take(self.mode.tap(), count as u32);
                let mut changes = (outputs ^ outputs >> 1) & ((1 << count) - 1);
                while changes != 0 {
                    level = volume - level;
                    pen.push(steps.time(u64::from(changes.trailing_zeros()) + 1), level);
                    changes &= changes - 1;
                }
                steps = steps.after(count);
            }
        });
    }

    /// Records whole groups of shifts at their mean level, and returns the steps left over.
    fn record_averages(&mut self, steps: Steps, volume: f32, trace: &mut Trace) -> Steps {
        let size = AVERAGING_CYCLES / steps.period;
        let groups = Steps { period: AVERAGING_CYCLES, count: steps.count / size, ..steps };
        let (outside, scale) = (!0 << size, volume / size as f32);
        let mut register = self.register;
        let mut last = volume / 2.0;
        trace.extend(groups, || {
            let mean = ZEROS[(register.0 >> 1 | outside) as usize % 256] * scale;
            register.shift(Mode::Long.tap(), size as u32);
            mean + EMPHASIS * (mean - std::mem::replace(&mut last, mean))
        });
        self.register = register;
        steps.after(groups.count * size)
    }

    fn level(&self, volume: f32) -> f32 {
        if self.register.bit() { 0.0 } else { volume }
    }

    fn settle(&mut self) {
        if self.owed_shifts > 0 {
            self.register.skip(self.mode.tap(), self.owed_shifts % self.mode.length());
            self.owed_shifts = 0;
        }
    }

    fn volume(&self) -> u8 {
        if self.length.is_active() { self.envelope.volume() } else { 0 }
    }
}
