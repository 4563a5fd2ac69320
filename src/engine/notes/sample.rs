//! Finds the DMC samples that are instruments, such as a Sunsoft bass, and not drums.

use super::wave::WaveTraits;
use super::{Note, key};

/// A sample is an instrument once it has a clear pitch and has been played at two rates. Drivers
/// have several samples of one bass, to fill the gaps between the DMC's rates. So from then on, any
/// sample with a clear pitch counts.
#[derive(Default)]
pub(super) struct PitchedSamples {
    samples: Vec<PitchedSample>,
    are_instruments: bool,
}

struct PitchedSample {
    address: u16,
    /// The pitch of the bit rate at which the sample was first played.
    first_rate: f32,
    /// How many semitones below its bit rate the sample sounds.
    transposition: f32,
}

impl PitchedSamples {
    /// Takes note of a sample's start, and says whether this shows the samples to be instruments.
    pub fn hear(&mut self, address: u16, rate: f32, wave: WaveTraits) -> bool {
        let known = self.samples.iter().position(|sample| sample.address == address);
        let first_rate = known.map_or(rate, |index| self.samples.swap_remove(index).first_rate);
        let Some(period) = wave.sample_period else { return false };
        self.samples.push(PitchedSample {
            address,
            first_rate,
            transposition: 12.0 * period.log2(),
        });
        let is_news = first_rate != rate && !self.are_instruments;
        self.are_instruments |= is_news;
        is_news
    }

    /// How far below its bit rate the sample at `address` sounds, if it is an instrument.
    pub fn transposition(&self, address: u16) -> Option<f32> {
        let sample = self.samples.iter().find(|sample| sample.address == address)?;
        self.are_instruments.then_some(sample.transposition)
    }

    /// Gives a pitch to a note that was taken for a drum before its sample was known.
    pub fn correct(&self, note: &mut Note) {
        let Some(transposition) = self.transposition(note.points[0].timbre) else { return };
        note.points.iter_mut().for_each(|point| point.pitch -= transposition);
        note.is_drum = false;
        note.key = key::of(note, WaveTraits::PLAIN, 1.0);
    }
}
