//! The header that holds the tables for the whole file.

use super::MAX_STREAMS;
use super::fields::{Fields, PutFields};
use super::frame_code::FrameCodes;
use crate::TimeBase;
use crate::error::Fault;

const VERSION: u64 = 3;
const VERSION_WITH_SIDE_DATA: u64 = 4;
const LONGEST_DISTANCE: u64 = 65536;
/// ffmpeg's flag for a version 4 file without syncpoints.
const NO_SYNCPOINTS: u64 = 2;

pub(super) struct MainHeader {
    pub stream_count: usize,
    /// The most bytes between two startcodes, unless one frame takes them all.
    pub max_distance: u64,
    /// Never empty.
    pub time_bases: Vec<TimeBase>,
    pub frame_codes: FrameCodes,
    /// Beginnings that are left off small frames. The first is empty.
    pub elision_headers: Vec<Vec<u8>>,
}

impl MainHeader {
    pub fn read(mut fields: Fields) -> Result<Self, Fault> {
        let version = fields.unsigned()?;
        match version {
            VERSION => {}
            VERSION_WITH_SIDE_DATA => _ = fields.unsigned()?,
            _ => return Err(Fault::Unsupported(version)),
        }
        let stream_count = fields.unsigned()?;
        if stream_count > MAX_STREAMS as u64 {
            return Err(Fault::OverLimit("256 streams"));
        }
        let mut header = Self {
            stream_count: stream_count as usize,
            max_distance: fields.unsigned()?.min(LONGEST_DISTANCE),
            time_bases: read_time_bases(&mut fields)?,
            frame_codes: FrameCodes::read(&mut fields)?,
            elision_headers: vec![Vec::new()],
        };
        // Older files end before one or both of these later additions.
        if !fields.0.is_empty() {
            for _ in 0..fields.below(128, "there are too many elision headers")? {
                let bytes = fields.bytes()?;
                Fault::require(bytes.len() < 256, "an elision header is too long")?;
                header.elision_headers.push(bytes.to_vec());
            }
        }
        if version > VERSION && fields.unsigned().unwrap_or(0) & NO_SYNCPOINTS != 0 {
            header.max_distance = u64::MAX;
        }
        Ok(header)
    }

    pub fn write(&self) -> Vec<u8> {
        let mut body = Vec::new();
        body.put_unsigned(VERSION);
        body.put_unsigned(self.stream_count as u64);
        body.put_unsigned(self.max_distance);
        body.put_unsigned(self.time_bases.len() as u64);
        for time_base in &self.time_bases {
            body.put_unsigned(time_base.numerator().into());
            body.put_unsigned(time_base.denominator().into());
        }
        self.frame_codes.write(&mut body);
        body.put_unsigned(self.elision_headers.len() as u64 - 1);
        for bytes in &self.elision_headers[1..] {
            body.put_bytes(bytes);
        }
        body.put_unsigned(0); // No flags.
        body
    }
}

fn read_time_bases(fields: &mut Fields) -> Result<Vec<TimeBase>, Fault> {
    let count = fields.below(1 << 16, "there are too many time bases")?;
    Fault::require(count > 0, "there is no time base")?;
    (0..count)
        .map(|_| {
            TimeBase::new(fields.unsigned()?, fields.unsigned()?)
                .ok_or(Fault::Malformed("a time base is out of range"))
        })
        .collect()
}
