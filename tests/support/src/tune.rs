//! Builds NSF and NSFe files.

use super::asm;

/// The header's chip bits.
pub mod chip {
    pub const VRC6: u8 = 0x01;
    pub const VRC7: u8 = 0x02;
    pub const FDS: u8 = 0x04;
    pub const MMC5: u8 = 0x08;
    pub const N163: u8 = 0x10;
    pub const SUNSOFT_5B: u8 = 0x20;
    pub const VT02: u8 = 0x40;
    pub const ALL_SIX: u8 = 0x3F;
}

/// The NSF2 flags.
pub mod nsf2 {
    pub const IRQ: u8 = 0x10;
    pub const NON_RETURNING_INIT: u8 = 0x20;
    pub const SUPPRESSED_PLAY: u8 = 0x40;
    pub const MANDATORY_METADATA: u8 = 0x80;
}

/// One NTSC song whose INIT and PLAY return at once, until told otherwise.
#[derive(Clone, Default)]
pub struct Tune {
    data: Vec<u8>,
    addresses: [u16; 3],
    songs: u8,
    start: u8,
    region: u8,
    chips: u8,
    banks: Option<[u8; 8]>,
    periods: Option<[u16; 2]>,
    flags: Option<u8>,
    labels: Option<[Vec<u8>; 3]>,
    chunks: Vec<u8>,
}

impl Tune {
    /// These three are all in bank 0.
    pub const INIT: u16 = 0x8000;
    pub const PLAY: u16 = 0x8800;
    pub const EXTRA: u16 = 0x8C00;

    pub fn new() -> Self {
        let tune = Self {
            addresses: [0x8000, Self::INIT, Self::PLAY],
            songs: 1,
            start: 1,
            ..Self::default()
        };
        tune.init([]).play([])
    }

    /// A steady square on pulse 1.
    pub fn tone(period: u16) -> Self {
        Self::new().init(asm::tone(period))
    }

    /// A song for each period, each a steady square on pulse 1.
    pub fn tones(periods: &[u16]) -> Self {
        Self::new().songs(periods.len() as u8).init(asm::tone_per_song(periods))
    }

    /// INIT's code; an RTS is added.
    pub fn init(self, code: impl AsRef<[u8]>) -> Self {
        self.routine(Self::INIT, Self::PLAY, code.as_ref())
    }

    /// PLAY's code; an RTS is added.
    pub fn play(self, code: impl AsRef<[u8]>) -> Self {
        self.routine(Self::PLAY, Self::EXTRA, code.as_ref())
    }

    fn routine(self, start: u16, end: u16, code: &[u8]) -> Self {
        assert!(code.len() < usize::from(end - start), "the routine is too long");
        self.at(start, [code, &[asm::RTS]].concat())
    }

    /// Puts bytes at an address, as it is with banks 0 to 7 in order.
    pub fn at(self, address: u16, bytes: impl AsRef<[u8]>) -> Self {
        let offset = address - self.addresses[0];
        self.in_bank(0, offset.into(), bytes)
    }

    /// Puts bytes `offset` into a 4 KiB bank.
    pub fn in_bank(mut self, bank: u8, offset: usize, bytes: impl AsRef<[u8]>) -> Self {
        let start = usize::from(bank) * 0x1000 + offset;
        let end = start + bytes.as_ref().len();
        self.data.resize(self.data.len().max(end), 0);
        self.data[start..end].copy_from_slice(bytes.as_ref());
        self
    }

    /// Replaces the whole program and its addresses.
    pub fn program(self, load: u16, init: u16, play: u16, data: impl Into<Vec<u8>>) -> Self {
        Self { addresses: [load, init, play], data: data.into(), ..self }
    }

    pub fn songs(self, songs: u8) -> Self {
        Self { songs, ..self }
    }

    /// The first song, counted from 1.
    pub fn start(self, start: u8) -> Self {
        Self { start, ..self }
    }

    /// 0 NTSC, 1 PAL, 2 both, 3 both with PAL preferred.
    pub fn region(self, region: u8) -> Self {
        Self { region, ..self }
    }

    pub fn chips(self, chips: u8) -> Self {
        Self { chips, ..self }
    }

