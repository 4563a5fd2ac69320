//! The NUT, NSV and NHNT multimedia containers: packets in, packets out.
//!
//! To write a file, describe its streams in a [`Header`], and give a [`Muxer`] the [`Packet`]s in
//! order of time. [`NutMuxer`], [`NsvMuxer`] and [`NhntMuxer`] each have an example. A [`Reader`]
//! reads all three formats. It steps over damage, and reads a stream that was joined part way.
//!
//! Nothing here encodes or decodes: the data of a packet is the codec's own.

#![forbid(unsafe_code)]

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

#[cfg(test)]
mod tests;

use std::io;
use std::time::Duration;

use error::Damage;
pub use error::{Error, Fault};
pub use header::{Chapter, Codec, Header, Media, Pcm, SampleKind, Stream, Tags};
pub use mp3::Mp3Frame;
pub use nhnt::NhntMuxer;
pub use nsv::{MAX_PICTURE_SIZE as NSV_MAX_PICTURE_SIZE, NsvMuxer};
pub use nut::NutMuxer;
pub use reader::{ContainerFormat, Reader};
pub use summary::{StreamTotals, Summary};
pub use time_base::TimeBase;

/// The largest packet that is read: room for a raw 8K picture.
const MAX_PACKET_SIZE: u64 = 64 << 20;

/// One codec frame of one stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet<Data = Vec<u8>> {
    /// An index into [`Header::streams`].
    pub stream: usize,
    /// When it is presented, in ticks of the stream's time base.
    pub pts: i64,
    /// Whether decoding can start here.
    pub key: bool,
    /// The codec's bytes. An empty packet marks the end of what went before.
    pub data: Data,
}

/// Writes a container. What the format cannot hold is an [`io::ErrorKind::InvalidInput`].
pub trait Muxer {
    /// Adds a packet. Packets come in order of time, across all streams.
    ///
    /// # Errors
    ///
    /// If the output fails, or the format cannot hold the packet.
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()>;

    /// Completes and flushes the output. Nothing may be written afterwards.
    ///
    /// # Errors
    ///
    /// If the output fails.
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
