//! The `NSVf` chunk: size, length, tags and the table of contents.

use std::io::{Read, Seek};
use std::ops::Range;
use std::time::Duration;

use super::FourCc;
use crate::Tags;
use crate::error::Fault;
use crate::input::Input;

pub(super) const SIGNATURE: FourCc = *b"NSVf";
const FRAME_NUMBERS: FourCc = *b"TOC2";
const FIXED_SIZE: usize = 28;
const UNKNOWN: u32 = u32::MAX;
const MAX_TEXT_SIZE: u64 = 1 << 20;
const MAX_TABLE_ENTRIES: u64 = 1 << 20;
/// Any character can quote a value. The last of these never stands in one that we write.
const QUOTES: [char; 4] = ['`', '\'', '"', '\u{1}'];

#[derive(Default)]
pub(super) struct FileHeader {
    pub file_size: Option<u64>,
    pub length: Option<Duration>,
    pub tags: Tags,
    pub table: Vec<TableEntry>,
}

/// A sync frame.
pub(super) struct TableEntry {
    /// From the end of the `NSVf` chunk.
    pub offset: u32,
    pub frame_number: u32,
}

impl FileHeader {
    /// The header and its size.
    pub fn read(input: &mut Input<impl Read + Seek>) -> Result<(Self, u64), Fault> {
        let fixed: [u8; FIXED_SIZE] = input.array(0)?;
        let field = |index: usize| u32::from_le_bytes(fixed.as_chunks().0[index]);
        let known = |index| (1..UNKNOWN).contains(&field(index)).then(|| u64::from(field(index)));
        let (size, text_size) = (u64::from(field(1)), u64::from(field(4)));
        Fault::require(FIXED_SIZE as u64 + text_size <= size, "its sizes disagree")?;
        if size > input.size() {
            return Err(Fault::Cut);
        }
        if text_size > MAX_TEXT_SIZE {
            return Err(Fault::OverLimit("1 MiB of tags"));
        }
        let header = Self {
            file_size: known(2),
            length: known(3).map(Duration::from_millis),
            tags: parse_tags(input.exactly(FIXED_SIZE as u64, text_size)?),
            table: read_table(input, FIXED_SIZE as u64 + text_size..size, field(6).into())?,
        };
        Ok((header, size))
    }

    /// The size depends on the tags and `capacity` alone, so a finished header can replace a draft.
    pub fn write(&self, capacity: usize) -> Vec<u8> {
        let (text, table) = (format_tags(&self.tags), &self.table);
        let slots = if capacity == 0 { 0 } else { 2 * capacity + 1 };
        let size = FIXED_SIZE + text.len() + 4 * slots;
        let millis = (self.length).map(|length| (length.as_secs_f64() * 1000.0).round() as u64);
        let count = |count: usize| Some(count as u64);
        let sizes = [count(size), self.file_size, millis, count(text.len())];

        let mut bytes = SIGNATURE.to_vec();
        for field in sizes.into_iter().chain([count(slots), count(table.len())]) {
            let field = field.and_then(|field| u32::try_from(field).ok());
            bytes.extend(field.unwrap_or(UNKNOWN).to_le_bytes());
        }
        bytes.extend(text.as_bytes());
        if !table.is_empty() {
            bytes.extend(table.iter().flat_map(|entry| entry.offset.to_le_bytes()));
            bytes.extend(FRAME_NUMBERS);
            bytes.extend(table.iter().flat_map(|entry| entry.frame_number.to_le_bytes()));
        }
        bytes.resize(size, 0);
        bytes
    }
}

/// The offsets, a mark, then the frame numbers. A table without the numbers tells no times, and is
/// taken as empty, like one that does not fit.
fn read_table(
    input: &mut Input<impl Read + Seek>,
    room: Range<u64>,
    count: u64,
) -> Result<Vec<TableEntry>, Fault> {
    let size = 4 * (2 * count + 1);
    if count > MAX_TABLE_ENTRIES || room.start + size > room.end {
        return Ok(Vec::new());
    }
    let (words, _) = input.exactly(room.start, size)?.as_chunks();
    let (offsets, [FRAME_NUMBERS, numbers @ ..]) = words.split_at(count as usize) else {
        return Ok(Vec::new());
    };
    let entry = |(&offset, &number)| TableEntry {
        offset: u32::from_le_bytes(offset),
        frame_number: u32::from_le_bytes(number),
    };
    Ok(offsets.iter().zip(numbers).map(entry).collect())
}

fn format_tags(tags: &Tags) -> String {
    let pairs = tags.iter().map(|(name, value)| {
        let value = value.replace(['\0', QUOTES[3]], "");
        let quote = QUOTES.into_iter().find(|&quote| !value.contains(quote));
        let quote = quote.unwrap_or(QUOTES[3]);
        format!("{}={quote}{value}{quote}", name.to_uppercase())
    });
    pairs.collect::<Vec<_>>().join(" ")
}

/// Reads `NAME=` and a value between two of whatever character comes next, as often as it can.
fn parse_tags(mut text: &[u8]) -> Tags {
    let mut tags = Tags::new();
    while let Some((name, [quote, rest @ ..])) = split_at_byte(text, b'=')
        && let Some((value, rest)) = split_at_byte(rest, *quote)
    {
        tags.push((decode(name.trim_ascii()).to_lowercase(), decode(value)));
        text = rest;
    }
    tags
}

fn split_at_byte(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let index = text.iter().position(|&byte| byte == separator)?;
    Some((&text[..index], &text[index + 1..]))
}

/// The format names no encoding, and its own tools ran on Windows.
fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned(),
    }
}
