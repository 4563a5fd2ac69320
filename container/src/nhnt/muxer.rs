//! Writes one MP3 stream as `.nhnt` and `.media`.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::descriptor::{self, DecoderNeeds};
use super::record::{Record, Width};
use crate::error::refusal;
use crate::{Codec, Header, Muxer, Packet};

/// The records of a quarter of an hour; more wait on disk.
const RECORD_BYTES_IN_MEMORY: usize = 1 << 20;

/// Writes NHNT: one MP3 stream, as a list of its packets and a file of their data.
///
/// The header and the width of the records depend on all packets, so the list is written last.
///
/// ```
/// use std::io::Cursor;
/// use famiplay_container::{Codec, Header, Mp3Frame, Muxer, NhntMuxer, Packet, Reader, Stream};
///
/// // A silent frame of 128 kbit/s at 48 kHz.
/// let mut mp3 = vec![0xFF, 0xFB, 0x94, 0xC0];
/// let frame = Mp3Frame::parse(&mp3).unwrap();
/// mp3.resize(frame.size, 0);
///
/// let streams = vec![Stream::audio(Codec::Mp3, frame.sample_rate, frame.channels)];
/// let (mut index, mut media) = (Vec::new(), Vec::new());
/// let mut muxer = NhntMuxer::new(&mut index, &mut media, &Header { streams, ..Header::default() })?;
/// for pts in (0..125).map(|number| number * i64::from(frame.samples)) {
///     muxer.write_packet(Packet { stream: 0, pts, key: true, data: &mp3 })?;
/// }
/// muxer.finish()?;
///
/// let summary = Reader::nhnt(Cursor::new(index), Cursor::new(media), None)?.summarize()?;
/// assert_eq!((summary.totals[0].packets, summary.length.as_secs()), (125, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct NhntMuxer<Index, Media> {
    index: Index,
    media: Media,
    ticks_per_second: u32,
    wide_records: SpooledTempFile,
    count: u64,
    width: Width,
    media_size: u64,
    sizes: Sizes,
}

impl<Index: Write, Media: Write> NhntMuxer<Index, Media> {
    /// Starts a set: `index` is its `.nhnt` file, and `media` its `.media` file.
    ///
    /// # Errors
    ///
    /// If the header has anything but one MP3 stream.
    pub fn new(index: Index, media: Media, header: &Header) -> io::Result<Self> {
        match &header.streams[..] {
            [stream] if stream.codec == Codec::Mp3 => Ok(Self {
                index,
                media,
                ticks_per_second: stream.time_base.denominator(),
                wide_records: SpooledTempFile::new(RECORD_BYTES_IN_MEMORY),
                count: 0,
                width: Width::Narrow,
                media_size: 0,
                sizes: Sizes::default(),
            }),
            _ => Err(refusal("NHNT is written with one MP3 stream")),
        }
    }
}

impl<Index: Write, Media: Write> Muxer for NhntMuxer<Index, Media> {
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()> {
        if packet.stream > 0 {
            return Err(refusal("a packet belongs to no stream"));
        }
        let pts = u64::try_from(packet.pts).map_err(|_| refusal("a packet is out of order"))?;
        let record = Record {
            size: packet.data.len() as u64,
            key: packet.key,
            starts_unit: true,
            ends_unit: true,
            offset: self.media_size,
            pts,
            dts: pts,
        };
        if record.size >= Record::SIZE_LIMIT {
            return Err(refusal("an NHNT packet holds less than 16 MiB"));
        }
        if record.offset.max(pts) > u32::MAX.into() {
            self.width = Width::Wide;
        }
        self.count += 1;
        self.media_size += record.size;
        self.sizes.add(record, self.ticks_per_second.into());
        self.wide_records.write_all(&record.to_bytes(Width::Wide))?;
        self.media.write_all(packet.data)
    }

    fn finish(&mut self) -> io::Result<()> {
        let demands = self.sizes.demands(self.ticks_per_second.into());
        let header = descriptor::write_mp3(self.width, self.ticks_per_second, &demands);
        self.index.write_all(&header)?;
        self.wide_records.rewind()?;
        let mut records = BufReader::new(&mut self.wide_records);
        let mut bytes = [0; Width::Wide.record_size()];
        for _ in 0..self.count {
            records.read_exact(&mut bytes)?;
            self.index.write_all(&Record::parse(&bytes).to_bytes(self.width))?;
        }
        self.media.flush()?;
        self.index.flush()
    }
}

/// The figures on packet sizes that the header states.
#[derive(Default)]
struct Sizes {
    smallest: Option<u64>,
    largest: u64,
    last_second: VecDeque<Record>,
    bytes_in_last_second: u64,
    most_bytes_in_a_second: u64,
}

impl Sizes {
    fn add(&mut self, record: Record, ticks_per_second: u64) {
        self.smallest = self.smallest.into_iter().chain([record.size]).min();
        self.largest = self.largest.max(record.size);
        let is_old = |old: &mut Record| old.pts + ticks_per_second <= record.pts;
        while let Some(old) = self.last_second.pop_front_if(is_old) {
            self.bytes_in_last_second -= old.size;
        }
        self.last_second.push_back(record);
        self.bytes_in_last_second += record.size;
        self.most_bytes_in_a_second = self.most_bytes_in_a_second.max(self.bytes_in_last_second);
    }

    fn demands(&self, ticks_per_second: u64) -> DecoderNeeds {
        // A variable rate is stated as zero. At a constant one, frames differ by a byte of padding.
        let is_constant = self.largest - self.smallest.unwrap_or(0) <= 1;
        let average = match self.last_second.back() {
            Some(last) if is_constant && last.pts > 0 => {
                last.offset * 8 * ticks_per_second / last.pts
            }
            _ => 0,
        };
        let saturate = |rate: u64| rate.try_into().unwrap_or(u32::MAX);
        DecoderNeeds {
            buffer_size: self.largest as u32,
            average_bit_rate: saturate(average),
            max_bit_rate: saturate(average.max(self.most_bytes_in_a_second * 8)),
        }
    }
}
