//! A pulse channel. The MMC5's are the same without the sweep.
//!
//! An 11-bit timer, counting every second CPU cycle, steps through a wave of eight steps. While
//! the wave is high the output is the envelope's volume, unless the length counter has run out or
//! the sweep mutes the channel. The wave keeps stepping through any silence.

use super::envelope::DecayEnvelope;
use super::length_counter::LengthCounter;
use super::sweep::Sweep;
use crate::channel::Activity;
use crate::time::{Cycle, Timer};
use crate::voicing::Voicing;
use crate::waveform::{Rectangle, Waveform};

/// The share of the wave that is high. Each is shown with its eight steps.
#[derive(Debug, Clone, Copy)]
enum DutyCycle {
    /// `01000000`
    Eighth,
    /// `01100000`
    Quarter,
    /// `01111000`
    Half,
    /// `10011111`
    ThreeQuarters,
}

impl DutyCycle {
    fn from_register(value: u8) -> Self {
        [Self::Eighth, Self::Quarter, Self::Half, Self::ThreeQuarters][usize::from(value >> 6)]
    }

    fn rising_step(self) -> u8 {
        if matches!(self, Self::ThreeQuarters) { 3 } else { 1 }
    }

    fn high_steps(self) -> u8 {
        match self {
            Self::Eighth => 1,
            Self::Quarter => 2,
            Self::Half => 4,
            Self::ThreeQuarters => 6,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Pulse {
    timer: Timer,
    period: u16,
    duty: DutyCycle,
    step: u8,
    envelope: DecayEnvelope,
    sweep: Option<Sweep>,
    pub length: LengthCounter,
    /// For [`Voicing::restarts`].
    restarts: u8,
}

impl Pulse {
    pub fn new(sweep: Option<Sweep>) -> Self {
        Self {
            timer: Timer::default(),
            period: 0,
            duty: DutyCycle::Eighth,
            step: 0,
            envelope: DecayEnvelope::default(),
            sweep,
            length: LengthCounter::default(),
            restarts: 0,
        }
    }

    pub fn write(&mut self, now: Cycle, register: u16, value: u8) {
        match register {
            // $4000, $4004: duty, length halt, envelope.
            0 => {
                self.duty = DutyCycle::from_register(value);
                self.length.halted = value & 0x20 != 0;
                self.envelope.write(value);
            }
            // $4001, $4005: sweep.
            1 => self.sweep.iter_mut().for_each(|sweep| sweep.write(value)),
            // $4002, $4006: period, low.
            2 => self.period = self.period & 0x700 | u16::from(value),
            // $4003, $4007: length; period, high. Restarts the envelope and the wave.
            _ => {
                self.period = self.period & 0xFF | u16::from(value & 7) << 8;
                self.length.load(now, value);
                self.envelope.start = true;
                self.restarts = self.restarts.wrapping_add(1);
                self.step = 0;
            }
        }
    }

    pub fn period_low(&self) -> u8 {
        self.period as u8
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

    pub fn run(&mut self, until: Cycle, waveform: &mut Waveform) {
        let steps = self.timer.run(until, self.cycles_per_step());
        let width = self.duty.high_steps();
        let phase = self.step.wrapping_sub(self.duty.rising_step()) % 8;
        waveform.rectangle(
            until,
            Rectangle { length: 8, width, phase, volume: self.volume() },
            steps,
        );
        self.step = self.step.wrapping_add(steps.count as u8) % 8;
    }

    pub fn activity(&self) -> Activity {
        Activity::tone(1.0 / (8 * self.cycles_per_step()) as f32, f32::from(self.volume()) / 15.0)
    }

    pub fn voicing(&self) -> Voicing {
        let volume = if self.is_open() { self.envelope.coming_volume() } else { 0 };
        let frequency = 1.0 / (8 * self.cycles_per_step()) as f32;
        Voicing::tone(Activity::tone(frequency, f32::from(volume) / 15.0), self.duty as u16)
            .restarted(self.restarts, !self.envelope.is_constant())
    }

    fn cycles_per_step(&self) -> u64 {
        2 * (u64::from(self.period) + 1)
    }

    fn volume(&self) -> u8 {
        if self.is_open() { self.envelope.volume() } else { 0 }
    }

    fn is_open(&self) -> bool {
        let muted = self.sweep.as_ref().is_some_and(|sweep| sweep.mutes(self.period));
        self.length.is_active() && !muted
    }
}
