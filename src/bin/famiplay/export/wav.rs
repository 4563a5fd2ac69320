//! WAV as a stream, under the library's header.

use std::io::{self, Seek, Write};

use famiplay::{TrackTags, wav_header};
use hound::WavSpec;

use super::OutputFile;

/// Takes little-endian PCM as WAV stores it.
pub(crate) struct WavWriter<'a> {
    output: &'a mut OutputFile,
    spec: WavSpec,
    tags: TrackTags,
    header_size: u64,
    /// The size of `data` that the header gives.
    announced: Option<u64>,
    written: u64,
}

impl<'a> WavWriter<'a> {
    /// Starts an untagged file whose length is filled in at the end.
    pub fn new(output: &'a mut OutputFile, spec: WavSpec) -> io::Result<Self> {
        Self::start(output, spec, TrackTags::default(), None)
    }

    /// Starts a file of known length, whose header is right even on a pipe.
    pub(super) fn tagged(
        output: &'a mut OutputFile,
        spec: WavSpec,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        let frame_size = u64::from(spec.channels) * u64::from(spec.bits_per_sample / 8);
        Self::start(output, spec, tags.clone(), Some(frames.saturating_mul(frame_size)))
    }

    fn start(
        output: &'a mut OutputFile,
        spec: WavSpec,
        tags: TrackTags,
        announced: Option<u64>,
    ) -> io::Result<Self> {
        let mut writer = Self { output, spec, tags, header_size: 0, announced, written: 0 };
        let header = writer.header(announced)?;
        writer.header_size = header.len() as u64;
        writer.output.write_all(&header)?;
        Ok(writer)
    }

    fn header(&self, data_size: Option<u64>) -> io::Result<Vec<u8>> {
        wav_header(self.spec, &self.tags, data_size).map_err(|error| self.output.error(error))
    }

    /// Completes the file, ready to be committed.
    pub fn finish(&mut self) -> io::Result<()> {
        if self.written % 2 == 1 {
            self.output.write_all(&[0])?;
        }
        if self.announced != Some(self.written) && self.output.is_seekable() {
            let header = self.header(Some(self.written))?;
            self.output.rewind()?;
            self.output.write_all(&header)?;
        }
        Ok(())
    }
}

impl Write for WavWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let data_size = self.written + bytes.len() as u64;
        // At 4 GiB, ask whether a header could still state the size.
        if self.header_size + data_size >= u32::MAX.into() {
            self.header(Some(data_size))?;
        }
        let count = self.output.write(bytes)?;
        self.written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
