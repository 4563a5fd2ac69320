//! The file for one stream: its packets, joined; in a WAV if they are PCM, and in ADTS if AAC.

use std::io::{self, Write};

use famiplay_container::{Codec, Media, Pcm, SampleKind, Stream};
use hound::{SampleFormat, WavSpec};

use super::adts::Adts;
use crate::export::{OutputFile, WavWriter};

pub(super) fn extension(stream: &Stream) -> &'static str {
    match stream.codec {
        _ if as_wav(stream).is_some() => "wav",
        Codec::Pcm(_) => "pcm",
        Codec::Mp3 => "mp3",
        Codec::Aac => "aac",
        Codec::I420 => "yuv",
        _ => "bin",
    }
}

/// Whether the stream has a configuration that its file cannot hold.
pub(super) fn needs_config_file(stream: &Stream) -> bool {
    !stream.config.is_empty() && (stream.codec != Codec::Aac || Adts::of(&stream.config).is_none())
}

pub(super) enum StreamFile<'a> {
    Plain(&'a mut OutputFile),
    Aac {
        output: &'a mut OutputFile,
        adts: Option<Adts>,
        /// Known from the first packet on.
        has_bare_packets: Option<bool>,
    },
    Wav {
        writer: Box<WavWriter<'a>>,
        pcm: Pcm,
        frame_size: usize,
        /// Less than a frame, from a packet that ended inside one.
        left_over: Vec<u8>,
    },
}

impl<'a> StreamFile<'a> {
    pub fn new(output: &'a mut OutputFile, stream: &Stream) -> io::Result<Self> {
        Ok(match as_wav(stream) {
            None if stream.codec == Codec::Aac => {
                Self::Aac { output, adts: Adts::of(&stream.config), has_bare_packets: None }
            }
            None => Self::Plain(output),
            Some((pcm, spec)) => Self::Wav {
                writer: Box::new(WavWriter::new(output, spec)?),
                pcm,
                frame_size: pcm.sample_size() * usize::from(spec.channels),
                left_over: Vec::new(),
            },
        })
    }

    pub fn write(&mut self, mut data: Vec<u8>) -> io::Result<()> {
        match self {
            Self::Plain(output) => output.write_all(&data),
            Self::Aac { .. } if data.is_empty() => Ok(()),
            Self::Aac { output, adts, has_bare_packets } => {
                let is_bare = *has_bare_packets.get_or_insert(!Adts::leads(&data));
                if let Some(adts) = adts.filter(|_| is_bare) {
                    let too_long = || output.error("a packet is too long for AAC");
                    let header = adts.header(&data).ok_or_else(too_long)?;
                    output.write_all(&header)?;
                }
                output.write_all(&data)
            }
            Self::Wav { writer, pcm, frame_size, left_over } => {
                data.splice(..0, left_over.drain(..));
                *left_over = data.split_off(data.len() - data.len() % *frame_size);
                convert_for_wav(&mut data, *pcm);
                writer.write_all(&data)
            }
        }
    }

    /// Says what is wrong with the file, if anything is.
    pub fn finish(self) -> io::Result<Option<&'static str>> {
        Ok(match self {
            Self::Aac { adts: None, has_bare_packets: Some(true), .. } => Some(
                "has no configuration that fits ADTS, so its packets are bare and may not play",
            ),
            Self::Plain(_) | Self::Aac { .. } => None,
            Self::Wav { mut writer, left_over, .. } => {
                writer.finish()?;
                (!left_over.is_empty()).then_some("ends inside a sample frame, which is left out")
            }
        })
    }
}

/// `None` for all but PCM of a known shape and at most 32 bits.
fn as_wav(stream: &Stream) -> Option<(Pcm, WavSpec)> {
    let (
        Codec::Pcm(pcm @ Pcm { bits: ..=32, .. }),
        Media::Audio { sample_rate: sample_rate @ 1.., channels: channels @ 1.. },
    ) = (&stream.codec, stream.media)
    else {
        return None;
    };
    let spec = WavSpec {
        channels,
        sample_rate,
        bits_per_sample: pcm.bits.into(),
        sample_format: match pcm.kind {
            SampleKind::Float => SampleFormat::Float,
            SampleKind::Signed | SampleKind::Unsigned => SampleFormat::Int,
        },
    };
    Some((*pcm, spec))
}

/// WAV is little-endian, and unsigned at 8 bits only.
fn convert_for_wav(data: &mut [u8], pcm: Pcm) {
    let size = pcm.sample_size();
    if pcm.big_endian {
        data.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
    if (pcm.kind == SampleKind::Unsigned) != (size == 1) {
        for sample in data.chunks_exact_mut(size) {
            sample[size - 1] ^= 0x80;
        }
    }
}
