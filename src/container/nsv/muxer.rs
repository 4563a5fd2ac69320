//! Writes one audio stream as NSV.

use std::io::{self, Seek, Write};

use super::file_header::{FileHeader, TableEntry};
use super::frame::{Frame, SyncHeader};
use super::{NONE, audio};
use crate::container::error::refusal;
use crate::container::{Codec, Header, Muxer, Packet, TimeBase};

/// Past this many seconds, the table lists only some of the sync frames.
const MAX_TABLE_ENTRIES: u64 = 4096;
const MAX_WHOLE_FRAME_RATE: u32 = 127;

/// Frames come at least as fast as packets, so each holds one packet or none.
/// One frame a second is a sync frame.
pub(crate) struct NsvMuxer<W> {
    out: W,
    /// `None` for a pipe.
    rewind: Option<fn(&mut W) -> io::Result<()>>,
    file_header: FileHeader,
    table: Vec<TableEntry>,
    table_capacity: usize,
    frames_between_entries: u64,
    sync: SyncHeader,
    /// What leads every audio chunk.
    chunk_header: Vec<u8>,
    time_base: TimeBase,
    frame_number: u64,
    /// From the end of the file header.
    offset: u64,
}

impl<W: Write + Seek> NsvMuxer<W> {
    /// The table of contents is sized for `header.length`, and filled in at the end.
    pub fn new(out: W, header: &Header) -> io::Result<Self> {
        Self::start(out, header, Some(W::rewind))
    }
}

impl<W: Write> NsvMuxer<W> {
    /// Leaves out what is known only at the end: the file's size and the table of contents.
    pub fn for_pipe(out: W, header: &Header) -> io::Result<Self> {
        Self::start(out, header, None)
    }

    fn start(
        mut out: W,
        header: &Header,
        rewind: Option<fn(&mut W) -> io::Result<()>>,
    ) -> io::Result<Self> {
        let [stream] = &header.streams[..] else {
            return Err(refusal("NSV is written with one audio stream"));
        };
        let (fourcc, chunk_header) = match (&stream.codec, audio::pcm_header(stream)) {
            (Codec::Mp3, _) => (audio::MP3, Vec::new()),
            (_, Some(pcm_header)) => (audio::PCM, pcm_header.to_vec()),
            _ => return Err(refusal("NSV holds MP3, or integer PCM at up to 65535 Hz")),
        };
        let ticks_per_second = stream.time_base.denominator();
        let frame_rate = ticks_per_second.div_ceil(stream.usual_packet_ticks());
        let frame_rate = frame_rate.min(MAX_WHOLE_FRAME_RATE);

        let seconds = header.length.unwrap_or_default().as_secs_f64().ceil() as u64;
        let seconds_between_entries = seconds.div_ceil(MAX_TABLE_ENTRIES).max(1);
        let table_capacity =
            rewind.map_or(0, |_| seconds.div_ceil(seconds_between_entries) as usize);
        let file_header =
            FileHeader { file_size: None, length: header.length, tags: header.tags.clone() };
        out.write_all(&file_header.write(&[], table_capacity))?;
        Ok(Self {
            out,
            rewind,
            file_header,
            table: Vec::new(),
            table_capacity,
            frames_between_entries: seconds_between_entries * u64::from(frame_rate),
            sync: SyncHeader {
                video: NONE,
                audio: fourcc,
                width: 0,
                height: 0,
                rate_code: frame_rate as u8,
                audio_offset_ms: 0,
            },
            chunk_header,
            time_base: stream.time_base,
            frame_number: 0,
            offset: 0,
        })
    }

    /// `pts` is that of this frame's sound or, if it has none, of the next sound.
    fn write_frame(&mut self, pts: i64, chunk: &[u8]) -> io::Result<()> {
        let size = u16::try_from(chunk.len());
        let size = size.map_err(|_| refusal("an NSV frame holds 65535 bytes of audio"))?;
        let is_sync = self.frame_number.is_multiple_of(self.sync.rate_code.into());
        let sync = is_sync.then(|| {
            let frame_time = self.sync.time_base().duration(self.frame_number as i64);
            let lag = self.time_base.duration(pts).as_secs_f64() - frame_time.as_secs_f64();
            SyncHeader { audio_offset_ms: (lag * 1000.0).round() as i16, ..self.sync }
        });
        if self.frame_number.is_multiple_of(self.frames_between_entries)
            && self.table.len() < self.table_capacity
            && let Ok(offset) = self.offset.try_into()
        {
            let frame_number = self.frame_number as u32;
            self.table.push(TableEntry { offset, frame_number });
        }
        let header = Frame::header_for_audio(sync, size);
        self.frame_number += 1;
        self.offset += (header.len() + chunk.len()) as u64;
        self.out.write_all(&header)?;
        self.out.write_all(chunk)
    }
}

impl<W: Write> Muxer for NsvMuxer<W> {
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()> {
        let due = self.time_base.convert(packet.pts, self.sync.time_base());
        while (self.frame_number as i64) < due {
            self.write_frame(packet.pts, &[])?;
        }
        self.write_frame(packet.pts, &[&self.chunk_header, packet.data].concat())
    }

    fn finish(&mut self) -> io::Result<()> {
        // Only a sync frame names the codec.
        if self.frame_number == 0 {
            self.write_frame(0, &self.chunk_header.clone())?;
        }
        if let Some(rewind) = self.rewind {
            let header_size = self.file_header.write(&[], self.table_capacity).len();
            self.file_header.file_size = Some(header_size as u64 + self.offset);
            rewind(&mut self.out)?;
            let header = self.file_header.write(&self.table, self.table_capacity);
            self.out.write_all(&header)?;
        }
        self.out.flush()
    }
}
