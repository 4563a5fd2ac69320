//! Writes one audio stream as NSV, with or without raw video.

use std::io::{self, Seek, Write};

use super::file_header::{FileHeader, TableEntry};
use super::frame::{Frame, SyncHeader};
use super::{FourCc, MAX_PICTURE_SIZE, NONE, audio};
use crate::error::refusal;
use crate::{Codec, Header, Media, Muxer, Packet, Stream};

/// Past this many seconds, the table lists only some of the sync frames.
const MAX_TABLE_ENTRIES: u64 = 4096;
const MAX_WHOLE_FRAME_RATE: u32 = 127;
/// Raw video: I420 with its two planes of colour exchanged.
const YV12: FourCc = *b"YV12";

/// Writes NSV: one stream of MP3 or integer PCM, after one of raw video if there is any.
///
/// A frame holds a picture, if there is video, and the sound that begins before the next frame.
/// Without video, frames come at least as fast as packets. One frame a second is a sync frame.
///
/// ```
/// use std::io::Cursor;
/// use famiplay_container::{Codec, Header, Muxer, NsvMuxer, Packet, Pcm, Reader, SampleKind, Stream};
///
/// let pcm = Codec::Pcm(Pcm::little_endian(SampleKind::Signed, 16));
/// let streams = vec![Stream::video(16, 16, 10), Stream::audio(pcm, 8000, 1)];
/// let mut file = Cursor::new(Vec::new());
/// let mut muxer = NsvMuxer::new(&mut file, &Header { streams, ..Header::default() })?;
/// for tenth in 0..10 {
///     muxer.write_packet(Packet { stream: 0, pts: tenth, key: true, data: &[128; 384] })?;
///     muxer.write_packet(Packet { stream: 1, pts: tenth * 800, key: true, data: &[0; 1600] })?;
/// }
/// muxer.finish()?;
///
/// let summary = Reader::new(file)?.summarize()?;
/// assert_eq!(summary.length.as_millis(), 1000);
/// assert_eq!((summary.totals[0].packets, summary.totals[1].bytes), (10, 16_000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct NsvMuxer<W> {
    out: W,
    /// `None` for a pipe.
    rewind: Option<fn(&mut W) -> io::Result<()>>,
    file_header: FileHeader,
    table_capacity: usize,
    frames_between_entries: u64,
    sync: SyncHeader,
    audio: Stream,
    /// What leads every audio chunk.
    chunk_header: Vec<u8>,
    /// The frame that is being filled.
    frame_number: u64,
    picture: Vec<u8>,
    chunk: Vec<u8>,
    /// When the sound in `chunk` begins or, while that is empty, the next sound.
    chunk_pts: i64,
    audio_end: i64,
    /// From the end of the file header.
    offset: u64,
}

impl<W: Write + Seek> NsvMuxer<W> {
    /// Writes the header. Its table of contents is sized for `header.length`, and filled in at the end.
    ///
    /// # Errors
    ///
    /// If `out` fails, or NSV cannot hold the streams.
    pub fn new(out: W, header: &Header) -> io::Result<Self> {
        Self::start(out, header, Some(W::rewind))
    }
}

