//! Reads WAV files.

use std::path::Path;

use hound::{SampleFormat, WavReader};

pub struct Wav {
    pub rate: u32,
    pub channels: usize,
    pub bits: u16,
    /// Interleaved, with full scale at 1.
    pub samples: Vec<f32>,
}

impl Wav {
    pub fn read(path: impl AsRef<Path>) -> Self {
        Self::parse(&std::fs::read(path).unwrap())
    }

    pub fn parse(bytes: &[u8]) -> Self {
        let mut reader = WavReader::new(bytes).unwrap();
        let spec = reader.spec();
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples = match spec.sample_format {
            SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            SampleFormat::Int => {
                reader.samples::<i32>().map(|sample| sample.unwrap() as f32 / full_scale).collect()
            }
        };
        Self {
            rate: spec.sample_rate,
            channels: spec.channels.into(),
            bits: spec.bits_per_sample,
            samples,
        }
    }

    pub fn frames(&self) -> usize {
        self.samples.len() / self.channels
    }

    pub fn channel(&self, index: usize) -> Vec<f32> {
        self.samples.iter().skip(index).step_by(self.channels).copied().collect()
    }

    /// The first channel between two times, in seconds.
    pub fn span(&self, from: f64, to: f64) -> Vec<f32> {
        super::span(&self.channel(0), self.rate, from, to).to_vec()
    }
}
