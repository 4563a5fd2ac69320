//! Constant-bitrate MP3 with an ID3 tag and a gapless header.

mod gapless;
#[cfg_attr(not(feature = "mp3"), path = "mp3/no_lame.rs")]
mod lame;
mod mode;

use std::io::{self, Write};

use id3::TagLike;
use id3::frame::ExtendedText;

pub(super) use lame::Lame;
use mode::Mp3Mode;

use super::{Encoder, Encoding, OutputFile, TrackTags};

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
        let tag = id3_tag(tags).map_err(|error| output.error(error))?;
        output.write_all(&[tag, header].concat())?;
        Ok(Self { output, lame: Lame::new(encoding)?, bytes: Vec::new() })
    }
}

impl Encoder for Mp3Encoder<'_> {
    fn write(&mut self, streams: &[Vec<f32>]) -> io::Result<()> {
        self.bytes.clear();
        self.lame.encode(&streams[0], &mut self.bytes)?;
        self.output.write_all(&self.bytes)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.bytes.clear();
        self.lame.flush(&mut self.bytes)?;
        self.output.write_all(&self.bytes)
    }
}

/// Version 2.3, in UTF-16, is the one that every player reads.
fn id3_tag(tags: &TrackTags) -> id3::Result<Vec<u8>> {
    let mut tag = id3::Tag::new();
    for (name, value) in tags.pairs() {
        match name {
            "title" => tag.set_title(value),
            "artist" => tag.set_artist(value),
            "album" => tag.set_album(value),
            "track" => tag.set_text("TRCK", value),
            "copyright" => tag.set_text("TCOP", value),
            _ => {
                let description = name.to_uppercase();
                tag.add_frame(ExtendedText { description, value });
            }
        }
    }
    let mut bytes = Vec::new();
    if tag.frames().next().is_some() {
        tag.write_to(&mut bytes, id3::Version::Id3v23)?;
    }
    Ok(bytes)
}
