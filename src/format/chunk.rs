//! The chunks of NSFe files and of NSF2 metadata.

use std::fmt;

const HEADER_SIZE: usize = 8;

/// A chunk, of which the file may hold only the start.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    /// Where the chunk's header starts in the file.
    pub offset: usize,
    /// Four bytes, unless the file ends in the header.
    pub id: &'a [u8],
    pub payload: &'a [u8],
    pub cut_off: bool,
}

impl Chunk<'_> {
    /// Where the chunk's payload starts in the file.
    pub fn payload_offset(&self) -> usize {
        self.offset + HEADER_SIZE
    }

    /// A player that cannot read a chunk whose id starts with a capital must not play the file.
    pub fn is_mandatory(&self) -> bool {
        self.id.first().is_some_and(u8::is_ascii_uppercase)
    }

    /// Whether this is `NEND`, or all that is left of it.
    pub fn is_end(&self) -> bool {
        !self.id.is_empty() && b"NEND".starts_with(self.id)
    }
}

impl fmt::Display for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.id {
            [] => write!(f, "the chunk at byte {}", self.offset),
            id => write!(f, "chunk \"{}\" at byte {}", id.escape_ascii(), self.offset),
        }
    }
}

/// The chunks from `offset` to the end of `file`.
pub(super) fn chunks(file: &[u8], mut offset: usize) -> impl Iterator<Item = Chunk<'_>> {
    std::iter::from_fn(move || {
        let rest = file.get(offset..).filter(|rest| !rest.is_empty())?;
        let (header, body) = rest.split_at(HEADER_SIZE.min(rest.len()));
        let (length, id) = header.split_first_chunk().unwrap_or((&[0; 4], &[]));
        let payload = body.get(..u32::from_le_bytes(*length) as usize);
        let chunk = Chunk {
            offset,
            id,
            payload: payload.unwrap_or(body),
            cut_off: header.len() < HEADER_SIZE || payload.is_none(),
        };
        offset += header.len() + chunk.payload.len();
        Some(chunk)
    })
}

pub(super) fn write_chunk(file: &mut Vec<u8>, id: &[u8], payload: &[u8]) {
    file.extend((payload.len() as u32).to_le_bytes());
    file.extend(id);
    file.extend(payload);
}

/// The whole little-endian words in `bytes`.
pub(super) fn words(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes)
}
