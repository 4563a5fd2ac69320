//! The header of the `.nhnt` file, which describes the stream in MPEG-4's terms.

use super::record::Width;
use crate::error::Fault;
use crate::{Codec, Media, Mp3Frame, Stream, TimeBase};

pub(super) const SIZE: usize = 24;
const VERSION: u8 = 0;

const VISUAL_STREAM: u8 = 0x04;
const AUDIO_STREAM: u8 = 0x05;
const TEXT_STREAM: u8 = 0x0D;
const MPEG_1_AUDIO: u8 = 0x6B;

const AAC_SAMPLE_RATES: [u32; 13] =
    [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/// What a decoder must be ready for.
pub(super) struct DecoderNeeds {
    pub buffer_size: u32,
    pub average_bit_rate: u32,
    pub max_bit_rate: u32,
}

pub(super) fn write_mp3(width: Width, ticks_per_second: u32, demands: &DecoderNeeds) -> Vec<u8> {
    [
        width.signature(),
        &[VERSION, AUDIO_STREAM, MPEG_1_AUDIO, 0, 0],
        &demands.buffer_size.to_be_bytes()[1..],
        &demands.average_bit_rate.to_be_bytes(),
        &demands.max_bit_rate.to_be_bytes(),
        &ticks_per_second.to_be_bytes(),
    ]
    .concat()
}

/// The shape of sound is not in the header, but in `config` or at the start of the media.
pub(super) fn parse(
    bytes: [u8; SIZE],
    config: Vec<u8>,
    media_start: &[u8],
) -> Result<Stream, Fault> {
    let [_, _, _, _, version, stream_type, object_type, ..] = bytes;
    if version != VERSION {
        return Err(Fault::Unsupported(version.into()));
    }
    let ticks_per_second = u32::from_be_bytes(bytes.as_chunks().0[5]);
    Fault::require(ticks_per_second > 0, "the timestamp resolution is zero")?;
    let (codec, shape) = match object_type {
        0x40 | 0x66..=0x68 => (Codec::Aac, aac_shape(&config)),
        0x69 | MPEG_1_AUDIO => {
            let frame = Mp3Frame::find(media_start);
            (Codec::Mp3, frame.map(|frame| (frame.sample_rate, frame.channels)))
        }
        0x20 => (Codec::Other(b"mp4v".into()), None),
        0x21 => (Codec::Other(b"avc1".into()), None),
        _ => (Codec::Other(format!("0x{object_type:02X}").into()), None),
    };
    let (sample_rate, channels) = shape.unwrap_or_default();
    let media = match stream_type {
        VISUAL_STREAM => Media::Video { width: 0, height: 0 },
        AUDIO_STREAM => Media::Audio { sample_rate, channels },
        TEXT_STREAM => Media::Subtitles,
        _ => Media::Data,
    };
    Ok(Stream { config, ..Stream::new(media, codec, TimeBase::per_second(ticks_per_second)) })
}

/// An `AudioSpecificConfig` starts with 5 bits of object type, 4 of rate and 4 of channels.
fn aac_shape(config: &[u8]) -> Option<(u32, u16)> {
    const ESCAPED_OBJECT_TYPE: u16 = 31;
    let bits = u16::from_be_bytes(*config.first_chunk()?);
    let sample_rate = *AAC_SAMPLE_RATES.get(usize::from(bits >> 7 & 15))?;
    let channels = match bits >> 3 & 15 {
        count @ ..=6 => count,
        7 => 8,
        _ => 0,
    };
    (bits >> 11 != ESCAPED_OBJECT_TYPE).then_some((sample_rate, channels))
}
