//! Instruments: the patch ROMs, and the fields of a patch.

/// Eight bytes, laid out as registers $00 to $07.
pub(super) type Patch = [u8; 8];

/// The custom patch, fifteen instruments, and three for rhythm mode.
pub(super) const PATCH_COUNT: usize = 19;

/// Read out of the chip through its debug mode.
const VRC7_ROM: [u64; PATCH_COUNT] = [
    0x0000_0000_0000_0000,
    0x0321_0506_E881_4227,
    0x1341_140D_D8F6_2312,
    0x1111_0808_FAB2_2012,
    0x3161_0C07_A864_6127,
    0x3221_1E06_E176_0128,
    0x0201_0600_A3E2_F4F4,
    0x2161_1D07_8281_1107,
    0x2321_2217_A272_0117,
    0x3511_2500_4073_7201,
    0xB501_0F0F_A8A5_5102,
    0x17C1_2407_F8F8_2212,
    0x7123_1106_6574_1816,
    0x0102_D305_C995_0302,
    0x6163_0C00_94C0_33F6,
    0x2172_0D00_C1D5_5606,
    0x0101_180F_DFF8_6A6D,
    0x0101_0000_C8D8_A768,
    0x0501_0000_F8AA_5955,
];

/// Read from the die.
const YM2413_ROM: [u64; PATCH_COUNT] = [
    0x0000_0000_0000_0000, // custom
    0x7161_1E17_D078_0017, // violin
    0x1341_1A0D_D8F7_2313, // guitar
    0x1301_9900_F2C4_1123, // piano
    0x3161_0E07_A864_7027, // flute
    0x3221_1E06_E076_0028, // clarinet
    0x3122_1605_E071_0018, // oboe
    0x2161_1D07_8281_1007, // trumpet
    0x2321_2D14_A272_0007, // organ
    0x6161_1B06_6465_1017, // horn
    0x4161_0B18_85F7_7107, // synthesizer
    0x1301_8311_FAE4_1004, // harpsichord
    0x17C1_2407_F8F8_2212, // vibraphone
    0x6150_0C05_C2F5_2042, // synth bass
    0x0101_5503_C995_0302, // acoustic bass
    0x6141_8903_F1E4_4013, // electric guitar
    0x0101_180F_DFF8_6A6D, // bass drum
    0x0101_0000_C8D8_A748, // hi-hat, snare
    0x0501_0000_F8AA_5955, // tom, cymbal
];

pub(super) fn rom(ym2413: bool) -> [Patch; PATCH_COUNT] {
    if ym2413 { YM2413_ROM } else { VRC7_ROM }.map(u64::to_be_bytes)
}

/// Which of a channel's two operators. In a patch the modulator's byte comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum OperatorSlot {
    Modulator,
    Carrier,
}

/// One operator's half of a patch.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Timbre {
    pub tremolo: bool,
    pub vibrato: bool,
    /// Whether the note holds its level while the key is down.
    pub sustained: bool,
    /// Whether high notes speed the envelope up by much, or only a little.
    pub key_scale_rate: bool,
    /// Twice the frequency ratio.
    pub multiplier: u8,
    /// How much quieter high notes are: 0, 1.5, 3 or 6 dB an octave.
    pub key_scale_level: u8,
    /// Whether the sine's negative half is flattened.
    pub half_wave: bool,
    pub attack_rate: u8,
    pub decay_rate: u8,
    pub sustain_level: u8,
    pub release_rate: u8,
}

impl Timbre {
    pub fn new(patch: Patch, slot: OperatorSlot) -> Self {
        const MULTIPLIERS: [u8; 16] = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];
        // $00/$01, $02/$03, $04/$05 and $06/$07: the modulator's register, then the carrier's.
        let [flags, scaling, attack_decay, sustain_release] =
            [0, 2, 4, 6].map(|register| patch[register + slot as usize]);
        // $03 has both operators' half-wave bits.
        let half_wave_bit = match slot {
            OperatorSlot::Modulator => 0x08,
            OperatorSlot::Carrier => 0x10,
        };
        Self {
            tremolo: flags & 0x80 != 0,
            vibrato: flags & 0x40 != 0,
            sustained: flags & 0x20 != 0,
            key_scale_rate: flags & 0x10 != 0,
            multiplier: MULTIPLIERS[usize::from(flags & 15)],
            key_scale_level: scaling >> 6,
            half_wave: patch[3] & half_wave_bit != 0,
            attack_rate: attack_decay >> 4,
            decay_rate: attack_decay & 15,
            sustain_level: sustain_release >> 4,
            release_rate: sustain_release & 15,
        }
    }
}

/// The low six bits of $02, in the envelope's units.
pub(super) fn modulator_attenuation(patch: Patch) -> u8 {
    2 * (patch[2] & 63)
}

/// The low three bits of $03.
pub(super) fn feedback(patch: Patch) -> u8 {
    patch[3] & 7
}
