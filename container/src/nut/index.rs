//! The table at the end of a file: where the syncpoints are, and the key frames between them.
//!
//! A stream's entry `n` is about the span that ends at syncpoint `n`.

use std::io::{Read, Seek};
use std::time::Duration;

use super::fields::{Fields, PutFields, Timestamp};
use super::packet_span::{PacketSpan, Startcode};
use super::stream_header::TimestampCoding;
use super::syncpoint::POINTER_UNIT;
use crate::TimeBase;
use crate::error::Fault;
use crate::input::Input;

/// The index ends with its own size, then its checksum.
const SIZE_FROM_END: u64 = 12;
/// The low bits of a code for a run of equal entries, which one unequal entry follows.
const RUN: u64 = 1;
const RUN_OF_KEY_FRAMES: u64 = 2;

/// Holds the index in its coded form, a few bytes for each syncpoint.
pub(super) struct IndexWriter {
    syncpoints: u64,
    last_position: u64,
    positions: Vec<u8>,
    streams: Vec<StreamEntries>,
}

#[derive(Clone)]
struct StreamEntries {
    coded: Vec<u8>,
    count: u64,
    last_pts: i64,
    /// The first key frame since the last syncpoint.
    pending: Option<i64>,
}

impl IndexWriter {
    pub fn new(stream_count: usize) -> Self {
        let entries = StreamEntries { coded: Vec::new(), count: 0, last_pts: -1, pending: None };
        Self {
            syncpoints: 0,
            last_position: 0,
            positions: Vec::new(),
            streams: vec![entries; stream_count],
        }
    }

    pub fn add_key_frame(&mut self, stream: usize, pts: i64) {
        let entries = &mut self.streams[stream];
        // A step of zero would read as the escape for an EOR frame.
        if pts > entries.last_pts {
            entries.pending.get_or_insert(pts);
        }
    }

    pub fn add_syncpoint(&mut self, offset: u64) {
        let position = offset / POINTER_UNIT;
        self.positions.put_unsigned(position - self.last_position);
        self.last_position = position;
        for entries in &mut self.streams {
            if let Some(pts) = entries.pending.take() {
                let empty_spans = self.syncpoints - entries.count;
                entries.coded.put_unsigned(empty_spans << 2 | RUN);
                entries.coded.put_unsigned((pts - entries.last_pts) as u64);
                (entries.count, entries.last_pts) = (self.syncpoints + 1, pts);
            }
        }
        self.syncpoints += 1;
    }

    pub fn write(&self, max_pts: Timestamp, time_bases: &[TimeBase]) -> Vec<u8> {
        let mut body = Vec::new();
        body.put_timestamp(max_pts, time_bases);
        body.put_unsigned(self.syncpoints);
        body.extend(&self.positions);
        for entries in &self.streams {
            body.extend(&entries.coded);
            if entries.count < self.syncpoints {
                body.put_unsigned((self.syncpoints - entries.count) << 2 | RUN);
            }
        }
        let with_size =
            |size: u64| Startcode::INDEX.wrap(&[&body[..], &size.to_be_bytes()].concat());
        with_size(with_size(0).len() as u64)
    }
}

/// Where the syncpoint is after which every stream has its last listed key frame due by `time`.
pub(super) fn look_up(
    input: &mut Input<impl Read + Seek>,
    time: Duration,
    time_bases: &[TimeBase],
    clocks: &[TimestampCoding],
) -> Result<u64, Fault> {
    let size = u64::from_be_bytes(input.array(input.size().saturating_sub(SIZE_FROM_END))?);
    let span = PacketSpan::read(input, input.size().saturating_sub(size))?;
    Fault::require(span.startcode == Startcode::INDEX, "there is no index")?;

    let mut fields = span.open(input)?;
    let _max_pts = fields.timestamp(time_bases)?;
    let syncpoints = fields.unsigned()?;
    let mut positions = fields;
    for _ in 0..syncpoints {
        fields.unsigned()?;
    }
    let mut earliest = None;
    for clock in clocks {
        let mut chosen = None;
        read_entries(&mut fields, syncpoints, |entry, pts| {
            if chosen.is_none() || clock.time_base.duration(pts) <= time {
                chosen = Some(entry);
            }
        })?;
        earliest = earliest.into_iter().chain(chosen).min();
    }
    let mut position = 0_u64;
    for _ in 0..earliest.ok_or(Fault::Malformed("the index lists no key frame"))? {
        position = position.saturating_add(positions.unsigned()?);
    }
    Ok(position.saturating_mul(POINTER_UNIT))
}

/// Reads one stream's `count` entries, and reports the number and time of those with a key frame.
fn read_entries(
    fields: &mut Fields,
    count: u64,
    mut report: impl FnMut(u64, i64),
) -> Result<(), Fault> {
    let mut last_pts = -1_i64;
    let mut read_key_frame = |fields: &mut Fields, entry| -> Result<(), Fault> {
        let (step, to_eor) = match fields.unsigned()? {
            0 => (fields.unsigned()?, fields.unsigned()?),
            step => (step, 0),
        };
        let pts = last_pts.saturating_add_unsigned(step);
        last_pts = pts.saturating_add_unsigned(to_eor);
        report(entry, pts);
        Ok(())
    };
    let mut next = 0;
    while next < count {
        let code = fields.unsigned()?;
        if code & RUN != 0 {
            let after_run = next + (code >> 2);
            let key_frames = match code & RUN_OF_KEY_FRAMES {
                0 => after_run..after_run + 1,
                _ => next..after_run,
            };
            for entry in key_frames.start..key_frames.end.min(count) {
                read_key_frame(fields, entry)?;
            }
            next = after_run + 1;
        } else {
            // One bit an entry, lowest first, under a leading 1.
            let mut bits = code >> 1;
            while bits > 1 {
                if bits & 1 != 0 && next < count {
                    read_key_frame(fields, next)?;
                }
                (bits, next) = (bits >> 1, next + 1);
            }
        }
    }
    Ok(())
}