    pub fn banks(self, banks: [u8; 8]) -> Self {
        Self { banks: Some(banks), ..self }
    }

    /// Microseconds between PLAY calls. Without this, an NSF has 16639 and 19997, and an NSFe
    /// no `RATE` chunk.
    pub fn periods(self, ntsc: u16, pal: u16) -> Self {
        Self { periods: Some([ntsc, pal]), ..self }
    }

    /// Makes an NSF version 2, and gives an NSFe an `NSF2` chunk.
    pub fn nsf2(self, flags: u8) -> Self {
        Self { flags: Some(flags), ..self }
    }

    /// The NSF header's strings, or an NSFe's `auth` chunk.
    pub fn credits(
        self,
        title: impl AsRef<[u8]>,
        artist: impl AsRef<[u8]>,
        copyright: impl AsRef<[u8]>,
    ) -> Self {
        let labels = [title.as_ref(), artist.as_ref(), copyright.as_ref()];
        Self { labels: Some(labels.map(Vec::from)), ..self }
    }

    /// Adds a chunk after the program.
    pub fn chunk(mut self, id: &str, payload: impl AsRef<[u8]>) -> Self {
        self.chunks.extend(chunk(id, payload));
        self
    }

    /// Adds a chunk of NUL-terminated strings, such as `tlbl`.
    pub fn strings(self, id: &str, strings: &[impl AsRef<[u8]>]) -> Self {
        self.chunk(id, terminated(strings))
    }

    pub fn times(self, milliseconds: &[i32]) -> Self {
        self.integers("time", milliseconds)
    }

    pub fn fades(self, milliseconds: &[i32]) -> Self {
        self.integers("fade", milliseconds)
    }

    fn integers(self, id: &str, values: &[i32]) -> Self {
        let payload: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        self.chunk(id, payload)
    }

    pub fn nsf(&self) -> Vec<u8> {
        let mut file = b"NESM\x1A".to_vec();
        file.extend([1 + u8::from(self.flags.is_some()), self.songs, self.start]);
        file.extend(words(&self.addresses));
        for mut label in self.labels.clone().unwrap_or_default() {
            label.resize(32, 0);
            file.extend(label);
        }
        let [ntsc, pal] = self.periods.unwrap_or([16639, 19997]);
        file.extend(ntsc.to_le_bytes());
        file.extend(self.banks.unwrap_or_default());
        file.extend(pal.to_le_bytes());
        file.extend([self.region, self.chips, self.flags.unwrap_or(0)]);
        if self.chunks.is_empty() {
            return [&file, &[0; 3][..], &self.data].concat();
        }
        let length = &self.data.len().to_le_bytes()[..3];
        [&file, length, &self.data, &self.chunks, &chunk("NEND", [])].concat()
    }

    pub fn nsfe(&self) -> Vec<u8> {
        let counts = [self.region, self.chips, self.songs, self.start.wrapping_sub(1)];
        let parts = [
            Some(b"NSFE".to_vec()),
            Some(chunk("INFO", [&words(&self.addresses), &counts[..]].concat())),
            self.banks.map(|banks| chunk("BANK", banks)),
            self.periods.map(|periods| chunk("RATE", words(&periods))),
            self.flags.map(|flags| chunk("NSF2", [flags])),
            self.labels.as_ref().map(|labels| chunk("auth", terminated(labels))),
            Some(chunk("DATA", &self.data)),
            Some(self.chunks.clone()),
            Some(chunk("NEND", [])),
        ];
        parts.into_iter().flatten().flatten().collect()
    }

    /// The tune, loaded as an NSFe.
    pub fn album(&self) -> famiplay::Album {
        famiplay::Album::from_bytes(&self.nsfe()).unwrap()
    }
}

/// A chunk with its header.
pub fn chunk(id: &str, payload: impl AsRef<[u8]>) -> Vec<u8> {
    let length = (payload.as_ref().len() as u32).to_le_bytes();
    [&length, id.as_bytes(), payload.as_ref()].concat()
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn terminated(strings: &[impl AsRef<[u8]>]) -> Vec<u8> {
    strings.iter().flat_map(|string| [string.as_ref(), &[0]].concat()).collect()
}
