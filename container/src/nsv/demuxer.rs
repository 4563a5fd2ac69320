//! Reads NSV, from its start or from any later sync frame.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::time::Duration;

use super::file_header::{self, FileHeader, TableEntry};
use super::frame::{Frame, SyncHeader};
use super::{NONE, audio};
use crate::error::{Damage, Fault};
use crate::input::Input;
use crate::mp3::Mp3Counter;
use crate::{Codec, Demuxer, Error, Header, Media, Packet, Stream, TimeBase};

/// Enough for two MP3 frames at any rate, and how far to look for that much.
const PROBE_BYTES: usize = 8192;
const PROBE_FRAMES: usize = 1000;
/// A sync frame's sound may be later than its picture, so a seek lands this much early.
const SEEK_MARGIN: Duration = Duration::from_secs(1);

pub(crate) struct NsvDemuxer<R> {
    input: Input<R>,
    /// Video comes before audio.
    header: Header,
    stated_size: Option<u64>,
    /// The table of contents, and where its offsets count from.
    table: Vec<TableEntry>,
    table_base: u64,
    first_offset: u64,
    first_sync: SyncHeader,
    place: ReadPosition,
    damage: Damage,
}

/// How far the reading has come. Frames carry no time, so all of it is counted.
#[derive(Default)]
struct ReadPosition {
    offset: u64,
    frame_number: i64,
    /// Whether the last sync frame named other codecs than the first.
    is_foreign: bool,
    audio_offset_ms: i64,
    next_sample: Option<i64>,
    mp3: Mp3Counter,
    /// The second packet of the last frame.
    pending: Option<Packet>,
}

impl<R: Read + Seek> NsvDemuxer<R> {
    pub fn new(mut input: Input<R>) -> Result<Self, Error> {
        let mut damage = Damage::default();
        let (mut file_header, mut start) = (FileHeader::default(), 0);
        if input.has(0, &file_header::SIGNATURE)? {
            match Fault::survivable(FileHeader::read(&mut input))? {
                Ok(found) => (file_header, start) = found,
                Err(fault) => damage.note(fault.at("NSVf header", 0).to_string()),
            }
        }
        let (first_offset, sync) = first_sync_frame(&mut input, start)?;
        if first_offset > start {
            damage.note(format!(
                "the first sync frame is at byte {first_offset}; what lay before it is lost"
            ));
        }

        let mut streams = Vec::new();
        if sync.video != NONE {
            let (width, height) = (sync.width.into(), sync.height.into());
            let (media, codec) = (Media::Video { width, height }, Codec::Other(sync.video.into()));
            streams.push(Stream::new(media, codec, sync.time_base()));
        }
        if sync.audio != NONE {
            streams.push(audio::stream(sync.audio, &first_audio(&mut input, first_offset)?));
        }
        let mut demuxer = Self {
            input,
            header: Header {
                streams,
                tags: file_header.tags,
                chapters: Vec::new(),
                length: file_header.length,
            },
            stated_size: file_header.file_size,
            table: file_header.table,
            table_base: start,
            first_offset,
            first_sync: sync,
            place: ReadPosition::default(),
            damage,
        };
        demuxer.seek(Duration::ZERO)?;
        Ok(demuxer)
    }

    fn find_frame(&mut self, range: Range<u64>) -> io::Result<Option<u64>> {
        let (first, is_foreign) = (self.first_sync, self.place.is_foreign);
        let is_ours =
            |frame: &Frame| frame.sync.map_or(!is_foreign, |sync| same_codecs(sync, first));
        let found = Frame::find(&mut self.input, range, is_ours)?;
        Ok(found.map(|frame| frame.start))
    }

    /// Reads a frame, and gives its first packet.
    fn advance(&mut self) -> Result<Option<Packet>, Fault> {
        let frame = Frame::read(&mut self.input, self.place.offset)?;
        if let Some(sync) = frame.sync {
            self.place.is_foreign = !same_codecs(sync, self.first_sync);
            Fault::require(!self.place.is_foreign, "the codecs change")?;
            self.place.audio_offset_ms = sync.audio_offset_ms.into();
        }
        // Either this frame's length or the next marker is wrong. A frame inside tells which.
        if !frame.ends_well(&mut self.input)? {
            let inside = self.find_frame(frame.start + 1..frame.audio.end)?;
            Fault::require(inside.is_none(), "a frame runs into the next")?;
        }
        if frame.has_auxiliary_chunks {
            self.damage.skipped.insert("auxiliary chunks");
        }
        let has_video = self.first_sync.video != NONE && !frame.video.is_empty();
        let video = has_video.then(|| self.read_video(&frame)).transpose()?;
        let audio = self.read_audio(&frame)?;
        self.place.offset = frame.audio.end;
        self.place.frame_number += 1;
        self.place.pending = audio;
        Ok(video)
    }

    fn read_video(&mut self, frame: &Frame) -> io::Result<Packet> {
        Ok(Packet {
            stream: 0,
            pts: self.place.frame_number,
            key: frame.is_sync(),
            data: self.input.range(&frame.video)?.to_vec(),
        })
    }

