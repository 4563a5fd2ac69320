//! The YM2413's rhythm mode, in which the last two channels become four drums.

use super::pair::Pair;
use super::tables::Tables;
use crate::lfsr::Lfsr;

const NOISE_TAP: u32 = 14;
/// The noise shifts after each of a sample's slots.
const SLOTS: u64 = 18;
const HI_HAT_SLOT: u32 = 13;
const SNARE_SLOT: u32 = 16;

#[derive(Debug, Clone)]
pub(super) struct Rhythm {
    noise: Lfsr<23>,
    /// The hi-hat's slot comes before the cymbal's, and so sees its phase a sample late.
    last_cymbal_index: u32,
}

impl Rhythm {
    pub fn new() -> Self {
        // The chip starts from 0 and shifts a 1 in, which is where this goes too.
        Self { noise: Lfsr(1), last_cymbal_index: 0 }
    }

    pub fn skip(&mut self, samples: u32) {
        self.noise.skip(NOISE_TAP, SLOTS * u64::from(samples));
    }

    /// The snare, cymbal, hi-hat and tom of this sample. The caller advances their phases.
    pub fn next(&mut self, seventh: &Pair, eighth: &Pair, tables: &Tables) -> [i16; 4] {
        let (hi_hat, snare) = (&seventh.modulator.oscillator, &seventh.carrier.oscillator);
        let (tom, cymbal) = (&eighth.modulator.oscillator, &eighth.carrier.oscillator);
        let bit = |value: u32, number: u32| (value >> number & 1) as usize;
        let h = hi_hat.index();
        let metal = |c| (bit(h, 2) ^ bit(h, 7)) | (bit(h, 3) ^ bit(c, 5)) | (bit(c, 3) ^ bit(c, 5));

        let noise = self.noise.0;
        let hi_hat_index = [[0x034, 0x0D0], [0x2D0, 0x234]][metal(self.last_cymbal_index)]
            [bit(noise, HI_HAT_SLOT)];
        let snare_index = [[0x000, 0x100], [0x300, 0x200]][bit(h, 8)][bit(noise, SNARE_SLOT)];
        let cymbal_index = [0x100, 0x300][metal(cymbal.index())];
        self.last_cymbal_index = cymbal.index();
        self.skip(1);

        [(snare, snare_index), (cymbal, cymbal_index), (hi_hat, hi_hat_index), (tom, tom.index())]
            .map(|(drum, index)| (drum.output(index, tables) >> 3) as i16)
    }
}
