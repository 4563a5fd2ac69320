//! The table that says what the first byte of a frame stands for.

use super::fields::{Fields, PutFields};
use super::packet_span::Startcode;
use crate::error::Fault;

pub(super) mod flag {
    pub const KEY: u64 = 1;
    pub const EOR: u64 = 1 << 1;
    pub const CODED_PTS: u64 = 1 << 3;
    pub const STREAM_ID: u64 = 1 << 4;
    pub const SIZE_MSB: u64 = 1 << 5;
    pub const CHECKSUM: u64 = 1 << 6;
    pub const RESERVED: u64 = 1 << 7;
    pub const SIDE_DATA: u64 = 1 << 8;
    pub const HEADER_INDEX: u64 = 1 << 10;
    pub const MATCH_TIME: u64 = 1 << 11;
    pub const CODED: u64 = 1 << 12;
    pub const INVALID: u64 = 1 << 13;
}

/// Sizes and time steps in the table are less than this.
pub(super) const FIELD_LIMIT: u64 = 16384;

/// A frame's fields, as far as its own header does not override them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FrameCode {
    pub flags: u64,
    pub stream: u64,
    pub pts_delta: i64,
    pub size_multiplier: u64,
    pub size_lsb: u64,
    pub reserved_count: u64,
    pub header_index: u64,
}

impl FrameCode {
    pub const INVALID: Self = Self::with_flags(flag::INVALID);

    pub const fn with_flags(flags: u64) -> Self {
        Self {
            flags,
            stream: 0,
            pts_delta: 0,
            size_multiplier: 1,
            size_lsb: 0,
            reserved_count: 0,
            header_index: 0,
        }
    }

    /// Reads a run of codes, which differ only in size, and gives its length.
    /// A field that is left out keeps its value from the run before, except for these two.
    fn read_run(&mut self, fields: &mut Fields) -> Result<u64, Fault> {
        (self.size_lsb, self.reserved_count) = (0, 0);
        self.flags = fields.unsigned()?;
        let mut length = None;
        for field in 0..fields.unsigned()? {
            match field {
                0 => self.pts_delta = fields.signed()?,
                1 => self.size_multiplier = fields.unsigned()?,
                2 => self.stream = fields.unsigned()?,
                3 => self.size_lsb = fields.unsigned()?,
                4 => self.reserved_count = fields.unsigned()?,
                5 => length = Some(fields.unsigned()?),
                7 => self.header_index = fields.unsigned()?,
                // The match time, which only a decoder needs, and reserved fields.
                _ => _ = fields.unsigned()?,
            }
        }
        Ok(length.unwrap_or(self.size_multiplier.saturating_sub(self.size_lsb)))
    }

    fn write_run(self, length: u64, body: &mut Vec<u8>) {
        body.put_unsigned(self.flags);
        body.put_unsigned(6);
        body.put_signed(self.pts_delta);
        let (multiplier, reserved) = (self.size_multiplier, self.reserved_count);
        for field in [multiplier, self.stream, self.size_lsb, reserved, length] {
            body.put_unsigned(field);
        }
    }
}

/// All 256 codes.
pub(super) struct FrameCodes(Vec<FrameCode>);

impl FrameCodes {
    /// Gives `codes` the bytes from 1 on. All others are invalid, which makes damage show.
    pub fn new(codes: impl IntoIterator<Item = FrameCode>) -> Self {
        let mut table = Self(vec![FrameCode::INVALID]);
        for code in codes.into_iter().take(253) {
            table.push(code);
        }
        table.0.resize(256, FrameCode::INVALID);
        table
    }

    pub fn read(fields: &mut Fields) -> Result<Self, Fault> {
        let mut table = Self(Vec::with_capacity(256));
        let mut run = FrameCode::INVALID;
        while table.0.len() < 256 {
            for step in 0..run.read_run(fields)?.min(256) {
                let size_lsb = run.size_lsb.saturating_add(step);
                table.push(FrameCode { size_lsb, ..run });
            }
        }
        table.0.truncate(256);
        Ok(table)
    }

    pub fn write(&self, body: &mut Vec<u8>) {
        let mut codes = self.0.clone();
        codes.remove(Startcode::PREFIX.into());
        for run in codes.chunk_by(|a, b| [*a, *b] == [FrameCode::INVALID; 2]) {
            run[0].write_run(run.len() as u64, body);
        }
    }

    pub fn get(&self, byte: u8) -> FrameCode {
        self.0[usize::from(byte)]
    }

    pub fn find(&self, code: FrameCode) -> Option<u8> {
        (0..=u8::MAX).find(|&byte| self.get(byte) == code)
    }

    fn push(&mut self, code: FrameCode) {
        if self.0.len() == usize::from(Startcode::PREFIX) {
            self.0.push(FrameCode::INVALID);
        }
        self.0.push(code);
    }
}
