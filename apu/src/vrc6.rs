//! Konami VRC6: two pulses and a sawtooth.

mod divider;
mod pulse;
mod saw;

use self::divider::FrequencyControl;
use self::pulse::Pulse;
use self::saw::Saw;
use crate::channel::Activity;
use crate::time::Cycle;
use crate::waveform::Waveform;

#[derive(Debug, Clone, Default)]
pub(crate) struct Vrc6 {
    pulses: [Pulse; 2],
    saw: Saw,
    control: FrequencyControl,
}

impl Vrc6 {
    pub fn write(&mut self, now: Cycle, address: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        let (channel, register) = (usize::from(address >> 12) - 9, address & 3);
        if register == 3 {
            self.run(now, waveforms);
            self.control = FrequencyControl::from_register(value);
        } else if let Some(pulse) = self.pulses.get_mut(channel) {
            pulse.run(now, self.control, &mut waveforms[channel]);
            pulse.write(register, value);
        } else {
            self.saw.run(now, self.control, &mut waveforms[2]);
            self.saw.write(register, value);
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
}
