//! Writes NUT front to back, so that a pipe serves as well as a file.

use std::io::{self, Write};
use std::time::Duration;

use super::fields::Timestamp;
use super::frame::{FrameHeader, codes_for};
use super::frame_code::FrameCodes;
use super::header_set::HeaderSet;
use super::index::IndexWriter;
use super::main_header::MainHeader;
use super::stream_header::TimestampCoding;
use super::syncpoint::Syncpoint;
use super::{FILE_ID, MAX_STREAMS};
use crate::error::refusal;
use crate::{Header, Media, Muxer, Packet};

const MAX_DISTANCE: u64 = 32768;
const MAX_TIME_BETWEEN_SYNCPOINTS: Duration = Duration::from_secs(1);
/// Copies of the headers follow powers of two. Every fourth power keeps their cost small.
const FIRST_COPY_OFFSET: u64 = 1 << 16;
const COPY_OFFSET_FACTOR: u64 = 16;
const MIN_HEADER_SETS: usize = 3;
/// Leaves room in 64 bits for the choice of time base.
const PTS_LIMIT: i64 = 1 << 55;

/// Writes NUT, version 3: up to 256 streams, with tags and chapters. It never seeks.
///
/// ```
/// use std::io::Cursor;
/// use famiplay_container::{Codec, Header, Muxer, NutMuxer, Packet, Pcm, Reader, SampleKind, Stream};
///
/// let pcm = Codec::Pcm(Pcm::little_endian(SampleKind::Signed, 16));
/// let header = Header {
///     streams: vec![Stream::audio(pcm, 8000, 1)],
///     tags: vec![("title".into(), "One second".into())],
///     ..Header::default()
/// };
/// let mut file = Vec::new();
/// let mut muxer = NutMuxer::new(&mut file, &header)?;
/// for pts in [0, 4000] {
///     muxer.write_packet(Packet { stream: 0, pts, key: true, data: &[0; 8000] })?;
/// }
/// muxer.finish()?;
///
/// let mut reader = Reader::new(Cursor::new(file))?;
/// assert_eq!(reader.header().tags, header.tags);
/// reader.start_at(std::time::Duration::from_millis(750))?;
/// let packet = reader.read_packet()?.unwrap();
/// assert_eq!((packet.pts, packet.data.len()), (6000, 4000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct NutMuxer<W> {
    out: W,
    offset: u64,
    main: MainHeader,
    header_set: Vec<u8>,
    header_sets_written: usize,
    next_copy_offset: u64,
    /// `None` straight after headers, where a syncpoint must come.
    last_syncpoint: Option<u64>,
    last_syncpoint_time: Duration,
    latest: Option<Timestamp>,
    streams: Vec<StreamState>,
    index: IndexWriter,
}

struct StreamState {
    clock: TimestampCoding,
    is_video: bool,
    usual_ticks: i64,
    /// When the last frame ends, if it is of the usual length.
    end: Option<i64>,
    last_was_key: bool,
    /// The syncpoint before the last key frame.
    key_syncpoint: Option<u64>,
}

