//! How loud each device is.
//!
//! Levels are RMS near 440 Hz against one full APU square, as in the hardware survey behind the
//! NSFe `mixe` chunk.

use std::ops::Range;

use super::dac::{self, DacCurve};
use super::filter::FDS_CORNER_HZ;
use crate::channel::{Channel, Device, MOST_CHANNELS};
use crate::chip::Chip;
use crate::{mmc5, opll, sunsoft5b};

/// The RMS of a full APU square at the output: -23 dBFS.
const SQUARE_RMS: f64 = 0.0708;
const SURVEY_HZ: f64 = 440.0;

/// The MMC5's DAC has no measured level; this is what music was written against.
const MMC5_PCM_STEP: f32 = 1.0 / 2.5;
/// The YM2413 sends each rhythm sound twice a sample.
const DRUM_WEIGHT: f32 = 2.0;

/// How much of each channel and each device goes to one output.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    /// A weight for each channel, indexed by chip. An APU's weights give the input of its DACs,
    /// whose gains follow below. Every other chip's include the gain of its device.
    channels: [[f32; MOST_CHANNELS]; Chip::ALL.len()],
    pulse_gain: f32,
    tnd_gain: f32,
    /// The gain of each channel after its DAC, for the console's APU and the VT02's.
    after_dac: [[f32; 5]; 2],
}

/// Some of an APU's channels, put through their DAC.
pub(super) struct DacPass {
    pub curve: DacCurve,
    pub channels: Range<usize>,
    /// Indexed by channel.
    pub weights: [f32; 5],
}

impl Weights {
    /// `channel` gives each channel's share, from 0 to 1. It applies before the APU's non-linear
    /// DACs, so a channel at 0 sounds as if it were not playing. `level` gives each device's level
    /// in decibels against a full APU square; see [`Device::default_level`].
    pub fn new(channel: impl Fn(Channel) -> f32, level: impl Fn(Device) -> f64) -> Self {
        let gain =
            |device| (SQUARE_RMS * 10_f64.powf(level(device) / 20.0) / survey_rms(device)) as f32;
        let channels = Chip::ALL.map(|chip| {
            let gain = match chip {
                Chip::Apu | Chip::Vt02 => 1.0,
                _ => polarity(chip) * gain(Device::Expansion(chip)),
            };
            let mut weights = [0.0; MOST_CHANNELS];
            for (weight, own) in weights.iter_mut().zip(Channel::of(chip)) {
                *weight = channel(own) * gain * step_size(own);
            }
            weights
        });
        Self {
            channels,
            pulse_gain: gain(Device::Pulses),
            tnd_gain: gain(Device::Tnd),
            after_dac: [[1.0; 5]; 2],
        }
    }

    /// Multiplies each channel by a gain, which applies after the APU's DACs and so is exact.
    ///
    /// ```
    /// # use famiplay_apu::{Device, Weights};
    /// let plain = Weights::new(|_| 1.0, Device::default_level);
    /// let more_bass = plain.clone().amplified(|it| if it.name() == "triangle" { 2.0 } else { 1.0 });
    /// assert_ne!(more_bass, plain);
    /// ```
    #[must_use]
    pub fn amplified(mut self, gain: impl Fn(Channel) -> f32) -> Self {
        for chip in Chip::ALL {
            let factors: &mut [f32] = match chip {
                Chip::Apu | Chip::Vt02 => &mut self.after_dac[usize::from(chip == Chip::Vt02)],
                _ => &mut self.channels[chip as usize],
            };
            for (factor, channel) in factors.iter_mut().zip(Channel::of(chip)) {
                *factor *= gain(channel);
            }
        }
        self
    }

    pub(super) fn of(&self, chip: Chip) -> &[f32; MOST_CHANNELS] {
        &self.channels[chip as usize]
    }

