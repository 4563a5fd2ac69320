//! The NUT container: version 3 is written, versions 3 and 4 are read.

mod demuxer;
mod fields;
mod fourcc;
mod frame;
mod frame_code;
mod header_set;
mod index;
mod info;
mod main_header;
mod muxer;
mod packet_span;
mod stream_header;
mod syncpoint;

use std::io::{self, Read, Seek};

pub(crate) use demuxer::NutDemuxer;
pub use muxer::NutMuxer;
use packet_span::Startcode;

use super::input::Input;

const FILE_ID: &[u8] = b"nut/multimedia container\0";

/// As many as ffmpeg takes; each may become an open file.
const MAX_STREAMS: usize = 256;

pub(crate) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(FILE_ID)
}

/// Whether this is a NUT file that has lost its beginning.
pub(crate) fn has_startcode(input: &mut Input<impl Read + Seek>, reach: u64) -> io::Result<bool> {
    let startcodes = [Startcode::SYNCPOINT.0, Startcode::MAIN.0];
    Ok(input.find(&startcodes, 0..reach, |_, _| Ok(()))?.is_some())
}