impl<W: Write> NutMuxer<W> {
    /// Writes the headers.
    ///
    /// # Errors
    ///
    /// If `out` fails, or there are no streams or more than 256.
    pub fn new(out: W, header: &Header) -> io::Result<Self> {
        if !(1..=MAX_STREAMS).contains(&header.streams.len()) {
            return Err(refusal("NUT is written with 1 to 256 streams"));
        }
        let mut time_bases = Vec::new();
        for stream in &header.streams {
            if !time_bases.contains(&stream.time_base) {
                time_bases.push(stream.time_base);
            }
        }
        let main = MainHeader {
            stream_count: header.streams.len(),
            max_distance: MAX_DISTANCE,
            time_bases,
            frame_codes: FrameCodes::new(codes_for(&header.streams)),
            elision_headers: vec![Vec::new()],
        };
        let streams = header.streams.iter().map(|stream| StreamState {
            clock: TimestampCoding::new(stream.time_base),
            is_video: matches!(stream.media, Media::Video { .. }),
            usual_ticks: stream.usual_packet_ticks().into(),
            end: None,
            last_was_key: true,
            key_syncpoint: None,
        });
        let mut muxer = Self {
            out,
            offset: 0,
            header_set: HeaderSet::write(&main, header),
            header_sets_written: 0,
            next_copy_offset: FIRST_COPY_OFFSET,
            last_syncpoint: None,
            last_syncpoint_time: Duration::ZERO,
            latest: None,
            streams: streams.collect(),
            index: IndexWriter::new(main.stream_count),
            main,
        };
        muxer.write(FILE_ID)?;
        muxer.write_header_set()?;
        Ok(muxer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.offset += bytes.len() as u64;
        self.out.write_all(bytes)
    }

    fn write_header_set(&mut self) -> io::Result<()> {
        self.write(&self.header_set.clone())?;
        self.header_sets_written += 1;
        self.last_syncpoint = None;
        while self.next_copy_offset <= self.offset {
            self.next_copy_offset *= COPY_OFFSET_FACTOR;
        }
        Ok(())
    }

    fn write_syncpoint(&mut self, timestamp: Timestamp) -> io::Result<()> {
        let key_syncpoints = self.streams.iter().filter_map(|state| state.key_syncpoint);
        let syncpoint = Syncpoint {
            offset: self.offset,
            timestamp,
            back_pointer: key_syncpoints.min().unwrap_or(self.offset),
        };
        for StreamState { clock, .. } in &mut self.streams {
            clock.last_pts = timestamp.ticks_in(clock.time_base);
        }
        self.index.add_syncpoint(self.offset);
        (self.last_syncpoint, self.last_syncpoint_time) = (Some(self.offset), timestamp.time());
        self.write(&syncpoint.write(&self.main.time_bases))
    }

    fn frame_header(&self, packet: Packet<&[u8]>) -> Vec<u8> {
        FrameHeader::write(packet, &self.main, &self.streams[packet.stream].clock)
    }

    fn needs_syncpoint(&self, packet: Packet<&[u8]>) -> bool {
        let end = self.offset + (self.frame_header(packet).len() + packet.data.len()) as u64;
        let too_far = |syncpoint| end - syncpoint > MAX_DISTANCE;
        let state = &self.streams[packet.stream];
        let next_chance = state.clock.time_base.duration(packet.pts + state.usual_ticks);
        let is_due = next_chance > self.last_syncpoint_time + MAX_TIME_BETWEEN_SYNCPOINTS;
        (packet.key && (is_due || !state.last_was_key)) || self.last_syncpoint.is_none_or(too_far)
    }

    /// Ends each video stream with an EOR frame. The format wants one for sound too, but there
    /// ffmpeg 5.1 hands the empty frame to the decoder and reports an error.
    fn end_video_streams(&mut self) -> io::Result<()> {
        let Some(mut latest) = self.latest else {
            return Ok(());
        };
        let video_end = |state: &StreamState| state.end.filter(|_| state.is_video);
        if self.streams.iter().any(|state| video_end(state).is_some()) {
            // The last picture may have taken all the room that follows a syncpoint.
            self.write_syncpoint(latest)?;
        }
        for index in 0..self.streams.len() {
            let clock = self.streams[index].clock;
            if let Some(end) = video_end(&self.streams[index]) {
                // Even an EOR must not be earlier than a frame that stands before it.
                let ticks = end.max(latest.ticks_in(clock.time_base) + 1);
                latest = Timestamp { ticks, time_base: clock.time_base };
                self.write(&FrameHeader::write_eor(index, ticks, &clock))?;
            }
        }
        self.latest = Some(latest);
        Ok(())
    }
}

impl<W: Write> Muxer for NutMuxer<W> {
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()> {
        let state = self.streams.get(packet.stream);
        let state = state.ok_or_else(|| refusal("a packet belongs to no stream"))?;
        let timestamp = Timestamp { ticks: packet.pts, time_base: state.clock.time_base };
        let is_late = self.latest.is_some_and(|other| timestamp.is_before(other));
        if is_late || !(0..PTS_LIMIT).contains(&packet.pts) {
            return Err(refusal("a packet is out of order"));
        }
        self.latest = Some(timestamp);

        if self.offset >= self.next_copy_offset {
            self.write_header_set()?;
        }
        if self.needs_syncpoint(packet) {
            self.write_syncpoint(timestamp)?;
        }
        self.write(&self.frame_header(packet))?;
        self.write(packet.data)?;

        let state = &mut self.streams[packet.stream];
        (state.clock.last_pts, state.last_was_key) = (packet.pts, packet.key);
        state.end = Some(packet.pts + state.usual_ticks);
        if packet.key {
            state.key_syncpoint = self.last_syncpoint;
            self.index.add_key_frame(packet.stream, packet.pts);
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.end_video_streams()?;
        self.write_header_set()?;
        if self.header_sets_written < MIN_HEADER_SETS {
            self.write_header_set()?;
        }
        if let Some(max_pts) = self.latest {
            self.write(&self.index.write(max_pts, &self.main.time_bases))?;
        }
        self.out.flush()
    }
}
