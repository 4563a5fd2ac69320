//! The header of one stream.

use super::fields::{Fields, PutFields, time_base_id};
use super::fourcc;
use super::main_header::MainHeader;
use crate::error::Fault;
use crate::{Codec, Media, Stream, TimeBase};

const VIDEO: u64 = 0;
const AUDIO: u64 = 1;
const SUBTITLES: u64 = 2;
const DATA: u64 = 3;
const STUDIO_RANGE_REC_601: u64 = 1;

/// How a stream's frames state their time.
#[derive(Clone, Copy)]
pub(super) struct TimestampCoding {
    pub time_base: TimeBase,
    /// The bits in a timestamp that is coded relative to the last.
    pub low_bits: u32,
    /// A frame that steps further than this has a checksum.
    pub max_pts_distance: u64,
    pub last_pts: i64,
}

impl TimestampCoding {
    pub fn new(time_base: TimeBase) -> Self {
        Self {
            time_base,
            low_bits: 7,
            max_pts_distance: TimeBase::per_second(1).convert(1, time_base) as u64,
            last_pts: 0,
        }
    }

    pub fn decode(&self, coded: u64) -> i64 {
        let range = 1 << self.low_bits;
        if let Some(full) = coded.checked_sub(range) {
            return full as i64;
        }
        let mask = range as i64 - 1;
        let lowest = self.last_pts.wrapping_sub(mask / 2);
        lowest.wrapping_add((coded as i64).wrapping_sub(lowest) & mask)
    }

    pub fn encode(&self, pts: i64) -> u64 {
        pts as u64 + (1 << self.low_bits)
    }
}

pub(super) struct StreamHeader {
    pub id: usize,
    pub clock: TimestampCoding,
    /// `None` for a reserved class, which a demuxer must ignore.
    pub stream: Option<Stream>,
}

impl StreamHeader {
    pub fn read(mut fields: Fields, main: &MainHeader) -> Result<Self, Fault> {
        let id = fields.below(main.stream_count, "a stream number is out of range")?;
        let class = fields.unsigned()?;
        let fourcc = fields.bytes()?;
        let time_base_id = fields.below(main.time_bases.len(), "a time base is missing")?;
        let clock = TimestampCoding {
            time_base: main.time_bases[time_base_id],
            low_bits: fields.below(16, "a timestamp shift is out of range")? as u32,
            max_pts_distance: fields.unsigned()?,
            last_pts: 0,
        };
        let (_decode_delay, _flags) = (fields.unsigned()?, fields.unsigned()?);
        let config = fields.bytes()?.to_vec();
        let stream = read_media(class, &mut fields)?.map(|media| Stream {
            config,
            ..Stream::new(media, fourcc::codec(fourcc, media), clock.time_base)
        });
        Ok(Self { id, clock, stream })
    }

    pub fn write(id: usize, stream: &Stream, time_bases: &[TimeBase]) -> Vec<u8> {
        let (class, details) = match stream.media {
            Media::Video { width, height } => {
                let colours = u64::from(stream.codec == Codec::I420) * STUDIO_RANGE_REC_601;
                // The pixels are square.
                (VIDEO, vec![width.into(), height.into(), 1, 1, colours])
            }
            Media::Audio { sample_rate, channels } => {
                (AUDIO, vec![sample_rate.into(), 1, channels.into()])
            }
            Media::Subtitles => (SUBTITLES, Vec::new()),
            Media::Data => (DATA, Vec::new()),
        };
        let clock = TimestampCoding::new(stream.time_base);
        let mut body = Vec::new();
        body.put_unsigned(id as u64);
        body.put_unsigned(class);
        body.put_bytes(&fourcc::of(&stream.codec));
        body.put_unsigned(time_base_id(stream.time_base, time_bases));
        body.put_unsigned(clock.low_bits.into());
        body.put_unsigned(clock.max_pts_distance);
        body.put_unsigned(0); // No reordering.
        body.put_unsigned(0); // No flags.
        body.put_bytes(&stream.config);
        for value in details {
            body.put_unsigned(value);
        }
        body
    }
}

fn read_media(class: u64, fields: &mut Fields) -> Result<Option<Media>, Fault> {
    Ok(Some(match class {
        VIDEO => Media::Video {
            width: fields.unsigned()?.try_into().unwrap_or(0),
            height: fields.unsigned()?.try_into().unwrap_or(0),
        },
        AUDIO => {
            let rate = fields.unsigned()?.checked_div(fields.unsigned()?);
            Media::Audio {
                sample_rate: rate.and_then(|rate| rate.try_into().ok()).unwrap_or(0),
                channels: fields.unsigned()?.try_into().unwrap_or(0),
            }
        }
        SUBTITLES => Media::Subtitles,
        DATA => Media::Data,
        _ => return Ok(None),
    }))
}
