//! Nullsoft Video: an optional `NSVf` header, then frames of a picture and a piece of sound.

mod audio;
mod demuxer;
mod file_header;
mod frame;
mod muxer;

use std::io::{self, Read, Seek};

pub(super) use demuxer::NsvDemuxer;
use frame::Frame;
pub(crate) use muxer::NsvMuxer;

use super::input::Input;

type FourCc = [u8; 4];

/// The codec of a stream that is absent.
const NONE: FourCc = *b"NONE";

/// A frame states the bytes of its picture in 20 bits.
pub(crate) const MAX_PICTURE_SIZE: usize = (1 << 20) - 1;

pub(super) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(&file_header::SIGNATURE) || start.starts_with(&frame::SYNC_MARKER)
}

/// Whether this is a stream that was joined after its beginning.
pub(super) fn has_sync_frame(input: &mut Input<impl Read + Seek>, reach: u64) -> io::Result<bool> {
    Ok(Frame::find(input, 0..reach, Frame::is_sync)?.is_some())
}
