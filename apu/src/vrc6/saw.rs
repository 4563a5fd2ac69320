//! The VRC6 sawtooth.
//!
//! On every second step an 8-bit accumulator adds the rate, and after six additions it is cleared:
//! seven levels in fourteen steps. The top five bits are the output, so the rate is the volume.
//! Above 42 the sum overflows, and the wave distorts.

use super::divider::{FrequencyControl, Vrc6Divider};
use crate::channel::Activity;
use crate::time::{Cycle, Steps};
use crate::waveform::Waveform;

const STEPS: u64 = 14;
const LARGEST_CLEAN_RATE: f32 = 42.0;

#[derive(Debug, Clone, Default)]
pub(super) struct Saw {
    divider: Vrc6Divider,
    rate: u8,
    accumulator: u8,
    step: u64,
}

impl Saw {
    pub fn write(&mut self, register: u16, value: u8) {
        if register == 0 {
            // $B000: rate.
            self.rate = value & 0x3F;
        } else {
            self.divider.write(register, value);
        }
        if !self.divider.enabled {
            (self.step, self.accumulator) = (0, 0);
        }
    }

    pub fn run(&mut self, until: Cycle, control: FrequencyControl, waveform: &mut Waveform) {
        let steps = self.divider.run(until, control);
        waveform.resume(until, (self.accumulator >> 3).into());
        let end = self.step + steps.count;
        // Six additions of 1 never reach the bits that are heard.
        let moves = self.divider.is_counting(control) && (self.rate > 1 || self.accumulator > 7);
        if moves && waveform.oscillates() {
            let even_steps = Steps {
                first: steps.time(2 - self.step % 2),
                period: 2 * steps.period,
                count: end / 2 - self.step / 2,
            };
            let (mut added, mut accumulator) = (self.step / 2, self.accumulator);
            waveform.extend(even_steps, |_| {
                (added, accumulator) = match added {
                    6 => (0, 0),
                    _ => (added + 1, accumulator.wrapping_add(self.rate)),
                };
                (accumulator >> 3).into()
            });
        }
        // The state at the end, worked out directly in case no edges were recorded.
        let (from, additions) = match end {
            ..STEPS => (self.accumulator, end / 2 - self.step / 2),
            _ => (0, end % STEPS / 2),
        };
        self.accumulator = from.wrapping_add(self.rate.wrapping_mul(additions as u8));
        self.step = end % STEPS;
    }

    pub fn activity(&self, control: FrequencyControl) -> Activity {
        let rate = if self.divider.enabled { self.rate } else { 0 };
        let cycles = STEPS * self.divider.cycles_per_step(control);
        Activity::tone(1.0 / cycles as f32, (f32::from(rate) / LARGEST_CLEAN_RATE).min(1.0))
    }
}
