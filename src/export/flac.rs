//! FLAC with Vorbis comments.

use std::io::{self, Seek, SeekFrom, Write};

use famiplay::Sample;
use flac_codec::encode::{FlacSampleWriter, Options};

use super::depth::to_i24;
use super::{Depth, Encoder, Encoding, OutputFile, TrackTags};

/// The header counts frames in 36 bits.
const MAX_FRAMES: u64 = (1 << 36) - 1;

pub(super) struct FlacEncoder<'a> {
    writer: FlacSampleWriter<Rewindable<'a>>,
    depth: Depth,
    integers: Vec<i32>,
}

impl<'a> FlacEncoder<'a> {
    pub fn new(
        output: &'a mut OutputFile,
        encoding: &Encoding,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        if frames > MAX_FRAMES {
            return Err(output.error("too long for FLAC; NUT and raw hold more"));
        }
        let mut options = Options::default();
        if !output.is_seekable() {
            options = options.no_seektable();
        }
        for (name, value) in tags.pairs() {
            let name = if name == "track" { "tracknumber" } else { name };
            options = options.tag(&name.to_uppercase(), value);
        }
        let output = Rewindable { output, discarding: false };
        let writer = FlacSampleWriter::new(
            output,
            options,
            encoding.sample_rate,
            encoding.depth.bits().into(),
            encoding.channels as u8,
            (frames > 0).then_some(frames * u64::from(encoding.channels)),
        );
        Ok(Self {
            writer: writer.map_err(to_io_error)?,
            depth: encoding.depth,
            integers: Vec::new(),
        })
    }
}

impl Encoder for FlacEncoder<'_> {
    fn write(&mut self, streams: &[Vec<f32>]) -> io::Result<()> {
        let samples = streams[0].iter().copied();
        self.integers.clear();
        if self.depth == Depth::Int16 {
            self.integers.extend(samples.map(i16::from_level).map(i32::from));
        } else {
            self.integers.extend(samples.map(to_i24));
        }
        self.writer.write(&self.integers).map_err(to_io_error)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        match self.writer.finalize() {
            // The header alone is a valid empty file.
            Err(flac_codec::Error::NoSamples) => Ok(()),
            result => result.map_err(to_io_error),
        }
    }
}

fn to_io_error(error: flac_codec::Error) -> io::Error {
    match error {
        flac_codec::Error::Io(error) => error,
        other => io::Error::other(format!("FLAC encoder: {other}")),
    }
}

/// The encoder ends by going back to add a checksum to its header. On a pipe
/// that second header is dropped: the first is valid and has the length.
struct Rewindable<'a> {
    output: &'a mut OutputFile,
    discarding: bool,
}

impl Write for Rewindable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.discarding {
            return Ok(bytes.len());
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Seek for Rewindable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if self.output.is_seekable() {
            return self.output.seek(to);
        }
        self.discarding |= to != SeekFrom::Current(0);
        Ok(0)
    }
}
