//! Constant-bitrate MP3 with an ID3 tag and a gapless header.

mod gapless;
#[cfg_attr(not(feature = "mp3"), path = "mp3/no_lame.rs")]
mod lame;
mod mode;

use std::io::{self, Write};

pub(super) use lame::Lame;
use mode::Mp3Mode;

use super::replay_gain::TagSpace;
use super::{Encoder, Encoding, OutputFile, Samples, TrackTags};

/// Says why MP3 cannot be written this way, in the command line's words.
pub(super) fn check(encoding: &Encoding) -> Result<(), String> {
    if !cfg!(feature = "mp3") {
        return Err(
            "this famiplay cannot encode MP3: it was built without the `mp3` feature".into()
        );
    }
    Mp3Mode::of(encoding).map(drop)
}

pub(super) struct Mp3Encoder<'a> {
    output: &'a mut OutputFile,
    lame: Lame,
    tag_space: TagSpace,
    bytes: Vec<u8>,
}

impl<'a> Mp3Encoder<'a> {
    pub fn new(
        output: &'a mut OutputFile,
        encoding: &Encoding,
        frames: u64,
        tags: &TrackTags,
    ) -> io::Result<Self> {
        let mode = Mp3Mode::of(encoding).map_err(|fault| output.error(fault))?;
        let header = gapless::header(mode, frames)
            .ok_or_else(|| output.error("too long for MP3, which holds 4 GiB at most"))?;
        let tag_space = TagSpace {
            offset: 0,
            tags: tags.clone(),
            is_mono: encoding.channels == 1,
            layout: TrackTags::to_id3,
        };
        output.write_all(&[tag_space.bytes(None, None), header].concat())?;
        Ok(Self { output, lame: Lame::new(encoding)?, tag_space, bytes: Vec::new() })
    }
}

impl Encoder for Mp3Encoder<'_> {
    fn write(&mut self, streams: &[Samples]) -> io::Result<()> {
        self.bytes.clear();
        self.lame.encode(streams[0], &mut self.bytes)?;
        self.output.write_all(&self.bytes)
    }

    fn tag_space(&self) -> Option<TagSpace> {
        Some(self.tag_space.clone())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.bytes.clear();
        self.lame.flush(&mut self.bytes)?;
        self.output.write_all(&self.bytes)
    }
}