    fn read_audio(&mut self, frame: &Frame) -> Result<Option<Packet>, Fault> {
        if self.first_sync.audio == NONE || frame.audio.is_empty() {
            return Ok(None);
        }
        let index = self.header.streams.len() - 1;
        let (stream, place) = (&self.header.streams[index], &mut self.place);
        let mut data = self.input.range(&frame.audio)?;
        if let Some(pcm_header) = audio::pcm_header(stream) {
            let samples = data.strip_prefix(&pcm_header);
            data = samples.ok_or(Fault::Malformed("the PCM format changes"))?;
        }
        let samples = match (stream.pcm_frame_size(), stream.media) {
            (Some(frame_size), _) => Some((data.len() / frame_size) as i64),
            (_, Media::Audio { sample_rate: 0, .. }) => None,
            _ => Some(place.mp3.count(data) as i64),
        };
        let mut pts = (self.first_sync.time_base()).convert(place.frame_number, stream.time_base);
        if self.first_sync.video != NONE {
            pts += TimeBase::MILLISECOND.convert(place.audio_offset_ms, stream.time_base);
        }
        let pts = place.next_sample.unwrap_or(pts);
        place.next_sample = samples.map(|samples| pts + samples);
        Ok((!data.is_empty()).then(|| Packet {
            stream: index,
            pts,
            key: true,
            data: data.to_vec(),
        }))
    }

    /// The last listed sync frame well before `time`, if it is where the table says.
    fn look_up(&mut self, time: Duration) -> io::Result<Option<ReadPosition>> {
        let frame_base = self.first_sync.time_base();
        let is_due = |entry: &&TableEntry| {
            frame_base.duration(entry.frame_number.into()) + SEEK_MARGIN <= time
        };
        let Some(entry) = self.table.iter().rfind(is_due).filter(|it| it.frame_number > 0) else {
            return Ok(None);
        };
        let (offset, frame_number) =
            (self.table_base + u64::from(entry.offset), entry.frame_number.into());
        let frame = Fault::survivable(Frame::read(&mut self.input, offset))?.ok();
        let sync = frame.and_then(|it| it.sync).filter(|&it| same_codecs(it, self.first_sync));
        let counted = (self.header.streams.last())
            .filter(|stream| matches!(stream.media, Media::Audio { sample_rate: 1.., .. }));
        Ok(sync.map(|sync| ReadPosition {
            offset,
            frame_number,
            next_sample: counted.map(|stream| {
                let lag = sync.audio_offset_ms.into();
                let stated = frame_base.convert(frame_number, stream.time_base)
                    + TimeBase::MILLISECOND.convert(lag, stream.time_base);
                // The lag is rounded to a millisecond, but an MP3 frame begins on a known grid.
                let step = i64::from(stream.usual_packet_ticks());
                (stated + step / 2) / step * step
            }),
            ..ReadPosition::default()
        }))
    }

    fn recover(&mut self, fault: &Fault) -> io::Result<()> {
        let offset = self.place.offset;
        let next = self.find_frame(offset + 1..u64::MAX)?;
        let time = self.first_sync.time_base().duration(self.place.frame_number);
        let loss = next.map_or("the rest is lost".to_owned(), |next| {
            format!("what lay before the frame at byte {next} is lost")
        });
        let seconds = time.as_secs_f64();
        self.damage.note(format!("damaged at byte {offset} ({seconds:.3} s): {fault}; {loss}"));
        self.place.offset = next.unwrap_or(self.input.size());
        self.place.mp3 = Mp3Counter::default();
        Ok(())
    }
}

impl<R: Read + Seek> Demuxer for NsvDemuxer<R> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read_packet(&mut self) -> io::Result<Option<Packet>> {
        let size = self.input.size();
        while self.place.pending.is_none() && self.place.offset < size {
            match Fault::survivable(self.advance())? {
                Ok(None) => {}
                Ok(video) => return Ok(video),
                Err(fault) => self.recover(&fault)?,
            }
        }
        if let Some(stated) = self.stated_size.filter(|&stated| stated > size)
            && self.place.pending.is_none()
            && self.damage.messages().is_empty()
        {
            (self.damage).note(format!("the file is cut short at {size} of {stated} bytes"));
        }
        Ok(self.place.pending.take())
    }

    /// PCM is cut at the very sample, and the table times it only to the millisecond. So it is
    /// counted from the start, as is a file without a table.
    fn seek(&mut self, time: Duration) -> io::Result<()> {
        let listed = if self.first_sync.audio == audio::PCM { None } else { self.look_up(time)? };
        let start = ReadPosition { offset: self.first_offset, ..ReadPosition::default() };
        self.place = listed.unwrap_or(start);
        Ok(())
    }

    fn damage(&self) -> &Damage {
        &self.damage
    }
}

fn same_codecs(one: SyncHeader, other: SyncHeader) -> bool {
    (one.video, one.audio) == (other.video, other.audio)
}

fn first_sync_frame(
    input: &mut Input<impl Read + Seek>,
    start: u64,
) -> Result<(u64, SyncHeader), Error> {
    let expected = Fault::survivable(Frame::read(input, start))?;
    let frame = match expected {
        Ok(Frame { sync: Some(_), .. }) => expected,
        _ => Frame::find(input, start..u64::MAX, Frame::is_sync)?.map_or(expected, Ok),
    };
    let no_sync = Fault::Malformed("no sync frame follows");
    frame
        .and_then(|frame| Ok((frame.start, frame.sync.ok_or(no_sync)?)))
        .map_err(|fault| fault.at("first NSV frame", start))
}

fn first_audio(input: &mut Input<impl Read + Seek>, mut offset: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for _ in 0..PROBE_FRAMES {
        match Fault::survivable(Frame::read(input, offset))? {
            Ok(frame) if bytes.len() < PROBE_BYTES => {
                bytes.extend(input.range(&frame.audio)?);
                offset = frame.audio.end;
            }
            _ => break,
        }
    }
    Ok(bytes)
}
