//! WAV as a stream.
//!
//! hound describes the samples. The other chunks are laid around its `fmt `
//! chunk here, since its writer needs a seekable file and knows no tags.

use std::io::{self, Cursor, Seek, Write};
use std::ops::Range;

use hound::WavSpec;

use super::id3_tag::id3_tag;
use super::{OutputFile, TrackTags};

/// Takes little-endian PCM as WAV stores it.
pub(crate) struct WavWriter<'a> {
    output: &'a mut OutputFile,
    spec: WavSpec,
    format_chunk: Vec<u8>,
    /// The chunks of tags and loop points, which come before `data`.
    tag_chunks: Vec<u8>,
    /// The size of `data` that the header gives.
    announced: Option<u64>,
    written: u64,
}

impl<'a> WavWriter<'a> {
    /// Starts an untagged file whose length is filled in at the end.
    pub fn new(output: &'a mut OutputFile, spec: WavSpec) -> io::Result<Self> {
        Self::start(output, spec, Vec::new(), None)
    }

    /// Starts a file of known length, whose header is right even on a pipe.
    pub(super) fn tagged(
        output: &'a mut OutputFile,
        spec: WavSpec,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        let mut chunks = tag_chunk(tags);
        if let Some(looped) = &tags.looped {
            chunks.extend(sampler_chunk(spec.sample_rate, looped));
        }
        Self::start(output, spec, chunks, Some(frames.saturating_mul(frame_size(spec))))
    }

    fn start(
        output: &'a mut OutputFile,
        spec: WavSpec,
        tag_chunks: Vec<u8>,
        announced: Option<u64>,
    ) -> io::Result<Self> {
        let format_chunk = format_chunk(spec).map_err(|error| output.error(error))?;
        let mut writer = Self { output, spec, format_chunk, tag_chunks, announced, written: 0 };
        writer.write_header(announced)?;
        Ok(writer)
    }

    /// By custom, the largest size stands for "until the stream ends".
    fn write_header(&mut self, data_size: Option<u64>) -> io::Result<()> {
        let (riff_size, data_size) = match data_size {
            Some(size) => (self.riff_size(size)?, size as u32),
            None => (u32::MAX, u32::MAX),
        };
        let header = [
            b"RIFF".as_slice(),
            &riff_size.to_le_bytes(),
            b"WAVE",
            &self.format_chunk,
            &self.fact_chunk(data_size),
            &self.tag_chunks,
            b"data",
            &data_size.to_le_bytes(),
        ];
        self.output.write_all(&header.concat())
    }

    /// Any format but integer PCM must state its frames.
    fn fact_chunk(&self, data_size: u32) -> Vec<u8> {
        let frames = (u64::from(data_size) / frame_size(self.spec)) as u32;
        match self.spec.sample_format {
            hound::SampleFormat::Float => chunk(*b"fact", &frames.to_le_bytes()),
            hound::SampleFormat::Int => Vec::new(),
        }
    }

    fn riff_size(&self, data_size: u64) -> io::Result<u32> {
        let chunks = self.format_chunk.len() + self.fact_chunk(0).len() + self.tag_chunks.len();
        let overhead = "WAVEdatasize".len() + chunks;
        u32::try_from(data_size.saturating_add(data_size % 2 + overhead as u64)).map_err(|_| {
            self.output
                .error("too long for WAV, which holds 4 GiB at most; FLAC, NUT and raw hold more")
        })
    }

    /// Completes the file, ready to be committed.
    pub fn finish(&mut self) -> io::Result<()> {
        if self.written % 2 == 1 {
            self.output.write_all(&[0])?;
        }
        if self.announced != Some(self.written) && self.output.is_seekable() {
            self.output.rewind()?;
            self.write_header(Some(self.written))?;
        }
        Ok(())
    }
}

impl Write for WavWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.riff_size(self.written + bytes.len() as u64)?;
        let count = self.output.write(bytes)?;
        self.written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn chunk(id: [u8; 4], body: &[u8]) -> Vec<u8> {
    let size = (body.len() as u32).to_le_bytes();
    let padding = &[0][..body.len() % 2];
    [&id, &size, body, padding].concat()
}

fn frame_size(spec: WavSpec) -> u64 {
    u64::from(spec.channels) * u64::from(spec.bits_per_sample / 8)
}

fn format_chunk(spec: WavSpec) -> hound::Result<Vec<u8>> {
    const SPEAKER_MASK: usize = 28;
    const FRONT_CENTRE: u8 = 4;

    let frame_size = frame_size(spec);
    let byte_rate = frame_size * u64::from(spec.sample_rate);
    let is_float = spec.sample_format == hound::SampleFormat::Float;
    if !(1..=u32::MAX.into()).contains(&byte_rate)
        || frame_size > u16::MAX.into()
        || (is_float && spec.bits_per_sample != 32)
    {
        return Err(hound::Error::Unsupported);
    }
    let mut empty = Cursor::new(Vec::new());
    hound::WavWriter::new(&mut empty, spec)?.finalize()?;
    let empty = empty.into_inner();
    let mut chunk = empty["RIFFsizeWAVE".len()..empty.len() - "datasize".len()].to_vec();
    // hound would send a lone channel to the left speaker.
    if let (1, Some(mask)) = (spec.channels, chunk.get_mut(SPEAKER_MASK)) {
        *mask = FRONT_CENTRE;
    }
    Ok(chunk)
}

/// `INFO` is read most widely, but names no encoding, so other text than ASCII goes into ID3.
/// Given both, MediaInfo still shows the garbled one, and ffmpeg warns.
fn tag_chunk(tags: &TrackTags) -> Vec<u8> {
    if tags.pairs().all(|(_, value)| value.is_ascii()) {
        return info_chunk(tags);
    }
    // Some readers miss the byte that follows a chunk of odd size.
    let padding = id3_tag(tags, 0).len() % 2;
    chunk(*b"id3 ", &id3_tag(tags, padding))
}

fn info_chunk(tags: &TrackTags) -> Vec<u8> {
    let number = tags.number.map(|number| number.to_string());
    let fields = [
        (b"INAM", &tags.title),
        (b"IART", &tags.artist),
        (b"IPRD", &tags.album),
        (b"ITRK", &number),
        (b"ICOP", &tags.copyright),
    ];
    let list: Vec<u8> = fields
        .into_iter()
        .filter_map(|(id, text)| Some(chunk(*id, format!("{}\0", text.as_ref()?).as_bytes())))
        .flatten()
        .collect();
    if list.is_empty() {
        return list;
    }
    chunk(*b"LIST", &[b"INFO".as_slice(), &list].concat())
}

/// One endless forward loop. Its end is the last frame that is played.
fn sampler_chunk(sample_rate: u32, looped: &Range<u64>) -> Vec<u8> {
    const MIDDLE_C: u32 = 60;
    let nanoseconds_per_frame = 1_000_000_000 / sample_rate;
    // Maker, product, period, note, tuning, SMPTE format and offset, loops, extra bytes.
    let sampler = [0, 0, nanoseconds_per_frame, MIDDLE_C, 0, 0, 0, 1, 0];
    // Cue, direction, first and last frame, fraction, passes.
    let sample_loop = [0, 0, looped.start as u32, (looped.end - 1) as u32, 0, 0];
    let words = sampler.into_iter().chain(sample_loop);
    let body: Vec<u8> = words.flat_map(u32::to_le_bytes).collect();
    chunk(*b"smpl", &body)
}
