//! FLAC: libFLAC's frames under a header of our own.
//!
//! libFLAC's safe binding takes no tags and cannot go back in a stream to complete the header. So
//! the header is laid out here, once before the sound and, in a file, again after it.

mod libflac;
mod metadata;

use std::io::{self, Seek, Write};

use super::replay_gain::TagSpace;
use super::{Encoder, Encoding, OutputFile, Samples, TrackTags};
use libflac::LibFlac;
use metadata::StreamDescription;

/// The sample frames in a FLAC frame.
const BLOCK_SIZE: u16 = 4096;
/// The header counts frames in 36 bits.
const MAX_FRAMES: u64 = (1 << 36) - 1;

pub(super) struct FlacEncoder<'a> {
    output: &'a mut OutputFile,
    encoding: Encoding,
    libflac: LibFlac,
    description: StreamDescription,
    tag_space: TagSpace,
    /// Of the sound as PCM. Absent on a pipe, where it would come too late.
    md5: Option<md5::Context>,
    scratch: Vec<u8>,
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
        let description = StreamDescription::new(*encoding, frames, output.is_seekable());
        let header = description.bytes([0; 16]);
        let tag_space = TagSpace {
            offset: header.len() as u64,
            tags: tags.clone(),
            is_mono: encoding.channels == 1,
            layout: metadata::tags,
        };
        output.write_all(&[header, tag_space.bytes(None, None)].concat())?;
        Ok(Self {
            encoding: *encoding,
            libflac: LibFlac::start(*encoding).map_err(|error| output.error(error))?,
            description,
            tag_space,
            md5: output.is_seekable().then(md5::Context::new),
            scratch: Vec::new(),
            output,
        })
    }

    fn write_ready_frames(&mut self) -> io::Result<()> {
        for frame in self.libflac.ready_frames() {
            self.description.add_frame(frame.len());
            self.output.write_all(&frame)?;
        }
        Ok(())
    }
}

impl Encoder for FlacEncoder<'_> {
    fn write(&mut self, streams: &[Samples]) -> io::Result<()> {
        let (samples, depth) = (streams[0], self.encoding.depth);
        self.libflac.encode(samples.integers(depth)).map_err(|error| self.output.error(error))?;
        if let Some(md5) = &mut self.md5 {
            md5.consume(samples.pcm(depth, &mut self.scratch));
        }
        self.write_ready_frames()
    }

    fn tag_space(&self) -> Option<TagSpace> {
        Some(self.tag_space.clone())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.libflac.finish().map_err(|error| self.output.error(error))?;
        self.write_ready_frames()?;
        if let Some(md5) = self.md5 {
            self.output.rewind()?;
            self.output.write_all(&self.description.bytes(md5.finalize().0))?;
        }
        Ok(())
    }
}
