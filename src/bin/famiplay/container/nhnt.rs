//! NHNT: a list of access units in one file, their bytes in a `.media` file beside it, and the
//! decoder's configuration in an `.info` file.

mod demuxer;
mod descriptor;
mod muxer;
mod record;

pub(super) use demuxer::NhntDemuxer;
pub(crate) use muxer::NhntMuxer;
use record::Width;

pub(super) fn has_signature(start: &[u8]) -> bool {
    Width::of(start).is_some()
}
