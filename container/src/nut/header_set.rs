//! The main header, stream headers and info packets, which a file holds several times over.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::time::Duration;

use super::FILE_ID;
use super::info::{InfoPacket, TagBudget};
use super::main_header::MainHeader;
use super::packet_span::{MAX_BODY_SIZE, PacketSpan, Startcode};
use super::stream_header::{StreamHeader, TimestampCoding};
use crate::error::Fault;
use crate::input::Input;
use crate::{Chapter, Error, Header, Media, Stream, Tags};

/// A file has a few copies. One with many false ones is not worth their checksums.
const MAX_COPIES_TRIED: usize = 16;

pub(super) struct HeaderSet {
    pub main: MainHeader,
    /// These two go by the file's stream number. A stream without a usable header is `None`.
    pub clocks: Vec<TimestampCoding>,
    streams: Vec<Option<Stream>>,
    /// By chapter and stream; the last packet for each pair counts.
    infos: BTreeMap<(i64, Option<u64>), InfoPacket>,
    pub start: u64,
    pub end: u64,
}

impl HeaderSet {
    /// The first set that is whole, or else the first that has a stream; and what is wrong with
    /// the one at the start of the file.
    pub fn find(input: &mut Input<impl Read + Seek>) -> Result<(Self, Option<Error>), Error> {
        let start = FILE_ID.len() as u64;
        let (partial, offset, fault) = match Fault::survivable(Self::begin(input, start))? {
            Ok(mut set) => match Fault::survivable(set.complete(input))? {
                Ok(()) => return Ok((set, None)),
                Err(fault) => {
                    let offset = set.end;
                    (Some(set), offset, fault)
                }
            },
            Err(fault) => (None, start, fault),
        };
        let error = fault.at("NUT header", offset);
        let partial = partial.filter(|set| set.streams.iter().any(Option::is_some));
        match Self::find_copy(input)?.or(partial) {
            Some(set) => Ok((set, Some(error))),
            None => Err(Error::NoBackup(Box::new(error))),
        }
    }

    fn find_copy(input: &mut Input<impl Read + Seek>) -> io::Result<Option<Self>> {
        let mut attempts = 0;
        let found = input.find(&[Startcode::MAIN.0], 0..u64::MAX, |input, offset| {
            attempts += 1;
            if attempts > MAX_COPIES_TRIED {
                return Ok(None);
            }
            let mut set = Self::begin(input, offset)?;
            set.complete(input)?;
            Ok(Some(set))
        })?;
        Ok(found.flatten())
    }

    fn begin(input: &mut Input<impl Read + Seek>, start: u64) -> Result<Self, Fault> {
        let is_main = input.array(start)? == Startcode::MAIN.0;
        Fault::require(is_main, "its startcode is missing")?;
        let span = PacketSpan::read(input, start)?;
        let main = MainHeader::read(span.open(input)?)?;
        Ok(Self {
            clocks: vec![TimestampCoding::new(main.time_bases[0]); main.stream_count],
            streams: vec![None; main.stream_count],
            infos: BTreeMap::new(),
            main,
            start,
            end: span.end,
        })
    }

    /// Reads the packets after the main header. On a fault, those before it are kept.
    fn complete(&mut self, input: &mut Input<impl Read + Seek>) -> Result<(), Fault> {
        let (mut room, mut stream_headers) = (TagBudget::FULL, 0);
        while input.has(self.end, &[Startcode::PREFIX])? {
            let startcode = Startcode(input.array(self.end)?);
            if [Startcode::SYNCPOINT, Startcode::MAIN, Startcode::INDEX].contains(&startcode) {
                break;
            }
            let span = PacketSpan::read(input, self.end)?;
            if span.end - self.start > MAX_BODY_SIZE {
                return Err(Fault::OverLimit("16 MiB of headers"));
            }
            let fields = span.open(input)?;
            if startcode == Startcode::STREAM {
                let header = StreamHeader::read(fields, &self.main)?;
                (self.clocks[header.id], self.streams[header.id]) = (header.clock, header.stream);
                stream_headers += 1;
            } else if startcode == Startcode::INFO {
                let info = InfoPacket::read(fields, &self.main.time_bases, &mut room)?;
                self.infos.insert((info.chapter, info.stream), info);
            }
            self.end = span.end;
        }
        // Only the first set must have the header of every stream.
        let is_first = self.start == FILE_ID.len() as u64;
        let needed = if is_first { self.streams.len() } else { 1 };
        Fault::require(stream_headers >= needed, "a stream header is missing")
    }

    /// For each of the file's stream numbers, its index in [`Header::streams`].
    pub fn stream_indices(&self) -> Vec<Option<usize>> {
        let mut indices = 0..;
        let streams = self.streams.iter();
        streams.map(|stream| stream.as_ref().and_then(|_| indices.next())).collect()
    }

    /// Moves the streams, tags and chapters out.
    pub fn take_header(&mut self) -> Header {
        let mut header = Header::default();
        for info in std::mem::take(&mut self.infos).into_values() {
            let (start, end, tags) = (info.start, info.end, info.tags);
            match (info.chapter, info.stream) {
                (0, None) => (header.tags, header.length) = (tags, (end > start).then_some(end)),
                (0, Some(id)) => {
                    if let Some(Some(stream)) = self.streams.get_mut(id as usize) {
                        stream.tags = tags;
                    }
                }
                (1.., None) => header.chapters.push(Chapter { start, end, tags }),
                _ => {}
            }
        }
        header.chapters.sort_by_key(|chapter| chapter.start);
        header.streams = self.streams.drain(..).flatten().collect();
        header
    }

    /// The bytes of a whole set. `header` has at least one stream.
    pub fn write(main: &MainHeader, header: &Header) -> Vec<u8> {
        let time_bases = &main.time_bases;
        let mut bytes = Startcode::MAIN.wrap(&main.write());
        for (id, stream) in header.streams.iter().enumerate() {
            bytes.extend(Startcode::STREAM.wrap(&StreamHeader::write(id, stream, time_bases)));
        }

        // Chapters begin on a sample rather than on a picture.
        let is_audio = |stream: &&Stream| matches!(stream.media, Media::Audio { .. });
        let audio = header.streams.iter().find(is_audio);
        let time_base = audio.map_or(time_bases[0], |stream| stream.time_base);
        let mut put_info = |stream, chapter, start, end, tags: &Tags| {
            let info = InfoPacket { stream, chapter, start, end, tags: tags.clone() };
            bytes.extend(Startcode::INFO.wrap(&info.write(time_base, time_bases)));
        };
        let length = header.length.unwrap_or_default();
        put_info(None, 0, Duration::ZERO, length, &header.tags);
        for (id, stream) in (0..).zip(&header.streams) {
            if !stream.tags.is_empty() {
                put_info(Some(id), 0, Duration::ZERO, Duration::ZERO, &stream.tags);
            }
        }
        for (id, chapter) in (1..).zip(&header.chapters) {
            put_info(None, id, chapter.start, chapter.end, &chapter.tags);
        }
        bytes
    }
}
