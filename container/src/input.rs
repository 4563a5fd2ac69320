//! Random access to a file through one buffer.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::MAX_PACKET_SIZE;
use super::error::Fault;

const USUAL_READ_AHEAD: u64 = 32 << 10;
/// Under any read-ahead, so that a search which resumes after a false match reads nothing.
const SEARCH_STEP: u64 = 512;

/// No read is larger than what the file holds, whatever size the file asks for.
pub(crate) struct Input<R> {
    reader: R,
    size: u64,
    read_ahead: u64,
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl<R: Read + Seek> Input<R> {
    pub fn new(mut reader: R) -> io::Result<Self> {
        Ok(Self {
            size: reader.seek(SeekFrom::End(0))?,
            reader,
            read_ahead: USUAL_READ_AHEAD,
            buffer: Vec::new(),
            buffer_start: 0,
        })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn set_read_ahead(&mut self, bytes: u64) {
        self.read_ahead = bytes;
    }

    /// `count` bytes from `offset`, or fewer at the end of the file.
    pub fn up_to(&mut self, offset: u64, count: u64) -> io::Result<&[u8]> {
        let count = count.min(self.size.saturating_sub(offset));
        if count == 0 {
            return Ok(&[]);
        }
        let buffer_end = self.buffer_start + self.buffer.len() as u64;
        if offset < self.buffer_start || offset + count > buffer_end {
            self.fill(offset, count.max(self.read_ahead).min(self.size - offset))?;
        }
        Ok(&self.buffer[(offset - self.buffer_start) as usize..][..count as usize])
    }

    pub fn range(&mut self, range: &Range<u64>) -> io::Result<&[u8]> {
        self.up_to(range.start, range.end - range.start)
    }

    pub fn exactly(&mut self, offset: u64, count: u64) -> Result<&[u8], Fault> {
        if count > self.size.saturating_sub(offset) {
            return Err(Fault::Cut);
        }
        if count > MAX_PACKET_SIZE {
            return Err(Fault::OverLimit("64 MiB a packet"));
        }
        Ok(self.up_to(offset, count)?)
    }

    pub fn array<const N: usize>(&mut self, offset: u64) -> Result<[u8; N], Fault> {
        let bytes = self.up_to(offset, N as u64)?;
        bytes.try_into().map_err(|_| Fault::Cut)
    }

    pub fn has(&mut self, offset: u64, pattern: &[u8]) -> io::Result<bool> {
        Ok(self.up_to(offset, pattern.len() as u64)? == pattern)
    }

    /// The first thing that `parse` accepts where one of `patterns` begins within `range`.
    pub fn find<T, const N: usize>(
        &mut self,
        patterns: &[[u8; N]],
        range: Range<u64>,
        mut parse: impl FnMut(&mut Self, u64) -> Result<T, Fault>,
    ) -> io::Result<Option<T>> {
        let (mut offset, end) = (range.start, range.end.min(self.size));
        while offset < end {
            let step = SEARCH_STEP.min(end - offset);
            let bytes = self.up_to(offset, step + N as u64 - 1)?;
            let Some(index) = bytes.array_windows().position(|bytes| patterns.contains(bytes))
            else {
                offset += step;
                continue;
            };
            offset += index as u64;
            if let Ok(found) = Fault::survivable(parse(self, offset))? {
                return Ok(Some(found));
            }
            offset += 1;
        }
        Ok(None)
    }

    fn fill(&mut self, offset: u64, count: u64) -> io::Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.reserve_exact((count as usize).saturating_sub(buffer.len()));
        buffer.resize(count as usize, 0);
        self.reader.seek(SeekFrom::Start(offset))?;
        self.reader.read_exact(&mut buffer)?;
        (self.buffer, self.buffer_start) = (buffer, offset);
        Ok(())
    }
}
