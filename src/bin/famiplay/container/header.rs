//! What a container says about its packets.

use std::fmt;
use std::time::Duration;

use super::TimeBase;

/// Pairs of name and value. Names are in lower case: `title`, `artist`, `album`, `track`,
/// `copyright`, `comment`, `encoder`. Each format spells them its own way.
pub(crate) type Tags = Vec<(String, String)>;

/// Everything in a container but the packets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub streams: Vec<Stream>,
    pub tags: Tags,
    pub chapters: Vec<Chapter>,
    /// The playing time, where it is stated.
    pub length: Option<Duration>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chapter {
    pub start: Duration,
    pub end: Duration,
    pub tags: Tags,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stream {
    pub media: Media,
    pub codec: Codec,
    pub time_base: TimeBase,
    /// What a decoder needs before the first packet.
    pub config: Vec<u8>,
    pub tags: Tags,
}

/// A number that the file does not give is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Media {
    Audio { sample_rate: u32, channels: u16 },
    Video { width: u32, height: u32 },
    Subtitles,
    Data,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    /// Interleaved samples.
    Pcm(Pcm),
    Mp3,
    Aac,
    /// Raw planes of Y, then Cb and Cr at half the width and height, in studio range.
    I420,
    /// The file's own identifier for anything else.
    Other(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pcm {
    pub kind: SampleKind,
    /// A multiple of 8.
    pub bits: u8,
    pub big_endian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SampleKind {
    Signed,
    Unsigned,
    Float,
}

impl Pcm {
    /// The sample frames in a packet that the muxers store most compactly. NUT allows 4096;
    /// a little less lets whole packets fill the 32 KiB between two syncpoints.
    pub const PACKET_FRAMES: usize = 4000;

    pub const fn little_endian(kind: SampleKind, bits: u8) -> Self {
        Self { kind, bits, big_endian: false }
    }

    pub fn sample_size(self) -> usize {
        usize::from(self.bits / 8)
    }
}

impl Stream {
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
    pub(super) fn usual_packet_ticks(&self) -> u32 {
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
