//! The places where reading can begin, and how to find them without an index.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::time::Duration;

use super::fields::{PutFields, Timestamp};
use super::packet_span::{PacketSpan, Startcode};
use crate::TimeBase;
use crate::error::Fault;
use crate::input::Input;

/// Pointers to syncpoints count in this many bytes, and so land up to 15 early.
pub(super) const POINTER_UNIT: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Syncpoint {
    pub offset: u64,
    /// No later frame is presented before this.
    pub timestamp: Timestamp,
    /// Leads to the syncpoint after which every stream has a key frame that is due by now.
    pub back_pointer: u64,
}

impl Syncpoint {
    pub fn read(
        input: &mut Input<impl Read + Seek>,
        offset: u64,
        time_bases: &[TimeBase],
    ) -> Result<Self, Fault> {
        let mut fields = PacketSpan::read(input, offset)?.skim(input)?;
        Ok(Self {
            offset,
            timestamp: fields.timestamp(time_bases)?,
            back_pointer: offset.saturating_sub(
                (fields.unsigned()?.saturating_mul(POINTER_UNIT)).saturating_add(POINTER_UNIT - 1),
            ),
        })
    }

    pub fn write(&self, time_bases: &[TimeBase]) -> Vec<u8> {
        let mut body = Vec::new();
        body.put_timestamp(self.timestamp, time_bases);
        body.put_unsigned((self.offset - self.back_pointer) / POINTER_UNIT);
        Startcode::SYNCPOINT.wrap(&body)
    }

    /// The first intact one that begins within `range`.
    pub fn find(
        input: &mut Input<impl Read + Seek>,
        range: Range<u64>,
        time_bases: &[TimeBase],
    ) -> io::Result<Option<Self>> {
        input.find(&[Startcode::SYNCPOINT.0], range, |input, offset| {
            Self::read(input, offset, time_bases)
        })
    }

    /// The last one at or before `time`, by bisection.
    pub fn last_due_by(
        input: &mut Input<impl Read + Seek>,
        time: Duration,
        time_bases: &[TimeBase],
    ) -> io::Result<Option<Self>> {
        let (mut range, mut last) = (0..input.size(), None);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match Self::find(input, middle..range.end, time_bases)? {
                Some(found) if found.timestamp.time() <= time => {
                    (range.start, last) = (found.offset + 1, Some(found));
                }
                _ => range.end = middle,
            }
        }
        Ok(last)
    }
}
