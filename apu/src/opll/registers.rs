//! The register file, and what it means for each operator.

use super::operator::{Role, Settings};
use super::patch::{self, PATCH_COUNT, Patch, Timbre};

pub(super) const FIRST_RHYTHM_CHANNEL: usize = 6;

const RHYTHM: usize = 0x0E;
const TEST: usize = 0x0F;

/// The bits of the rhythm register that key the modulator and carrier of channels 6 to 8.
const DRUM_KEYS: [[u8; 2]; 3] = [[0x10, 0x10], [0x01, 0x08], [0x04, 0x02]];

#[derive(Debug, Clone)]
pub(super) struct Registers {
    pub bytes: [u8; 0x40],
    patches: [Patch; PATCH_COUNT],
    ym2413: bool,
}

/// The test register.
#[derive(Clone, Copy)]
pub(super) struct Test {
    full_volume: bool,
    pub hold_lfo: bool,
    pub hold_phases: bool,
    pub fast_lfo: bool,
}

impl Registers {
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

    pub fn test(&self) -> Test {
        let [full_volume, hold_lfo, hold_phases, fast_lfo] =
            [1, 2, 4, 8].map(|bit| self.bytes[TEST] & bit != 0);
        Test { full_volume, hold_lfo, hold_phases, fast_lfo }
    }

    /// A channel's three registers.
    pub fn of_channel(&self, channel: usize) -> [u8; 3] {
        [0x10, 0x20, 0x30].map(|row| self.bytes[row + channel])
    }

    /// The settings of the modulator (`side` 0) or carrier (1), given the channel's registers.
    pub fn settings(
        &self,
        channel: usize,
        side: usize,
        [low, control, voice]: [u8; 3],
    ) -> Settings {
        let drum = channel.checked_sub(FIRST_RHYTHM_CHANNEL).filter(|_| self.rhythm_mode());
        let patch = match (drum, usize::from(voice >> 4)) {
            (Some(drum), _) => self.patches[16 + drum],
            (None, 0) => std::array::from_fn(|register| self.bytes[register]),
            (None, instrument) => self.patches[instrument],
        };
        let (role, attenuation) = match (side, drum) {
            (1, _) => (Role::Carrier, 8 * (voice & 15)),
            (_, Some(1..)) => (Role::Drum, 8 * (voice >> 4)),
            _ => (Role::Modulator, patch::modulator_attenuation(patch)),
        };
        let drum_key = drum.is_some_and(|drum| self.bytes[RHYTHM] & DRUM_KEYS[drum][side] != 0);
        Settings {
            role,
            timbre: Timbre::new(patch, side),
            frequency: u16::from_le_bytes([low, control & 1]),
            block: control >> 1 & 7,
            key: control & 0x10 != 0 || drum_key,
            sustain: control & 0x20 != 0,
            attenuation,
            feedback: patch::feedback(patch),
            fall_lead: u64::from(channel == 8 && side == 1),
            full_volume: self.test().full_volume,
        }
    }
}
