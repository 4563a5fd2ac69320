//! NHNT: a list of access units in one file, their bytes in a `.media` file beside it, and the
//! decoder's configuration in an `.info` file.

mod demuxer;
mod descriptor;
mod muxer;
mod record;

pub(crate) use demuxer::NhntDemuxer;
pub use muxer::NhntMuxer;
use record::Width;

pub(crate) fn has_signature(start: &[u8]) -> bool {
    Width::of(start).is_some()
}
