//! Nullsoft Video: an optional `NSVf` header, then frames of a picture and a piece of sound.

mod audio;
mod demuxer;
mod file_header;
mod frame;
mod muxer;

use std::io::{self, Read, Seek};

pub(crate) use demuxer::NsvDemuxer;
use frame::Frame;
pub use muxer::NsvMuxer;

use super::input::Input;

type FourCc = [u8; 4];

/// The codec of a stream that is absent.
const NONE: FourCc = *b"NONE";

/// The most bytes in a picture of an NSV file, whose frames state that size in 20 bits.
pub const MAX_PICTURE_SIZE: usize = (1 << 20) - 1;

pub(crate) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(&file_header::SIGNATURE) || start.starts_with(&frame::SYNC_MARKER)
}

/// Whether this is a stream that was joined after its beginning.
pub(crate) fn has_sync_frame(input: &mut Input<impl Read + Seek>, reach: u64) -> io::Result<bool> {
    Ok(Frame::find(input, 0..reach, Frame::is_sync)?.is_some())
}
