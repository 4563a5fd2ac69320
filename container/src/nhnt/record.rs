//! The description of an access unit, or of a fragment of one.

const KEY: u8 = 0x80;
const STARTS_UNIT: u8 = 0x40;
const ENDS_UNIT: u8 = 0x20;

/// The bytes in an offset or a timestamp.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    Narrow = 4,
    Wide = 8,
}

impl Width {
    pub fn of(file_start: &[u8]) -> Option<Self> {
        let mut widths = [Self::Narrow, Self::Wide].into_iter();
        widths.find(|width| file_start.starts_with(width.signature()))
    }

    pub fn signature(self) -> &'static [u8] {
        match self {
            Self::Narrow => b"NHnt",
            Self::Wide => b"NHnl",
        }
    }

    pub const fn record_size(self) -> usize {
        4 + 3 * self as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub size: u64,
    pub key: bool,
    pub starts_unit: bool,
    pub ends_unit: bool,
    pub offset: u64,
    pub pts: u64,
    pub dts: u64,
}

impl Record {
    pub const SIZE_LIMIT: u64 = 1 << 24;

    /// `bytes` is one whole record, of either width.
    pub fn parse(bytes: &[u8]) -> Self {
        let (flags, numbers) = (bytes[3], &bytes[4..]);
        let width = numbers.len() / 3;
        let number = |index: usize| big_endian(&numbers[index * width..][..width]);
        Self {
            size: big_endian(&bytes[..3]),
            key: flags & KEY != 0,
            starts_unit: flags & STARTS_UNIT != 0,
            ends_unit: flags & ENDS_UNIT != 0,
            offset: number(0),
            pts: number(1),
            dts: number(2),
        }
    }

    pub fn to_bytes(self, width: Width) -> Vec<u8> {
        let flags = u8::from(self.key) * KEY
            + u8::from(self.starts_unit) * STARTS_UNIT
            + u8::from(self.ends_unit) * ENDS_UNIT;
        let mut bytes = ((self.size as u32) << 8 | u32::from(flags)).to_be_bytes().to_vec();
        for number in [self.offset, self.pts, self.dts] {
            bytes.extend(&number.to_be_bytes()[8 - width as usize..]);
        }
        bytes
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}
