//! What a container says about its packets.

use std::fmt;
use std::time::Duration;

use super::TimeBase;

/// Pairs of name and value. Names are in lower case: `title`, `artist`, `album`, `track`,
/// `copyright`, `comment`, `encoder`. Each format spells them its own way.
pub type Tags = Vec<(String, String)>;

/// Everything in a container but the packets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// A packet names its stream by an index into these.
    pub streams: Vec<Stream>,
    /// The tags of the whole file.
    pub tags: Tags,
    /// Only NUT holds chapters.
    pub chapters: Vec<Chapter>,
    /// The playing time, where it is stated.
    pub length: Option<Duration>,
}

/// A named stretch of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chapter {
    /// When the chapter begins.
    pub start: Duration,
    /// When the chapter ends.
    pub end: Duration,
    /// The title, and any other tags of the chapter.
    pub tags: Tags,
}

/// One series of packets, such as the sound or the pictures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stream {
    /// What the stream holds.
    pub media: Media,
    /// How the packets are encoded.
    pub codec: Codec,
    /// The unit of the packets' timestamps.
    pub time_base: TimeBase,
    /// What a decoder needs before the first packet.
    pub config: Vec<u8>,
    /// The tags of this stream alone. Only NUT holds them.
    pub tags: Tags,
}

/// The kind and the shape of a stream. A number that the file does not give is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Media {
    /// Sound.
    Audio {
        /// In Hz.
        sample_rate: u32,
        /// The samples in a frame.
        channels: u16,
    },
    /// Pictures.
    Video {
        /// In pixels.
        width: u32,
        /// In pixels.
        height: u32,
    },
    /// Timed text.
    Subtitles,
    /// Anything else.
    Data,
}

/// How a stream's packets are encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codec {
    /// Interleaved samples.
    Pcm(Pcm),
    /// MPEG audio layer III. The muxers take one frame in each packet.
    Mp3,
    /// Advanced Audio Coding.
    Aac,
    /// Raw planes of Y, then Cb and Cr at half the width and height, in studio range.
    I420,
    /// The file's own identifier for anything else.
    Other(Vec<u8>),
}

/// The form of an uncompressed sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pcm {
    /// What sort of number a sample is.
    pub kind: SampleKind,
    /// A multiple of 8.
    pub bits: u8,
    /// Whether the most significant byte comes first.
    pub big_endian: bool,
}

/// The sorts of number that a sample can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleKind {
    /// An integer in two's complement.
    Signed,
    /// An integer, with silence at the middle of its range.
    Unsigned,
    /// An IEEE 754 number, with full scale at 1.
    Float,
}

impl Pcm {
    /// The sample frames in a packet that the muxers store most compactly. NUT allows 4096;
    /// a little less lets whole packets fill the 32 KiB between two syncpoints.
    pub const PACKET_FRAMES: usize = 4000;

    /// Samples whose least significant byte comes first.
    pub const fn little_endian(kind: SampleKind, bits: u8) -> Self {
        Self { kind, bits, big_endian: false }
    }

    /// The bytes in one sample.
    pub fn sample_size(self) -> usize {
        usize::from(self.bits / 8)
    }
}

impl Stream {
    /// A stream with no configuration and no tags.
    pub fn new(media: Media, codec: Codec, time_base: TimeBase) -> Self {
        Self { media, codec, time_base, config: Vec::new(), tags: Tags::new() }
    }

    /// An audio stream whose timestamps count sample frames.
    pub fn audio(codec: Codec, sample_rate: u32, channels: u16) -> Self {
        let media = Media::Audio { sample_rate, channels };
        Self::new(media, codec, TimeBase::per_second(sample_rate))
    }

    /// A raw video stream whose timestamps count pictures.
    pub fn video(width: u32, height: u32, frame_rate: u32) -> Self {
        let media = Media::Video { width, height };
        Self::new(media, Codec::I420, TimeBase::per_second(frame_rate))
    }

    /// The bytes in one sample frame, if this is PCM of a known shape.
    pub fn pcm_frame_size(&self) -> Option<usize> {
        match (&self.codec, self.media) {
            (Codec::Pcm(pcm), Media::Audio { channels, .. }) if channels > 0 => {
                Some(pcm.sample_size() * usize::from(channels))
            }
            _ => None,
        }
    }

    /// The ticks that most packets last, for which a muxer lays out its tables.
    pub(crate) fn usual_packet_ticks(&self) -> u32 {
        match self.codec {
            Codec::Pcm(_) => Pcm::PACKET_FRAMES as u32,
            Codec::Mp3 if self.time_base.denominator() < 32000 => 576,
            Codec::Mp3 => 1152,
            Codec::Aac => 1024,
            Codec::I420 | Codec::Other(_) => 1,
        }
    }
}

impl fmt::Display for Codec {
    /// Printable ASCII, whatever the file holds.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pcm(pcm) => {
                let kind = match pcm.kind {
                    SampleKind::Signed => 's',
                    SampleKind::Unsigned => 'u',
                    SampleKind::Float => 'f',
                };
                let order = match (pcm.bits, pcm.big_endian) {
                    (8, _) => "",
                    (_, false) => "le",
                    (_, true) => "be",
                };
                write!(f, "pcm_{kind}{}{order}", pcm.bits)
            }
            Self::Mp3 => f.write_str("mp3"),
            Self::Aac => f.write_str("aac"),
            Self::I420 => f.write_str("I420"),
            Self::Other(tag) => write!(f, "{}", tag.trim_ascii_end().escape_ascii()),
        }
    }
}
