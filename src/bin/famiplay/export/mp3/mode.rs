//! The sample rates and bitrates that MP3 has.

use crate::export::Encoding;

const DEFAULT_BITRATE: u16 = 192;

/// One of the three MPEG versions. A frame header holds indices into its tables.
struct Version {
    id: u8,
    sample_rates: [u32; 3],
    bitrates: &'static [u16],
}

const LOW_BITRATES: &[u16] = &[8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/// MPEG 1, 2 and 2.5. LAME takes the last no higher than 64 kbit/s.
static VERSIONS: [Version; 3] = [
    Version {
        id: 0b11,
        sample_rates: [44100, 48000, 32000],
        bitrates: &[32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    },
    Version { id: 0b10, sample_rates: [22050, 24000, 16000], bitrates: LOW_BITRATES },
    Version { id: 0b00, sample_rates: [11025, 12000, 8000], bitrates: LOW_BITRATES.split_at(8).0 },
];

/// A combination that MP3 allows.
#[derive(Clone, Copy)]
pub(super) struct Mp3Mode {
    version: &'static Version,
    pub sample_rate: u32,
    pub stereo: bool,
    /// In kbit/s.
    pub bitrate: u16,
}

impl Mp3Mode {
    pub fn of(encoding: &Encoding) -> Result<Self, String> {
        let sample_rate = encoding.sample_rate;
        let mut versions = VERSIONS.iter();
        let Some(version) = versions.find(|version| version.sample_rates.contains(&sample_rate))
        else {
            let rates = list(VERSIONS.iter().flat_map(|version| version.sample_rates));
            return Err(format!("MP3 has no --rate {sample_rate}; choose from {rates}"));
        };
        // LAME's Rust interface lacks these two.
        let bitrates = version.bitrates.iter().copied();
        let offered = bitrates.filter(|bitrate| ![56, 144].contains(bitrate));
        let highest = offered.clone().fold(0, u16::max);
        let bitrate = encoding.bitrate.unwrap_or(DEFAULT_BITRATE.min(highest));
        if !offered.clone().any(|offer| offer == bitrate) {
            let offered = list(offered);
            return Err(format!(
                "--bitrate {bitrate} is not available for MP3 at {sample_rate} Hz; \
                 choose from {offered}"
            ));
        }
        Ok(Self { version, sample_rate, stereo: encoding.channels == 2, bitrate })
    }

    /// This mode at its own bitrate and each higher one.
    pub fn and_faster(self) -> impl Iterator<Item = Self> {
        let bitrates = self.version.bitrates.iter();
        bitrates
            .filter(move |&&bitrate| bitrate >= self.bitrate)
            .map(move |&bitrate| Self { bitrate, ..self })
    }

    fn is_mpeg1(self) -> bool {
        self.sample_rate >= 32000
    }

    pub fn samples_per_frame(self) -> u64 {
        if self.is_mpeg1() { 1152 } else { 576 }
    }

    /// The bytes in the first `count` frames. All but the first may have a
    /// byte of padding, to keep the bitrate exact.
    pub fn size_of_frames(self, count: u32) -> u64 {
        let per_second = self.samples_per_frame() * u64::from(self.bitrate) * 1000 / 8;
        let rate = u64::from(self.sample_rate);
        per_second / rate + (per_second * u64::from(count - 1)).div_ceil(rate)
    }

    /// The header and side information of a frame that holds no sound.
    pub fn empty_frame_start(self) -> Vec<u8> {
        const LAYER_3_WITHOUT_CRC: u8 = 0b011;
        const JOINT_STEREO: u8 = 0b01;
        const MONO: u8 = 0b11;

        let mut bitrates = self.version.bitrates.iter();
        let bitrate = bitrates.position(|&it| it == self.bitrate).unwrap_or(0) as u8 + 1;
        let mut rates = self.version.sample_rates.iter();
        let rate = rates.position(|&it| it == self.sample_rate).unwrap_or(0) as u8;
        let mut bytes = vec![
            0xFF,
            0xE0 | self.version.id << 3 | LAYER_3_WITHOUT_CRC,
            bitrate << 4 | rate << 2,
            if self.stereo { JOINT_STEREO } else { MONO } << 6,
        ];
        let side_information = match (self.is_mpeg1(), self.stereo) {
            (true, true) => 32,
            (true, false) | (false, true) => 17,
            (false, false) => 9,
        };
        bytes.resize(bytes.len() + side_information, 0);
        bytes
    }
}

fn list<T: Ord + ToString>(values: impl Iterator<Item = T>) -> String {
    let mut values: Vec<T> = values.collect();
    values.sort();
    let words: Vec<String> = values.iter().map(T::to_string).collect();
    words.join(", ")
}
