//! NUT's names for codecs: those of AVI, and its own for raw samples.

use crate::{Codec, Media, Pcm, SampleKind};

const MP3: [u8; 4] = [0x55, 0, 0, 0];
const AAC: [u8; 4] = [0xFF, 0, 0, 0];
const I420: [u8; 4] = *b"I420";

pub(super) fn of(codec: &Codec) -> Vec<u8> {
    match codec {
        Codec::Pcm(pcm) => {
            let kind = match pcm.kind {
                SampleKind::Signed => b'S',
                SampleKind::Unsigned => b'U',
                SampleKind::Float => b'F',
            };
            let mut fourcc = vec![b'P', kind, b'D', pcm.bits];
            if pcm.big_endian {
                fourcc.reverse();
            }
            fourcc
        }
        Codec::Mp3 => MP3.into(),
        Codec::Aac => AAC.into(),
        Codec::I420 => I420.into(),
        Codec::Other(fourcc) => fourcc.clone(),
    }
}

pub(super) fn codec(fourcc: &[u8], media: Media) -> Codec {
    let padded = match *fourcc {
        [low, high] => Some([low, high, 0, 0]),
        _ => fourcc.try_into().ok(),
    };
    let known = padded.and_then(|fourcc| match media {
        Media::Audio { .. } => audio_codec(fourcc),
        _ => (fourcc == I420).then_some(Codec::I420),
    });
    known.unwrap_or_else(|| Codec::Other(fourcc.iter().copied().take(16).collect()))
}

fn audio_codec(fourcc: [u8; 4]) -> Option<Codec> {
    let (kind, bits, big_endian) = match fourcc {
        MP3 | [b'M', b'P', b'3', b' '] => return Some(Codec::Mp3),
        AAC => return Some(Codec::Aac),
        [b'P', kind, b'D', bits] => (kind, bits, false),
        [bits, b'D', kind, b'P'] => (kind, bits, true),
        // WAV's format numbers, which ffmpeg keeps when it copies a stream.
        [1, 0, 0, 0] => (b'S', 16, false),
        [3, 0, 0, 0] => (b'F', 32, false),
        _ => return None,
    };
    let kind = match (kind, bits) {
        (b'S', 8 | 16 | 24 | 32 | 64) => SampleKind::Signed,
        (b'U', 8 | 16 | 24 | 32 | 64) => SampleKind::Unsigned,
        (b'F', 32 | 64) => SampleKind::Float,
        _ => return None,
    };
    Some(Codec::Pcm(Pcm { kind, bits, big_endian }))
}
