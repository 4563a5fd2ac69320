//! A VRC6 pulse: sixteen steps, of which the last one to eight are high.
//!
//! In constant mode it gives its volume all the time, and so serves as a 4-bit DAC. Only disabling
//! the channel restarts the wave.

use super::divider::{FrequencyControl, Vrc6Divider};
use crate::channel::Activity;
use crate::time::Cycle;
use crate::waveform::{Rectangle, Waveform};

#[derive(Debug, Clone, Default)]
pub(super) struct Vrc6Pulse {
    divider: Vrc6Divider,
    constant: bool,
    /// One less than the number of high steps.
    duty: u8,
    volume: u8,
    step: u8,
}

impl Vrc6Pulse {
    pub fn write(&mut self, register: u16, value: u8) {
        if register == 0 {
            // $9000, $A000: constant mode, duty, volume.
            (self.constant, self.duty, self.volume) =
                (value & 0x80 != 0, value >> 4 & 7, value & 15);
        } else {
            self.divider.write(register, value);
        }
        if !self.divider.enabled {
            self.step = 0;
        }
    }

    pub fn run(&mut self, until: Cycle, control: FrequencyControl, waveform: &mut Waveform) {
        let steps = self.divider.run(until, control);
        let width = self.duty + 1;
        let phase = (self.step + width) % 16;
        if self.constant || !self.divider.is_counting(control) {
            let high = self.divider.enabled && (self.constant || phase < width);
            waveform.resume(until, if high { self.volume.into() } else { 0.0 });
        } else {
            waveform.rectangle(
                until,
                Rectangle { length: 16, width, phase, volume: self.volume },
                steps,
            );
        }
        self.step = self.step.wrapping_add(steps.count as u8) % 16;
    }

    pub fn activity(&self, control: FrequencyControl) -> Activity {
        let volume = if self.divider.enabled && !self.constant { self.volume } else { 0 };
        let cycles = 16 * self.divider.cycles_per_step(control);
        Activity::tone(1.0 / cycles as f32, f32::from(volume) / 15.0)
    }
}