    /// What adds up to an APU's output. The pulses drive one DAC, and the triangle, the noise and
    /// the DMC the other, so as a rule there are two passes.
    ///
    /// A DAC's output cannot be split by channel. So where its channels' gains differ, all go
    /// through it at the lowest gain, and then the louder ones again, for what they still lack.
    pub(super) fn dac_passes(&self, chip: Chip) -> impl Iterator<Item = DacPass> {
        let gains = self.after_dac[usize::from(chip == Chip::Vt02)];
        let dacs = [
            (DacCurve::PULSES.scaled(self.pulse_gain), 0..2),
            (DacCurve::TND.scaled(self.tnd_gain), 2..5),
        ];
        dacs.into_iter().flat_map(move |(curve, channels)| {
            let mut reached = 0.0;
            std::iter::from_fn(move || {
                let lacking = gains[channels.clone()].iter().filter(|&&gain| gain > reached);
                let next = lacking.copied().reduce(f32::min)?;
                let weight = |index: usize| self.of(chip)[index] * f32::from(gains[index] >= next);
                Some(DacPass {
                    curve: curve.scaled(next - std::mem::replace(&mut reached, next)),
                    channels: channels.clone(),
                    weights: std::array::from_fn(weight),
                })
            })
        })
    }
}

impl Device {
    /// The level that was measured on hardware, in decibels against a full APU square.
    /// The N163's depends on the cartridge; this is the quieter kind.
    pub fn default_level(self) -> f64 {
        match self {
            Self::Tnd => -0.2,
            Self::Expansion(Chip::Vrc7 | Chip::N163) => 11.0,
            Self::Expansion(Chip::Fds) => 7.0,
            Self::Expansion(Chip::Sunsoft5b) => -1.3,
            _ => 0.0,
        }
    }
}

/// The RMS of the survey's signal for a device, in that device's own units.
fn survey_rms(device: Device) -> f64 {
    let square = |swing: f32| f64::from(swing) / 2.0;
    match device {
        Device::Pulses => square(DacCurve::PULSES.output(15.0 * dac::CONDUCTANCES[0])),
        Device::Tnd => {
            let steps: [f64; 16] = std::array::from_fn(|level| {
                DacCurve::TND.output(level as f32 * dac::CONDUCTANCES[2]).into()
            });
            let mean = steps.iter().sum::<f64>() / 16.0;
            (steps.iter().map(|step| (step - mean).powi(2)).sum::<f64>() / 16.0).sqrt()
        }
        // The patch 22 21 20 07 F0 F0 0F 0F at full volume.
        Device::Expansion(Chip::Vrc7) => 233.4,
        Device::Expansion(Chip::Fds) => {
            // The survey heard the square through the low-pass.
            let quarter_wave = std::f64::consts::TAU * FDS_CORNER_HZ / (4.0 * SURVEY_HZ);
            square(63.0 * 32.0) * (1.0 - quarter_wave.tanh() / quarter_wave).sqrt()
        }
        Device::Expansion(Chip::N163) => square(15.0 * 15.0),
        // Volume 12, above which the cartridge's amplifier compresses.
        Device::Expansion(Chip::Sunsoft5b) => square(sunsoft5b::DAC[2 * 12 + 1]),
        Device::Expansion(_) => square(15.0),
    }
}

/// -1 for a chip whose output is upside down against the APU's.
fn polarity(chip: Chip) -> f32 {
    if matches!(chip, Chip::Vrc7 | Chip::Fds) { 1.0 } else { -1.0 }
}

/// One step of a channel's level, in its device's units.
fn step_size(channel: Channel) -> f32 {
    match (channel.chip, channel.index) {
        (Chip::Apu | Chip::Vt02, index) => dac::CONDUCTANCES[index],
        (Chip::Mmc5, mmc5::PCM) => MMC5_PCM_STEP,
        (Chip::Vrc7, opll::BASS_DRUM_OUTPUT..) => DRUM_WEIGHT,
        _ => 1.0,
    }
}
