//! NUT, NSV and NHNT: packets in, packets out.

mod error;
mod header;
mod input;
mod mp3;
mod nhnt;
mod nsv;
mod nut;
mod reader;
mod summary;
mod time_base;

#[cfg(any(test, fuzzing))]
pub mod fuzz;
#[cfg(test)]
mod tests;

use std::io;
use std::time::Duration;

use error::Damage;
pub(crate) use error::Error;
pub(crate) use header::{Chapter, Codec, Header, Media, Pcm, SampleKind, Stream, Tags};
pub(crate) use mp3::Mp3Frame;
pub(crate) use nhnt::NhntMuxer;
pub(crate) use nsv::{MAX_PICTURE_SIZE as NSV_MAX_PICTURE_SIZE, NsvMuxer};
pub(crate) use nut::NutMuxer;
pub(crate) use reader::{ContainerFormat, Reader};
pub(crate) use summary::{Summary, describe};
pub(crate) use time_base::TimeBase;

/// The largest packet that is read: room for a raw 8K picture.
const MAX_PACKET_SIZE: u64 = 64 << 20;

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

/// Reads a container. Damage is not an error: it is stepped over and noted.
trait Demuxer {
    fn header(&self) -> &Header;

    /// The next intact packet, in decoding order.
    fn read_packet(&mut self) -> io::Result<Option<Packet>>;

    /// Goes to a place before each stream's last key packet at or before `time`.
    fn seek(&mut self, time: Duration) -> io::Result<()>;

    fn damage(&self) -> &Damage;
}
