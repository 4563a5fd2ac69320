//! The YM2413's rhythm mode, in which the four operators of the last two channels become drums.
//!
//! The tom is a plain sine. The other three use just a few points of the sine, chosen by a noise
//! bit and by bits of the hi-hat's and the cymbal's phases. Those bits are square waves at
//! unrelated pitches, and combining them gives the metallic sound.

use super::operator_pair::OperatorPair;
use super::tables::SineTables;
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
        // The chip starts from 0 and shifts a 1 in. One shift from 1 gives the same contents.
        Self { noise: Lfsr(1), last_cymbal_index: 0 }
    }

    pub fn skip(&mut self, samples: u32) {
        self.noise.skip(NOISE_TAP, SLOTS * u64::from(samples));
    }

    /// The snare, cymbal, hi-hat and tom of this sample. The caller advances their phases.
    pub fn next(
        &mut self,
        hi_hat_and_snare: &OperatorPair,
        tom_and_cymbal: &OperatorPair,
        tables: &SineTables,
    ) -> [i16; 4] {
        let (hi_hat, snare) =
            (&hi_hat_and_snare.modulator.oscillator, &hi_hat_and_snare.carrier.oscillator);
        let (tom, cymbal) =
            (&tom_and_cymbal.modulator.oscillator, &tom_and_cymbal.carrier.oscillator);
        let bit = |value: u32, number: u32| (value >> number & 1) as usize;
        let hi_hat_phase = hi_hat.index();
        let metallic_bit = |cymbal_phase| {
            (bit(hi_hat_phase, 2) ^ bit(hi_hat_phase, 7))
                | (bit(hi_hat_phase, 3) ^ bit(cymbal_phase, 5))
                | (bit(cymbal_phase, 3) ^ bit(cymbal_phase, 5))
        };

        let noise = self.noise.0;
        let hi_hat_index = [[0x034, 0x0D0], [0x2D0, 0x234]][metallic_bit(self.last_cymbal_index)]
            [bit(noise, HI_HAT_SLOT)];
        let snare_index =
            [[0x000, 0x100], [0x300, 0x200]][bit(hi_hat_phase, 8)][bit(noise, SNARE_SLOT)];
        let cymbal_index = [0x100, 0x300][metallic_bit(cymbal.index())];
        self.last_cymbal_index = cymbal.index();
        self.skip(1);

        [(snare, snare_index), (cymbal, cymbal_index), (hi_hat, hi_hat_index), (tom, tom.index())]
            .map(|(drum, index)| (drum.output(index, tables) >> 3) as i16)
    }
}
