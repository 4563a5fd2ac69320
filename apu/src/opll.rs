//! Konami VRC7 and Yamaha YM2413 (OPLL): two-operator FM.
//!
//! An *operator* is a sine with an envelope. Each channel has two: the *modulator* is added to the
//! phase of the *carrier*, which is heard, so the louder the modulator, the brighter the sound. A
//! *patch* sets up both. Fifteen patches are in ROM, and one is in registers.
//!
//! The YM2413 has nine channels, and can trade the last three for five drums. The VRC7 has other
//! patches, and only six channels that are heard. Both have the circuits of just one operator,
//! which serve all eighteen in turn, a *slot* each, to make a sample at 49.7 kHz.
//!
//! Channels are numbered from 0 here, as in the registers.

mod chip;
mod envelope;
mod lfo;
mod operator;
mod operator_pair;
mod patch;
mod registers;
mod rhythm;
mod samples;
mod settings;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use samples::{BASS_DRUM_OUTPUT, OpllSamples, TIME_FRACTION_BITS};

use self::chip::Opll;
use crate::channel::Activity;
use crate::setup::Setup;
use crate::time::Cycle;
use crate::voicing::Voicing;

/// The cartridge's own resonator, divided by 72. It is the same in every region.
const SAMPLE_RATE: f64 = 315e6 / 88.0 / 72.0;

/// An OPLL behind the VRC7's two ports.
#[derive(Debug, Clone)]
pub(crate) struct Vrc7 {
    opll: Opll,
    address: u8,
    /// In CPU cycles, with [`TIME_FRACTION_BITS`].
    sample_period: u64,
}

impl Vrc7 {
    pub fn new(setup: &Setup) -> Self {
        let cycles = setup.region.clock_hz() / SAMPLE_RATE;
        Self {
            opll: Opll::new(setup.ym2413, &setup.opll_patches),
            address: 0,
            sample_period: (cycles * f64::from(1 << TIME_FRACTION_BITS)).round() as u64,
        }
    }

    pub fn write(&mut self, now: Cycle, port: u16, value: u8, samples: &mut OpllSamples) {
        // $9010: register number. $9030: data.
        if port == 0x9010 {
            self.address = value;
        } else if !self.opll.holds(self.address, value) {
            self.run(now, samples);
            self.opll.write(self.address, value);
        }
    }

    pub fn run(&mut self, until: Cycle, samples: &mut OpllSamples) {
        let end = (until << TIME_FRACTION_BITS).div_ceil(self.sample_period);
        samples.set_period(self.sample_period);
        self.opll.run(end, samples);
    }

    pub fn activity(&self, output: usize) -> Activity {
        let mut activity = self.opll.activity(output);
        activity.frequency = activity.frequency.map(|waves| waves / self.cycles_per_sample());
        activity
    }

    pub fn voicing(&self, output: usize) -> Voicing {
        let voicing = self.opll.voicing(output);
        Voicing { frequency: voicing.frequency / self.cycles_per_sample(), ..voicing }
    }

    fn cycles_per_sample(&self) -> f32 {
        self.sample_period as f32 / (1 << TIME_FRACTION_BITS) as f32
    }
}
