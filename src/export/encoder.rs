//! The interface of all formats, and the two that store plain PCM.

use std::io::{self, Write};

use hound::{SampleFormat, WavSpec};

use super::{Depth, Encoding, OutputFile, TrackTags, WavWriter};

/// Turns a run of samples, whose length was given at the start, into a file.
pub(super) trait Encoder: Send {
    /// Takes the next interleaved frames of each of the file's audio streams.
    fn write(&mut self, streams: &[Vec<f32>]) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

pub(super) struct PcmEncoder<W> {
    writer: W,
    finish: fn(&mut W) -> io::Result<()>,
    depth: Depth,
    bytes: Vec<u8>,
}

impl<'a> PcmEncoder<&'a mut OutputFile> {
    pub fn raw(output: &'a mut OutputFile, encoding: &Encoding) -> Self {
        Self { writer: output, finish: Write::flush, depth: encoding.depth, bytes: Vec::new() }
    }
}

impl<'a> PcmEncoder<WavWriter<'a>> {
    pub fn wav(
        output: &'a mut OutputFile,
        encoding: &Encoding,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        let spec = WavSpec {
            channels: encoding.channels,
            sample_rate: encoding.sample_rate,
            bits_per_sample: encoding.depth.bits().into(),
            sample_format: match encoding.depth {
                Depth::Float => SampleFormat::Float,
                Depth::Int16 | Depth::Int24 => SampleFormat::Int,
            },
        };
        Ok(Self {
            writer: WavWriter::tagged(output, spec, frames, tags)?,
            finish: WavWriter::finish,
            depth: encoding.depth,
            bytes: Vec::new(),
        })
    }
}

impl<W: Write + Send> Encoder for PcmEncoder<W> {
    fn write(&mut self, streams: &[Vec<f32>]) -> io::Result<()> {
        self.bytes.clear();
        self.depth.append(&streams[0], &mut self.bytes);
        self.writer.write_all(&self.bytes)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        (self.finish)(&mut self.writer)
    }
}
