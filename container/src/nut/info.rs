//! Tags, for the file, a stream or a chapter.

use std::time::Duration;

use super::fields::{Fields, PutFields, Timestamp};
use crate::error::Fault;
use crate::{Tags, TimeBase};

/// Ours and NUT's. Those that are not in its standard take an `X-`.
const TAG_NAMES: [(&str, &str); 11] = [
    ("title", "Title"),
    ("artist", "Author"),
    ("copyright", "Copyright"),
    ("comment", "Description"),
    ("encoder", "Encoder"),
    ("language", "Language"),
    ("disposition", "Disposition"),
    ("album", "X-Album"),
    ("track", "X-Track"),
    ("loopstart", "X-LoopStart"),
    ("looplength", "X-LoopLength"),
];

const TEXT: i64 = -1;
const BINARY: i64 = -2;
const SIGNED: i64 = -3;
const TIMESTAMP: i64 = -4;

/// The bytes of memory that a file's tags may still take.
pub(super) struct TagBudget(usize);

impl TagBudget {
    pub const FULL: Self = Self(4 << 20);

    /// Any text costs its bytes, and the `String` that holds them.
    fn take(&mut self, text: &[u8]) -> Result<String, Fault> {
        let left = self.0.checked_sub(text.len() + size_of::<String>());
        self.0 = left.ok_or(Fault::OverLimit("4 MiB of tags"))?;
        Ok(String::from_utf8_lossy(text).into_owned())
    }
}

pub(super) struct InfoPacket {
    pub stream: Option<u64>,
    /// Zero for the whole file; negative for a region that is no chapter.
    pub chapter: i64,
    pub start: Duration,
    pub end: Duration,
    pub tags: Tags,
}

impl InfoPacket {
    pub fn read(
        mut fields: Fields,
        bases: &[TimeBase],
        room: &mut TagBudget,
    ) -> Result<Self, Fault> {
        room.take(&[])?;
        let stream = fields.unsigned()?.checked_sub(1);
        let chapter = fields.signed()?;
        let start = fields.timestamp(bases)?;
        let end = start.ticks.saturating_add_unsigned(fields.unsigned()?);
        let mut tags = Tags::new();
        for _ in 0..fields.unsigned()? {
            let name = room.take(fields.bytes()?)?;
            let known = TAG_NAMES.iter().find(|(_, theirs)| *theirs == name);
            let name = known.map_or(name.to_lowercase(), |&(ours, _)| ours.to_owned());
            tags.push((name, Value::read(&mut fields, bases)?.into_text(room)?));
        }
        Ok(Self { stream, chapter, start: start.time(), end: start.time_base.duration(end), tags })
    }

    /// Times are rounded to `time_base`, which is one of `time_bases`.
    pub fn write(&self, time_base: TimeBase, time_bases: &[TimeBase]) -> Vec<u8> {
        let ticks = time_base.ticks(self.start);
        let mut body = Vec::new();
        body.put_unsigned(self.stream.map_or(0, |id| id + 1));
        body.put_signed(self.chapter);
        body.put_timestamp(Timestamp { ticks, time_base }, time_bases);
        body.put_unsigned((time_base.ticks(self.end) - ticks).max(0) as u64);
        body.put_unsigned(self.tags.len() as u64);
        for (name, value) in &self.tags {
            let known = TAG_NAMES.iter().find(|(ours, _)| ours == name);
            let name = known.map_or_else(|| format!("X-{name}"), |&(_, theirs)| theirs.into());
            body.put_bytes(name.as_bytes());
            body.put_signed(TEXT);
            body.put_bytes(value.replace('\0', "").as_bytes());
        }
        body
    }
}

/// Steps over the side data and the metadata that lead a version 4 frame.
pub(super) fn skip_side_data(fields: &mut Fields, time_bases: &[TimeBase]) -> Result<(), Fault> {
    for _list in 0..2 {
        for _ in 0..fields.unsigned()? {
            fields.bytes()?;
            Value::read(fields, time_bases)?;
        }
    }
    Ok(())
}

enum Value<'a> {
    Text(&'a [u8]),
    Binary { kind: &'a [u8], size: usize },
    Integer(i64),
    Time(Timestamp),
    Ratio(i64, i64),
}

impl<'a> Value<'a> {
    fn read(fields: &mut Fields<'a>, time_bases: &[TimeBase]) -> Result<Self, Fault> {
        Ok(match fields.signed()? {
            value @ 0.. => Self::Integer(value),
            TEXT => Self::Text(fields.bytes()?),
            BINARY => Self::Binary { kind: fields.bytes()?, size: fields.bytes()?.len() },
            SIGNED => Self::Integer(fields.signed()?),
            TIMESTAMP => Self::Time(fields.timestamp(time_bases)?),
            code => Self::Ratio(fields.signed()?, TIMESTAMP - code),
        })
    }

    fn into_text(self, room: &mut TagBudget) -> Result<String, Fault> {
        Ok(match self {
            Self::Text(bytes) => room.take(bytes)?,
            Self::Binary { kind, size } => {
                format!("{}, {size} bytes", room.take(kind)?)
            }
            Self::Integer(value) => value.to_string(),
            Self::Time(timestamp) => format!("{} s", timestamp.time().as_secs_f64()),
            Self::Ratio(numerator, denominator) => format!("{numerator}/{denominator}"),
        })
    }
}
