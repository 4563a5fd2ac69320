//! The header of a frame: a frame code, and the fields that the code leaves open.

use super::fields::{Fields, PutFields};
use super::frame_code::{FIELD_LIMIT, FrameCode, flag};
use super::main_header::MainHeader;
use super::packet_span::{checksum, verify_since};
use super::stream_header::TimestampCoding;
use crate::error::Fault;
use crate::{Codec, Media, Packet, Stream};

/// More than the fields of a frame header can take, with stuffing and 255 reserved ones.
pub(super) const MAX_HEADER_SIZE: u64 = 5000;
/// A larger frame is stored whole.
const MAX_ELIDED_FRAME_SIZE: u64 = 4096;

/// The code for any frame at all, and its byte: it is the first that the muxer lists.
const ESCAPE: FrameCode =
    FrameCode::with_flags(flag::CODED | flag::STREAM_ID | flag::CODED_PTS | flag::SIZE_MSB);
const ESCAPE_BYTE: u8 = 1;

pub(super) struct FrameHeader<'a> {
    /// The file's stream number.
    pub stream: usize,
    pub pts: i64,
    pub key: bool,
    pub has_side_data: bool,
    /// The bytes that go before the stored ones.
    pub elided: &'a [u8],
    pub header_size: u64,
    pub stored_size: u64,
}

impl<'a> FrameHeader<'a> {
    pub fn read(
        bytes: &[u8],
        main: &'a MainHeader,
        clocks: &[TimestampCoding],
    ) -> Result<Self, Fault> {
        let mut fields = Fields(bytes);
        let [byte] = fields.array()?;
        let code = main.frame_codes.get(byte);
        Fault::require(code.flags & flag::INVALID == 0, "a frame code is invalid")?;
        let mut flags = code.flags;
        if flags & flag::CODED != 0 {
            flags ^= fields.unsigned()?;
        }
        let mut field = |flag: u64| (flags & flag != 0).then(|| fields.unsigned()).transpose();
        let stream = field(flag::STREAM_ID)?.unwrap_or(code.stream);
        let coded_pts = field(flag::CODED_PTS)?;
        let size_msb = field(flag::SIZE_MSB)?.unwrap_or(0);
        let _match_time = field(flag::MATCH_TIME)?;
        let header_index = field(flag::HEADER_INDEX)?.unwrap_or(code.header_index);
        let reserved_count = field(flag::RESERVED)?.unwrap_or(code.reserved_count);
        for _ in 0..reserved_count {
            fields.unsigned()?;
        }

        let clock = entry(clocks, stream, "a frame belongs to no stream")?;
        let pts = match coded_pts {
            Some(coded) => clock.decode(coded),
            None => clock.last_pts.saturating_add(code.pts_delta),
        };
        let size = (size_msb.saturating_mul(code.size_multiplier)).saturating_add(code.size_lsb);
        if flags & flag::CHECKSUM != 0 {
            verify_since(bytes, &mut fields)?;
        } else if needs_checksum(size, pts, main, clock) {
            return Err(Fault::Malformed("a frame's size or time is implausible"));
        }
        let elided = match size {
            ..=MAX_ELIDED_FRAME_SIZE => {
                &entry(&main.elision_headers, header_index, "an elision header is missing")?[..]
            }
            _ => &[],
        };
        let stored_size = size.checked_sub(elided.len() as u64);
        Ok(Self {
            stream: stream as usize,
            pts,
            key: flags & flag::KEY != 0,
            has_side_data: flags & flag::SIDE_DATA != 0,
            elided,
            header_size: (bytes.len() - fields.0.len()) as u64,
            stored_size: stored_size.ok_or(Fault::Malformed("a frame is too small"))?,
        })
    }

    /// The shortest header that the table from [`codes_for`] allows.
    pub fn write(packet: Packet<&[u8]>, main: &MainHeader, clock: &TimestampCoding) -> Vec<u8> {
        let size = packet.data.len() as u64;
        let checked = needs_checksum(size, packet.pts, main, clock);
        if !checked {
            let delta = packet.pts - clock.last_pts;
            let find =
                |size| main.frame_codes.find(audio_code(packet.stream, packet.key, delta, size));
            if let Some(byte) = find(Some(size)) {
                return vec![byte];
            }
            if let Some(byte) = find(None) {
                let mut header = vec![byte];
                header.put_unsigned(size);
                return header;
            }
        }
        let flags = u64::from(packet.key) * flag::KEY + u64::from(checked) * flag::CHECKSUM;
        Self::write_in_full(flags, packet.stream, clock.encode(packet.pts), size)
    }

    /// An empty frame that marks the end of a stream's relevance (EOR).
    pub fn write_eor(stream: usize, pts: i64, clock: &TimestampCoding) -> Vec<u8> {
        Self::write_in_full(flag::KEY | flag::EOR | flag::CHECKSUM, stream, clock.encode(pts), 0)
    }

    fn write_in_full(flags: u64, stream: usize, coded_pts: u64, size: u64) -> Vec<u8> {
        let mut header = vec![ESCAPE_BYTE];
        header.put_unsigned(flags);
        header.put_unsigned(stream as u64);
        header.put_unsigned(coded_pts);
        header.put_unsigned(size);
        if flags & flag::CHECKSUM != 0 {
            header.extend(checksum(&header));
        }
        header
    }
}

/// The escape, and two codes for each audio stream's usual packet: for the first after a
/// syncpoint, and for those that follow. MP3 has a third, for frames that are no key frames.
pub(super) fn codes_for(streams: &[Stream]) -> Vec<FrameCode> {
    let mut codes = vec![ESCAPE];
    for (id, stream) in streams.iter().enumerate().take(250) {
        if matches!(stream.media, Media::Audio { .. }) {
            let ticks = stream.usual_packet_ticks();
            let size = (stream.pcm_frame_size())
                .map(|frame_size| frame_size as u64 * u64::from(ticks))
                .filter(|&size| size < FIELD_LIMIT);
            codes.extend([0, ticks].map(|delta| audio_code(id, true, delta.into(), size)));
            if stream.codec == Codec::Mp3 {
                codes.push(audio_code(id, false, ticks.into(), size));
            }
        }
    }
    codes
}

/// The code for a frame whose size is either implied or follows.
fn audio_code(stream: usize, key: bool, pts_delta: i64, size: Option<u64>) -> FrameCode {
    FrameCode {
        stream: stream as u64,
        pts_delta,
        size_lsb: size.unwrap_or(0),
        ..FrameCode::with_flags((u64::from(key) * flag::KEY) | size.map_or(flag::SIZE_MSB, |_| 0))
    }
}

fn needs_checksum(size: u64, pts: i64, main: &MainHeader, clock: &TimestampCoding) -> bool {
    size > main.max_distance.saturating_mul(2)
        || pts.abs_diff(clock.last_pts) > clock.max_pts_distance
}

fn entry<'a, T>(table: &'a [T], index: u64, problem: &'static str) -> Result<&'a T, Fault> {
    let entry = usize::try_from(index).ok().and_then(|index| table.get(index));
    entry.ok_or(Fault::Malformed(problem))
}
