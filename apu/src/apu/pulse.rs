//! A pulse channel. The MMC5's are the same without the sweep.

use super::envelope::Envelope;
use super::length_counter::LengthCounter;
use super::sweep::Sweep;
use crate::channel::Activity;
use crate::time::{Cycle, Timer};
use crate::trace::{Rectangle, Trace};

/// For each duty, the step at which the wave rises and the steps for which it stays high.
const DUTIES: [(u8, u8); 4] = [(1, 1), (1, 2), (1, 4), (3, 6)];

#[derive(Debug, Clone)]
pub(crate) struct Pulse {
    timer: Timer,
    period: u16,
    duty: u8,
    step: u8,
    envelope: Envelope,
    sweep: Option<Sweep>,
    pub length: LengthCounter,
}

impl Pulse {
    pub fn new(sweep: Option<Sweep>) -> Self {
        Self {
            timer: Timer::default(),
            period: 0,
            duty: 0,
            step: 0,
            envelope: Envelope::default(),
            sweep,
            length: LengthCounter::default(),
        }
    }

    pub fn write(&mut self, now: Cycle, register: u16, value: u8) {
        match register {
            0 => {
                self.duty = value >> 6;
                self.length.halted = value & 0x20 != 0;
                self.envelope.write(value);
            }
            1 => self.sweep.iter_mut().for_each(|sweep| sweep.write(value)),
            2 => self.period = self.period & 0x700 | u16::from(value),
            _ => {
                self.period = self.period & 0xFF | u16::from(value & 7) << 8;
                self.length.load(now, value);
                self.envelope.start = true;
                self.step = 0;
            }
        }
    }

    /// Whether a frame clock could change the sound.
    pub fn follows_frame_counter(&self) -> bool {
        self.envelope.is_moving()
            || self.length.is_about_to_end()
            || self.sweep.as_ref().is_some_and(Sweep::is_sliding)
    }

    pub fn clock_quarter_frame(&mut self) {
        self.envelope.clock();
    }

    pub fn clock_half_frame(&mut self, now: Cycle) {
        self.length.clock(now);
        if let Some(sweep) = &mut self.sweep {
            sweep.clock(&mut self.period);
        }
    }

    pub fn run(&mut self, until: Cycle, trace: &mut Trace) {
        let steps = self.timer.run(until, self.cycles_per_step());
        let (rise, width) = DUTIES[usize::from(self.duty & 3)];
        let phase = self.step.wrapping_sub(rise) % 8;
        trace.rectangle(until, Rectangle { length: 8, width, phase, volume: self.volume() }, steps);
        self.step = self.step.wrapping_add(steps.count as u8) % 8;
    }

    pub fn activity(&self) -> Activity {
        Activity::tone(1.0 / (8 * self.cycles_per_step()) as f32, f32::from(self.volume()) / 15.0)
    }

    fn cycles_per_step(&self) -> u64 {
        2 * (u64::from(self.period) + 1)
    }

    fn volume(&self) -> u8 {
        let muted = self.sweep.as_ref().is_some_and(|sweep| sweep.mutes(self.period));
        if self.length.is_active() && !muted { self.envelope.volume() } else { 0 }
    }
}
