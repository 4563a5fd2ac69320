//! Reads the header of a 7z within the limits.
//!
//! The decoder allocates about 100 bytes for each item that a header declares, and a header of a few
//! compressed kilobytes can declare millions. So the header is unpacked here, and its items are
//! counted before the decoder sees it.

use std::io::{Cursor, SeekFrom};

use rawzip::crc32;
use sevenz_rust2::{Archive, Password};

use super::{ArchiveError, ReadSeek, Unpacker, visit_block};

const SIZE_LIMIT: usize = 32 << 20;
/// What the decoder allocates for a file, a block or a coder, at most.
const ITEM_SIZE: u64 = 256;
/// The signature, the version, a checksum, and the header's offset, size and checksum.
const START_SIZE: usize = 32;

// The ids of a header's sections.
const END: u8 = 0x00;
const HEADER: u8 = 0x01;
const PROPERTIES: u8 = 0x02;
const STREAMS: u8 = 0x04;
const FILES: u8 = 0x05;
const PACKED_STREAMS: u8 = 0x06;
const BLOCKS: u8 = 0x07;
const SUBSTREAMS: u8 = 0x08;
const SIZES: u8 = 0x09;
const CHECKSUMS: u8 = 0x0A;
const BLOCK_LIST: u8 = 0x0B;
const BLOCK_SIZES: u8 = 0x0C;
const SUBSTREAM_COUNTS: u8 = 0x0D;
const ENCODED_HEADER: u8 = 0x17;

/// The archive's directory, and the memory that is held for it.
pub(super) fn read(
    unpacker: &mut Unpacker,
    file: &mut dyn ReadSeek,
) -> Result<(Archive, u64), ArchiveError> {
    let mut start = [0; START_SIZE];
    file.read_exact(&mut start)?;
    let field = |at, size| little_endian(&start[at..at + size]);
    let (offset, size, checksum) = (field(12, 8), field(20, 8), field(28, 4));
    check_size(size)?;
    file.seek(SeekFrom::Start(offset.saturating_add(START_SIZE as u64)))?;
    let mut header = Vec::new();
    unpacker.allowance.read(file, &mut header, size as usize)?;
    if header.len() as u64 != size || u64::from(crc32(&header)) != checksum {
        return Err(ArchiveError::damaged("its header is missing or fails its checksum"));
    }

    match header.split_first() {
        None => return Ok((Archive::default(), 0)),
        Some((&ENCODED_HEADER, [streams @ .., END])) => {
            // This tells where the real header is, as an archive of one nameless file would.
            let one_file = [SUBSTREAMS, END, END, FILES, 1, END, END];
            let outer = [&[HEADER, STREAMS], streams, &one_file].concat();
            header.clear();
            let (outer, held) = parse(unpacker, outer)?;
            if outer.blocks.is_empty() {
                return Err(ArchiveError::damaged("its header is empty"));
            }
            visit_block(unpacker, &outer, 0, file, &mut |unpacker, entry, content| {
                check_size(entry.size)?;
                unpacker.allowance.read(content?, &mut header, entry.size as usize + 1)
            })?;
            unpacker.allowance.release(held);
        }
        Some(_) => {}
    }
    parse(unpacker, header)
}

fn check_size(size: u64) -> Result<(), ArchiveError> {
    let error = ArchiveError::TooLarge("the header of a 7z", SIZE_LIMIT as u64 >> 20);
    if size > SIZE_LIMIT as u64 { Err(error) } else { Ok(()) }
}

fn parse(unpacker: &mut Unpacker, mut header: Vec<u8>) -> Result<(Archive, u64), ArchiveError> {
    let mut counter = ItemCounter { rest: &header, items: 0 };
    let files = counter.header().ok_or_else(|| ArchiveError::damaged("its header is malformed"))?;
    unpacker.allowance.check_members(files)?;
    // The decoder copies the header, and then the names in it.
    let held = counter.items.saturating_mul(ITEM_SIZE).saturating_add(4 * header.len() as u64);
    unpacker.allowance.hold(held)?;

    // The decoder takes only a whole file, so make one in which the header follows the start.
    let size = (header.len() as u64).to_le_bytes();
    let place = [&[0; 8], &size[..], &crc32(&header).to_le_bytes()].concat();
    let start = [b"7z\xBC\xAF\x27\x1C\0\x04", &crc32(&place).to_le_bytes()[..], &place].concat();
    header.splice(..0, start);
    Ok((Archive::read(&mut Cursor::new(header), &Password::empty())?, held))
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Steps through a header as far as its number of files. `None` means that it is malformed.
struct ItemCounter<'a> {
    rest: &'a [u8],
    items: u64,
}