impl<W: Write> NsvMuxer<W> {
    /// Leaves out what is known only at the end: the file's size and the table of contents.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn for_pipe(out: W, header: &Header) -> io::Result<Self> {
        Self::start(out, header, None)
    }

    fn start(
        mut out: W,
        header: &Header,
        rewind: Option<fn(&mut W) -> io::Result<()>>,
    ) -> io::Result<Self> {
        let (video, stream) = match &header.streams[..] {
            [audio] => (None, audio),
            [video, audio] if video.codec == Codec::I420 => (Some(video), audio),
            _ => return Err(refusal("NSV is written with one audio stream, after any raw video")),
        };
        let (fourcc, chunk_header) = match (&stream.codec, audio::pcm_header(stream)) {
            (Codec::Mp3, _) => (audio::MP3, Vec::new()),
            (_, Some(pcm_header)) => (audio::PCM, pcm_header.to_vec()),
            _ => return Err(refusal("NSV holds MP3, or integer PCM at up to 65535 Hz")),
        };
        let leader = video.unwrap_or(stream);
        let frame_rate = leader.time_base.denominator().div_ceil(leader.usual_packet_ticks());
        let frame_rate = frame_rate.min(MAX_WHOLE_FRAME_RATE);
        let (video, width, height) = match leader.media {
            Media::Video { width, height } => (YV12, width as u16, height as u16),
            _ => (NONE, 0, 0),
        };

        let seconds = header.length.unwrap_or_default().as_secs_f64().ceil() as u64;
        let seconds_between_entries = seconds.div_ceil(MAX_TABLE_ENTRIES).max(1);
        let table_capacity =
            rewind.map_or(0, |_| seconds.div_ceil(seconds_between_entries) as usize);
        let file_header = FileHeader {
            length: header.length,
            tags: header.tags.clone(),
            ..FileHeader::default()
        };
        out.write_all(&file_header.write(table_capacity))?;
        let rate_code = frame_rate as u8;
        Ok(Self {
            out,
            rewind,
            file_header,
            table_capacity,
            frames_between_entries: seconds_between_entries * u64::from(frame_rate),
            sync: SyncHeader { video, audio: fourcc, width, height, rate_code, audio_offset_ms: 0 },
            audio: stream.clone(),
            chunk_header,
            frame_number: 0,
            picture: Vec::new(),
            chunk: Vec::new(),
            chunk_pts: 0,
            audio_end: 0,
            offset: 0,
        })
    }

    fn add_picture(&mut self, number: i64, i420: &[u8]) -> io::Result<()> {
        if i420.len() > MAX_PICTURE_SIZE {
            return Err(refusal("an NSV frame holds less than 1 MiB of video"));
        }
        self.write_frames_before(number)?;
        let (luma, colour) = i420.split_at(i420.len() / 3 * 2);
        let (blue, red) = colour.split_at(colour.len() / 2);
        self.picture = [luma, red, blue].concat();
        Ok(())
    }

    fn add_sound(&mut self, pts: i64, data: &[u8]) -> io::Result<()> {
        if self.sync.video == NONE {
            let due = self.audio.time_base.convert(pts, self.sync.time_base());
            let next_free = self.frame_number as i64 + i64::from(!self.chunk.is_empty());
            self.write_frames_before(due.max(next_free))?;
        }
        if self.chunk.is_empty() {
            self.chunk_pts = pts;
            self.chunk.extend(&self.chunk_header);
        }
        self.chunk.extend(data);
        let ticks = (self.audio.pcm_frame_size())
            .map_or(self.audio.usual_packet_ticks() as usize, |size| data.len() / size);
        self.audio_end = pts + ticks as i64;
        Ok(())
    }

    fn write_frames_before(&mut self, number: i64) -> io::Result<()> {
        while (self.frame_number as i64) < number {
            self.write_frame()?;
        }
        Ok(())
    }

    fn write_frame(&mut self) -> io::Result<()> {
        let size = u16::try_from(self.chunk.len());
        let size = size.map_err(|_| refusal("an NSV frame holds 65535 bytes of audio"))?;
        let is_sync = self.frame_number.is_multiple_of(self.sync.rate_code.into());
        let sync = is_sync.then(|| {
            let frame_time = self.sync.time_base().duration(self.frame_number as i64);
            let sound_time = self.audio.time_base.duration(self.chunk_pts);
            let lag = sound_time.as_secs_f64() - frame_time.as_secs_f64();
            SyncHeader { audio_offset_ms: (lag * 1000.0).round() as i16, ..self.sync }
        });
        if self.frame_number.is_multiple_of(self.frames_between_entries)
            && self.file_header.table.len() < self.table_capacity
            && let Ok(offset) = self.offset.try_into()
        {
            let frame_number = self.frame_number as u32;
            self.file_header.table.push(TableEntry { offset, frame_number });
        }
        let mut header = Frame::header(sync, self.picture.len(), size);
        for part in [&mut header, &mut self.picture, &mut self.chunk] {
            self.out.write_all(part)?;
            self.offset += part.len() as u64;
            part.clear();
        }
        self.frame_number += 1;
        self.chunk_pts = self.audio_end;
        Ok(())
    }
}

impl<W: Write> Muxer for NsvMuxer<W> {
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()> {
        let has_video = self.sync.video != NONE;
        if packet.stream > usize::from(has_video) {
            Err(refusal("a packet belongs to no stream"))
        } else if has_video && packet.stream == 0 {
            self.add_picture(packet.pts, packet.data)
        } else {
            self.add_sound(packet.pts, packet.data)
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        // Even a file without sound must say what shape its sound has.
        if self.frame_number == 0 && self.chunk.is_empty() {
            self.chunk.extend(&self.chunk_header);
        }
        self.write_frame()?;
        if let Some(rewind) = self.rewind {
            let header_size = self.file_header.write(self.table_capacity).len();
            self.file_header.file_size = Some(header_size as u64 + self.offset);
            rewind(&mut self.out)?;
            self.out.write_all(&self.file_header.write(self.table_capacity))?;
        }
        self.out.flush()
    }
}
