//! The triangle channel and its linear counter.
//!
//! The timer counts every CPU cycle and steps through 32 levels; there is no volume. Two counters
//! can end a note: the usual length counter, and a finer "linear" one that counts quarter frames.
//! When either is 0 the wave stops where it stands, and later goes on from there.

use super::length_counter::LengthCounter;
use crate::channel::Activity;
use crate::time::{Cycle, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// 15 down to 0, then 0 up to 15.
const WAVE: [f32; 32] = {
    let mut wave = [0.0; 32];
    let mut step = 0;
    while step < 32 {
        wave[step] = if step < 16 { 15 - step } else { step - 16 } as f32;
        step += 1;
    }
    wave
};

/// Periods 0 and 1 are above 27 kHz, where only the mean is heard.
const LOWEST_AUDIBLE_PERIOD: u16 = 2;
const MEAN_LEVEL: f32 = 7.5;

#[derive(Debug, Clone, Default)]
pub(super) struct Triangle {
    timer: Timer,
    period: u16,
    step: usize,
    /// Whether the wave is recorded as its mean. That begins with the first ultrasonic step.
    at_mean_level: bool,
    linear_counter: u8,
    linear_period: u8,
    linear_reload: bool,
    /// Its halt flag is also the linear counter's control flag.
    pub length: LengthCounter,
    /// For [`Voicing::restarts`].
    restarts: u8,
}

impl Triangle {
    pub fn write(&mut self, now: Cycle, register: u16, value: u8) {
        match register {
            // $4008: length halt, linear counter's reload value.
            0 => (self.length.halted, self.linear_period) = (value & 0x80 != 0, value & 0x7F),
            // $4009: unused.
            1 => {}
            // $400A: period, low.
            2 => self.period = self.period & 0x700 | u16::from(value),
            // $400B: length; period, high. Asks for a reload of the linear counter.
            _ => {
                self.period = self.period & 0xFF | u16::from(value & 7) << 8;
                self.length.load(now, value);
                self.linear_reload = true;
                self.restarts = self.restarts.wrapping_add(1);
            }
        }
    }

    /// Whether a frame clock could start or stop the wave.
    pub fn follows_frame_counter(&self) -> bool {
        (self.next_linear_count() == 0) != (self.linear_counter == 0)
            || self.length.is_about_to_end()
    }

    pub fn clock_quarter_frame(&mut self) {
        self.linear_counter = self.next_linear_count();
        self.linear_reload &= self.length.halted;
    }

    pub fn run(&mut self, until: Cycle, waveform: &mut Waveform) {
        let steps = self.timer.run(until, u64::from(self.period) + 1);
        let step = self.step % 32;
        let ultrasonic = self.period < LOWEST_AUDIBLE_PERIOD;
        self.at_mean_level &= ultrasonic && self.is_running();
        waveform.resume(until, if self.at_mean_level { MEAN_LEVEL } else { WAVE[step] });
        if !self.is_running() {
            // A stopped triangle holds its level.
            return;
        }
        self.step = (step + steps.count as usize) % 32;
        if ultrasonic {
            if steps.count > 0
                && !std::mem::replace(&mut self.at_mean_level, true)
                && waveform.is_recording()
            {
                waveform.push(steps.first, MEAN_LEVEL);
            }
        } else if waveform.oscillates() {
            waveform.extend(steps, |earlier| WAVE[(step + earlier + 1) % 32]);
        }
    }

    pub fn activity(&self) -> Activity {
        let audible = self.is_running() && self.period >= LOWEST_AUDIBLE_PERIOD;
        Activity::tone(1.0 / (32.0 * f32::from(self.period + 1)), f32::from(audible))
    }

    pub fn voicing(&self) -> Voicing {
        let count = if self.linear_reload { self.linear_period } else { self.linear_counter };
        let audible = self.length.is_active() && count > 0 && self.period >= LOWEST_AUDIBLE_PERIOD;
        let frequency = 1.0 / (32.0 * f32::from(self.period + 1));
        Voicing::tone(Activity::tone(frequency, f32::from(audible)), 0)
            .restarted(self.restarts, false)
    }

    fn is_running(&self) -> bool {
        self.length.is_active() && self.linear_counter > 0
    }

    fn next_linear_count(&self) -> u8 {
        if self.linear_reload { self.linear_period } else { self.linear_counter.saturating_sub(1) }
    }
}