impl<'a> ItemCounter<'a> {
    /// Returns the number of files.
    fn header(&mut self) -> Option<u64> {
        self.expect(HEADER)?;
        if self.has(PROPERTIES) {
            while self.bytes(1)? != [END] {
                self.sized_field()?;
            }
        }
        if self.has(STREAMS) {
            self.streams()?;
        }
        if self.has(FILES) { self.count() } else { self.expect(END).map(|()| 0) }
    }

    fn streams(&mut self) -> Option<()> {
        if self.has(PACKED_STREAMS) {
            self.number()?;
            let count = self.count()?;
            if self.has(SIZES) {
                self.numbers(count)?;
            }
            self.checksums_and_end(count)?;
        }
        let mut has_checksum = Vec::new();
        if self.has(BLOCKS) {
            self.expect(BLOCK_LIST)?;
            let count = self.count()?;
            self.expect(0)?;
            let coders = (0..count).map(|_| self.block()).sum::<Option<u64>>()?;
            self.expect(BLOCK_SIZES)?;
            self.numbers(coders)?;
            has_checksum = self.checksums_and_end(count)?;
        }
        if self.has(SUBSTREAMS) {
            let are_counted = self.has(SUBSTREAM_COUNTS);
            let (mut sizes, mut checksums) = (0_u64, 0_u64);
            for has_checksum in has_checksum {
                let count = if are_counted { self.number()? } else { 1 };
                // A block's own size gives that of its last member, and its checksum that of its only one.
                sizes = sizes.checked_add(count.saturating_sub(1))?;
                checksums = checksums.checked_add(count - u64::from(count == 1 && has_checksum))?;
            }
            self.items = self.items.saturating_add(sizes / 8);
            if self.has(SIZES) {
                self.numbers(sizes)?;
            }
            self.checksums_and_end(checksums)?;
        }
        self.expect(END)
    }

    /// Returns the number of coders, each of which has one output.
    fn block(&mut self) -> Option<u64> {
        let (coders, mut inputs) = (self.count()?, 0_u64);
        for _ in 0..coders {
            let flags = self.bytes(1)?[0];
            self.bytes(u64::from(flags & 0x0F))?;
            if flags & 0x10 == 0 {
                inputs = inputs.checked_add(1)?;
            } else {
                inputs = inputs.checked_add(self.count()?)?;
                self.expect(1)?;
            }
            if flags & 0x20 != 0 {
                self.sized_field()?;
            }
        }
        // Pairs bind all outputs but one to inputs. The other inputs are listed, if there are several.
        let pairs = coders.checked_sub(1)?;
        self.numbers(2 * pairs)?;
        self.numbers(Some(inputs.checked_sub(pairs)?).filter(|&packed| packed > 1).unwrap_or(0))?;
        Some(coders)
    }

    /// Returns which of `count` streams have a checksum.
    fn checksums_and_end(&mut self, count: u64) -> Option<Vec<bool>> {
        let count = usize::try_from(count).ok().filter(|&count| count <= SIZE_LIMIT)?;
        let present = if !self.has(CHECKSUMS) {
            vec![false; count]
        } else if self.bytes(1)? == [0] {
            let bits = self.bytes(count.div_ceil(8) as u64)?;
            (0..count).map(|index| bits[index / 8] << (index % 8) >= 0x80).collect()
        } else {
            vec![true; count]
        };
        self.bytes(4 * present.iter().filter(|&&present| present).count() as u64)?;
        self.expect(END).map(|()| present)
    }

    /// A number of items.
    fn count(&mut self) -> Option<u64> {
        self.number().inspect(|&count| self.items = self.items.saturating_add(count))
    }

    /// The leading ones of the first byte count the bytes that follow; its other bits are the highest.
    fn number(&mut self) -> Option<u64> {
        let first = self.bytes(1)?[0];
        let length = first.leading_ones();
        let high = (u64::from(first) & (0x7F >> length)).unbounded_shl(8 * length);
        Some(high | little_endian(self.bytes(length.into())?))
    }

    fn numbers(&mut self, count: u64) -> Option<()> {
        (0..count).try_for_each(|_| self.number().map(drop))
    }

    fn sized_field(&mut self) -> Option<&'a [u8]> {
        self.number().and_then(|size| self.bytes(size))
    }

    fn bytes(&mut self, count: u64) -> Option<&'a [u8]> {
        self.rest.split_off(..usize::try_from(count).ok()?)
    }

    /// Steps over `id` if it is next.
    fn has(&mut self, id: u8) -> bool {
        self.rest.first() == Some(&id) && self.bytes(1).is_some()
    }

    fn expect(&mut self, id: u8) -> Option<()> {
        self.has(id).then_some(())
    }
}
