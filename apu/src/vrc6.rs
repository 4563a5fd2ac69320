//! Konami VRC6: two pulses and a sawtooth.
//!
//! Each channel is a divider of the CPU clock that steps a wave. There are no envelopes, sweeps or
//! length counters, and the three add linearly.

mod divider;
mod pulse;
mod saw;

use self::divider::FrequencyControl;
use self::pulse::Vrc6Pulse;
use self::saw::Saw;
use crate::channel::Activity;
use crate::time::Cycle;
use crate::voicing::Voicing;
use crate::waveform::Waveform;

#[derive(Debug, Clone, Default)]
pub(crate) struct Vrc6 {
    pulses: [Vrc6Pulse; 2],
    saw: Saw,
    control: FrequencyControl,
    written: [[u8; 4]; 3],
}

impl Vrc6 {
    pub fn write(&mut self, now: Cycle, address: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        let register = address & 3;
        // No write has a side effect, so one that repeats the last can be dropped.
        let written = &mut self.written[usize::from(address >> 12) - 9][usize::from(register)];
        if std::mem::replace(written, value) == value {
            return;
        }
        match address {
            // $9003: frequency control.
            0x9003 => {
                self.run(now, waveforms);
                self.control = FrequencyControl::from_register(value);
            }
            // $9000-$9002 and $A000-$A002: the pulses.
            ..0xB000 => {
                let channel = usize::from(address >= 0xA000);
                self.pulses[channel].run(now, self.control, &mut waveforms[channel]);
                self.pulses[channel].write(register, value);
            }
            // $B000-$B002: the sawtooth.
            _ => {
                self.saw.run(now, self.control, &mut waveforms[2]);
                self.saw.write(register, value);
            }
        }
    }

    pub fn run(&mut self, until: Cycle, [first, second, saw]: &mut [Waveform; 3]) {
        self.pulses[0].run(until, self.control, first);
        self.pulses[1].run(until, self.control, second);
        self.saw.run(until, self.control, saw);
    }

    pub fn activity(&self, channel: usize) -> Activity {
        match self.pulses.get(channel) {
            _ if self.control.frozen => Activity::default(),
            Some(pulse) => pulse.activity(self.control),
            None => self.saw.activity(self.control),
        }
    }

    pub fn voicing(&self, channel: usize) -> Voicing {
        let duty = if channel < self.pulses.len() { self.written[channel][0] >> 4 & 7 } else { 0 };
        Voicing::tone(self.activity(channel), duty.into())
    }
}
