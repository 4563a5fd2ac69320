//! NSV's audio codecs. The shape of the sound is in the chunks, not in any header.

use super::FourCc;
use crate::{Codec, Media, Mp3Frame, Pcm, SampleKind, Stream, TimeBase};

pub(super) const MP3: FourCc = *b"MP3 ";
pub(super) const PCM: FourCc = *b"PCM ";

/// What leads every chunk of PCM: bits a sample, channels, and a 16-bit sample rate.
pub(super) type PcmHeader = [u8; 4];

/// `None` if the stream is not a kind of PCM that the header can describe.
pub(super) fn pcm_header(stream: &Stream) -> Option<PcmHeader> {
    let (Codec::Pcm(pcm), Media::Audio { sample_rate, channels }) = (&stream.codec, stream.media)
    else {
        return None;
    };
    let [low, high] = u16::try_from(sample_rate).ok()?.to_le_bytes();
    let header = [pcm.bits, channels.try_into().ok()?, low, high];
    (pcm_stream(header)?.codec == stream.codec).then_some(header)
}

fn pcm_stream([bits, channels, low, high]: PcmHeader) -> Option<Stream> {
    let kind = match bits {
        8 => SampleKind::Unsigned,
        16 | 24 | 32 => SampleKind::Signed,
        _ => return None,
    };
    let (codec, rate) = (Pcm::little_endian(kind, bits), u16::from_le_bytes([low, high]));
    (channels > 0 && rate > 0)
        .then(|| Stream::audio(Codec::Pcm(codec), rate.into(), channels.into()))
}

/// Describes a stream from its first bytes. One whose samples cannot be counted is timed in ms.
pub(super) fn stream(fourcc: FourCc, first_bytes: &[u8]) -> Stream {
    let (counted, codec) = match &fourcc {
        &PCM => (first_bytes.first_chunk().copied().and_then(pcm_stream), None),
        &MP3 => (Mp3Frame::find(first_bytes).map(Mp3Frame::stream), Some(Codec::Mp3)),
        b"AAC " | b"AACP" => (None, Some(Codec::Aac)),
        _ => (None, None),
    };
    counted.unwrap_or_else(|| {
        let codec = codec.unwrap_or(Codec::Other(fourcc.into()));
        Stream { time_base: TimeBase::MILLISECOND, ..Stream::audio(codec, 0, 0) }
    })
}
