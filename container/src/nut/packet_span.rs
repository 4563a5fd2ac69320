//! What surrounds everything in a NUT file but its frames: startcode, size and checksums.

use std::io::{Read, Seek};

use crc::{Algorithm, Crc, Table};

use super::fields::{Fields, PutFields};
use crate::error::Fault;
use crate::input::Input;

/// A larger size has a checksum of its own.
const MAX_UNCHECKED_SIZE: u64 = 4096;
const CHECKSUM_SIZE: u64 = 4;
/// Room for cover art, or for the index of days of sound.
pub(super) const MAX_BODY_SIZE: u64 = 16 << 20;

static CRC: Crc<u32, Table<16>> =
    Crc::<u32, Table<16>>::new(&Algorithm { xorout: 0, ..crc::CRC_32_CKSUM });

pub(super) fn checksum(bytes: &[u8]) -> [u8; 4] {
    CRC.checksum(bytes).to_be_bytes()
}

/// Reads a checksum, which must be that of the fields since `start`.
pub(super) fn verify_since(start: &[u8], fields: &mut Fields) -> Result<(), Fault> {
    let covered = &start[..start.len() - fields.0.len()];
    Fault::require(fields.array()? == checksum(covered), "a checksum is wrong")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Startcode(pub [u8; 8]);

impl Startcode {
    /// Every startcode begins with this byte, and no frame does.
    pub const PREFIX: u8 = b'N';

    pub const MAIN: Self = Self(*b"NM\x7A\x56\x1F\x5F\x04\xAD");
    pub const STREAM: Self = Self(*b"NS\x11\x40\x5B\xF2\xF9\xDB");
    pub const SYNCPOINT: Self = Self(*b"NK\xE4\xAD\xEE\xCA\x45\x69");
    pub const INDEX: Self = Self(*b"NX\xDD\x67\x2F\x23\xE6\x4E");
    pub const INFO: Self = Self(*b"NI\xAB\x68\xB5\x96\xBA\x78");

    /// A whole packet of this kind.
    pub fn wrap(self, body: &[u8]) -> Vec<u8> {
        let size = body.len() as u64 + CHECKSUM_SIZE;
        let mut packet = self.0.to_vec();
        packet.put_unsigned(size);
        if size > MAX_UNCHECKED_SIZE {
            packet.extend(checksum(&packet));
        }
        packet.extend(body);
        packet.extend(checksum(body));
        packet
    }
}

/// A packet that lies wholly inside the file, and whose body is still unread.
pub(super) struct PacketSpan {
    pub startcode: Startcode,
    body_start: u64,
    pub end: u64,
}

impl PacketSpan {
    pub fn read(input: &mut Input<impl Read + Seek>, offset: u64) -> Result<Self, Fault> {
        let start = input.up_to(offset, 32)?;
        let mut fields = Fields(start);
        let startcode = Startcode(fields.array()?);
        let size = fields.unsigned()?;
        if size > MAX_UNCHECKED_SIZE {
            verify_since(start, &mut fields)?;
        }
        Fault::require(size >= CHECKSUM_SIZE, "a packet has no checksum")?;
        let body_start = offset + (start.len() - fields.0.len()) as u64;
        if size > input.size() - body_start {
            return Err(Fault::Cut);
        }
        Ok(Self { startcode, body_start, end: body_start + size })
    }

    /// The verified body.
    pub fn open<'a>(&self, input: &'a mut Input<impl Read + Seek>) -> Result<Fields<'a>, Fault> {
        if self.size() > MAX_BODY_SIZE {
            return Err(Fault::OverLimit("16 MiB of headers"));
        }
        let bytes = input.exactly(self.body_start, self.size())?;
        let (body, stated) = bytes.split_at(bytes.len() - CHECKSUM_SIZE as usize);
        verify_since(bytes, &mut Fields(stated))?;
        Ok(Fields(body))
    }

    /// As `open`, at a fixed cost: of a large packet, whose size is verified, only the start.
    pub fn skim<'a>(&self, input: &'a mut Input<impl Read + Seek>) -> Result<Fields<'a>, Fault> {
        if self.size() <= MAX_UNCHECKED_SIZE {
            return self.open(input);
        }
        Ok(Fields(input.exactly(self.body_start, MAX_UNCHECKED_SIZE)?))
    }

    fn size(&self) -> u64 {
        self.end - self.body_start
    }
}
