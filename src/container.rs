//! NUT, NSV and NHNT: packets in, packets out.

mod header;
mod time_base;

use std::io;

pub(crate) use header::{Chapter, Codec, Header, Media, Pcm, SampleKind, Stream, Tags};
pub(crate) use time_base::TimeBase;

/// One codec frame of one stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packet<Data = Vec<u8>> {
    /// An index into [`Header::streams`].
    pub stream: usize,
    /// When it is presented, in ticks of the stream's time base.
    pub pts: i64,
    /// Whether decoding can start here.
    pub key: bool,
    pub data: Data,
}

/// Writes a container. What the format cannot hold is an [`io::ErrorKind::InvalidInput`].
pub(crate) trait Muxer {
    /// Adds a packet. Packets come in order of time, across all streams.
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()>;

    /// Completes and flushes the output. Nothing may be written afterwards.
    fn finish(&mut self) -> io::Result<()>;
}
