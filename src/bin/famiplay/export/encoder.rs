//! The interface of all formats, and the two that store plain PCM.

use std::io::{self, Write};

use hound::{SampleFormat, WavSpec};

use super::replay_gain::TagSpace;
use super::{Depth, Encoding, OutputFile, Samples, TrackTags, WavWriter};

/// Turns a run of samples, whose length was given at the start, into a file.
pub(super) trait Encoder: Send {
    /// Takes the next interleaved frames of each of the file's audio streams.
    fn write(&mut self, streams: &[Samples]) -> io::Result<()>;

    /// Where ReplayGain tags can go, in a format that has them.
    fn tag_space(&self) -> Option<TagSpace> {
        None
    }

    fn finish(self: Box<Self>) -> io::Result<()>;
}

pub(super) struct PcmEncoder<W> {
    writer: W,
    finish: fn(&mut W) -> io::Result<()>,
    depth: Depth,
    scratch: Vec<u8>,
}

impl<'a> PcmEncoder<&'a mut OutputFile> {
    pub fn raw(output: &'a mut OutputFile, encoding: &Encoding) -> Self {
        Self { writer: output, finish: Write::flush, depth: encoding.depth, scratch: Vec::new() }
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
            scratch: Vec::new(),
        })
    }
}

impl<W: Write + Send> Encoder for PcmEncoder<W> {
    fn write(&mut self, streams: &[Samples]) -> io::Result<()> {
        self.writer.write_all(streams[0].pcm(self.depth, &mut self.scratch))
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        (self.finish)(&mut self.writer)
    }
}
