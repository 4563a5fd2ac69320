//! WAV as a stream.
//!
//! hound describes the samples. The other chunks are laid around its `fmt `
//! chunk here, since its writer needs a seekable file and knows no tags.

use std::io::{self, Cursor, Seek, Write};
use std::ops::Range;

use hound::WavSpec;

use super::{OutputFile, TrackTags};

/// Takes little-endian PCM as WAV stores it.
pub(crate) struct WavWriter<'a> {
    output: &'a mut OutputFile,
    /// Every chunk that comes before `data`.
    chunks: Vec<u8>,
    /// The size of `data` that the header gives.
    announced: Option<u64>,
    written: u64,
}

impl<'a> WavWriter<'a> {
    /// Starts an untagged file whose length is filled in at the end.
    pub fn new(output: &'a mut OutputFile, spec: WavSpec) -> io::Result<Self> {
        let chunks = format_chunk(spec).map_err(|error| output.error(error))?;
        Self::start(output, chunks, None)
    }

    /// Starts a file of known length, whose header is right even on a pipe.
    pub(super) fn tagged(
        output: &'a mut OutputFile,
        spec: WavSpec,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        let mut chunks = format_chunk(spec).map_err(|error| output.error(error))?;
        chunks.extend(info_chunk(tags));
        if let Some(looped) = &tags.looped {
            chunks.extend(sampler_chunk(spec.sample_rate, looped));
        }
        let frame_size = u64::from(spec.channels * spec.bits_per_sample / 8);
        Self::start(output, chunks, Some(frames.saturating_mul(frame_size)))
    }

    fn start(
        output: &'a mut OutputFile,
        chunks: Vec<u8>,
        announced: Option<u64>,
    ) -> io::Result<Self> {
        let mut writer = Self { output, chunks, announced, written: 0 };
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
            &self.chunks,
            b"data",
            &data_size.to_le_bytes(),
        ];
        self.output.write_all(&header.concat())
    }

    fn riff_size(&self, data_size: u64) -> io::Result<u32> {
        let overhead = "WAVEdatasize".len() + self.chunks.len();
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

fn format_chunk(spec: WavSpec) -> hound::Result<Vec<u8>> {
    const SPEAKER_MASK: usize = 28;
    const FRONT_CENTRE: u8 = 4;

    let frame_size = u64::from(spec.channels) * u64::from(spec.bits_per_sample / 8);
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
