//! The register file, and what it means for each operator.
//!
//! | Register | Holds |
//! |---|---|
//! | $00-$07 | The custom patch |
//! | $0E | Rhythm mode, and the keys of the five drums |
//! | $0F | Test bits |
//! | $10 + channel | Frequency, low eight bits |
//! | $20 + channel | Sustain, key, block (the octave), the frequency's ninth bit |
//! | $30 + channel | Instrument, volume |

use super::patch::{self, OperatorSlot, PATCH_COUNT, Patch, Timbre};
use super::settings::{OperatorRole, OperatorSettings};

pub(super) const FIRST_RHYTHM_CHANNEL: usize = 6;

const RHYTHM: usize = 0x0E;
const TEST: usize = 0x0F;

/// The bits of the rhythm register that key the modulator and carrier of channels 6 to 8.
const DRUM_KEYS: [[u8; 2]; 3] = [[0x10, 0x10], [0x01, 0x08], [0x04, 0x02]];

#[derive(Debug, Clone)]
pub(super) struct OpllRegisters {
    pub bytes: [u8; 0x40],
    patches: [Patch; PATCH_COUNT],
    ym2413: bool,
}

/// The test register.
#[derive(Clone, Copy)]
pub(super) struct TestBits {
    full_volume: bool,
    pub hold_lfo: bool,
    pub hold_phases: bool,
    pub fast_lfo: bool,
}

impl OpllRegisters {
    pub fn new(ym2413: bool, replacements: &[Patch]) -> Self {
        let mut patches = patch::rom(ym2413);
        patches.iter_mut().zip(replacements).for_each(|(patch, replacement)| *patch = *replacement);
        Self { bytes: [0; 0x40], patches, ym2413 }
    }

    /// Where a write lands: channels 9 to 15 are aliases of 0 to 6.
    pub fn resolve(address: u8) -> Option<usize> {
        match address {
            0x40.. => None,
            0x10.. if address & 15 >= 9 => Some(usize::from(address) - 9),
            _ => Some(address.into()),
        }
    }

    /// The VRC7's last three channels are never heard.
    pub fn channel_count(&self) -> usize {
        if self.ym2413 { 9 } else { 6 }
    }

    pub fn rhythm_mode(&self) -> bool {
        self.ym2413 && self.bytes[RHYTHM] & 0x20 != 0
    }

    pub fn test(&self) -> TestBits {
        let [full_volume, hold_lfo, hold_phases, fast_lfo] =
            [1, 2, 4, 8].map(|bit| self.bytes[TEST] & bit != 0);
        TestBits { full_volume, hold_lfo, hold_phases, fast_lfo }
    }

    /// A channel's three registers.
    pub fn of_channel(&self, channel: usize) -> [u8; 3] {
        [0x10, 0x20, 0x30].map(|row| self.bytes[row + channel])
    }

    /// The settings of one of a channel's operators, given the channel's registers.
    pub fn settings(
        &self,
        channel: usize,
        slot: OperatorSlot,
        [low, control, instrument_and_volume]: [u8; 3],
    ) -> OperatorSettings {
        let drum = channel.checked_sub(FIRST_RHYTHM_CHANNEL).filter(|_| self.rhythm_mode());
        let patch = match (drum, usize::from(instrument_and_volume >> 4)) {
            (Some(drum), _) => self.patches[16 + drum],
            (None, 0) => std::array::from_fn(|register| self.bytes[register]),
            (None, instrument) => self.patches[instrument],
        };
        let (role, attenuation) = match (slot, drum) {
            (OperatorSlot::Carrier, _) => (OperatorRole::Carrier, 8 * (instrument_and_volume & 15)),
            // The hi-hat and the tom take their volume from the instrument's bits.
            (_, Some(1..)) => (OperatorRole::Drum, 8 * (instrument_and_volume >> 4)),
            _ => (OperatorRole::Modulator, patch::modulator_attenuation(patch)),
        };
        let drum_key =
            drum.is_some_and(|drum| self.bytes[RHYTHM] & DRUM_KEYS[drum][slot as usize] != 0);
        OperatorSettings {
            role,
            timbre: Timbre::new(patch, slot),
            frequency: u16::from_le_bytes([low, control & 1]),
            block: control >> 1 & 7,
            key: control & 0x10 != 0 || drum_key,
            sustain: control & 0x20 != 0,
            attenuation,
            feedback: patch::feedback(patch),
            fall_lead: u64::from(channel == 8 && slot == OperatorSlot::Carrier),
            full_volume: self.test().full_volume,
        }
    }
}
