//! Bare MP3 frames from LAME.

use std::fmt::Display;
use std::io;

use mp3lame_encoder::{
    Bitrate, BuildError, Builder, FlushGap, FlushNoGap, InterleavedPcm, MonoPcm, Quality,
};

use super::Mp3Mode;
use crate::export::{Encoding, Samples};

/// The most samples that LAME holds back.
const HELD_BACK: usize = 4 * 1152;

pub(crate) struct Lame {
    encoder: mp3lame_encoder::Encoder,
    gain: f32,
    /// The samples, of all channels, from one key frame to the next, and those left until then.
    key_interval: usize,
    until_key: usize,
}

impl Lame {
    /// For a bare MP3 file, whose players know how to seek in the bit reservoir.
    pub fn new(encoding: &Encoding) -> io::Result<Self> {
        Self::start(encoding, usize::MAX)
    }

    /// Twice a second, makes a frame that takes no bits from those before it.
    pub fn with_key_frames(encoding: &Encoding) -> io::Result<Self> {
        Self::start(encoding, encoding.sample_rate as usize / 2 * usize::from(encoding.channels))
    }

    fn start(encoding: &Encoding, key_interval: usize) -> io::Result<Self> {
        let mode = Mp3Mode::of(encoding).map_err(failure)?;
        // LAME turns the sound down by this much. Undone, an MP3 is as loud as it was measured.
        let attenuation = match mode.bitrate {
            ..192 => 0.95,
            192 => 0.97,
            224 => 0.98,
            _ => 1.0,
        };
        let encoder = build(mode).map_err(failure)?;
        Ok(Self { encoder, gain: 1.0 / attenuation, key_interval, until_key: key_interval })
    }

    /// Appends whatever LAME has ready, which may end inside a frame.
    pub fn encode(&mut self, samples: Samples, bytes: &mut Vec<u8>) -> io::Result<()> {
        let mut rest = &samples.levels(self.gain)[..];
        while !rest.is_empty() {
            let (part, later) = rest.split_at(rest.len().min(self.until_key));
            // At worst, 160 kbit/s for 16 kHz mono, a sample takes 1.25 bytes.
            bytes.reserve(mp3lame_encoder::max_required_buffer_size(part.len() + HELD_BACK));
            let encoded = match self.encoder.num_channels() {
                1 => self.encoder.encode_to_vec(MonoPcm(part), bytes),
                _ => self.encoder.encode_to_vec(InterleavedPcm(part), bytes),
            };
            encoded.map_err(failure)?;
            (rest, self.until_key) = (later, self.until_key - part.len());
            if self.until_key == 0 {
                // This empties the reservoir, and adds nothing to the sound.
                self.encoder.flush_to_vec::<FlushNoGap>(bytes).map_err(failure)?;
                self.until_key = self.key_interval;
            }
        }
        Ok(())
    }

    /// Pads the music with silence and appends the last frames.
    pub fn flush(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.reserve(mp3lame_encoder::max_required_buffer_size(HELD_BACK));
        let flushed = self.encoder.flush_to_vec::<FlushGap>(bytes);
        flushed.map(drop).map_err(failure)
    }
}

fn build(mode: Mp3Mode) -> Result<mp3lame_encoder::Encoder, BuildError> {
    use Bitrate as B;
    #[rustfmt::skip]
    let bitrates = [
        B::Kbps8, B::Kbps16, B::Kbps24, B::Kbps32, B::Kbps40, B::Kbps48, B::Kbps64, B::Kbps80,
        B::Kbps96, B::Kbps112, B::Kbps128, B::Kbps160, B::Kbps192, B::Kbps224, B::Kbps256,
        B::Kbps320,
    ];
    let bitrate = bitrates.into_iter().find(|&it| it as u16 == mode.bitrate);
    Builder::new()
        .ok_or(BuildError::NoMem)?
        .with_num_channels(if mode.stereo { 2 } else { 1 })?
        .with_sample_rate(mode.sample_rate)?
        // Otherwise LAME resamples at low bitrates.
        .with_output_sample_rate(mode.sample_rate.try_into().ok())?
        .with_brate(bitrate.ok_or(BuildError::BadBRate)?)?
        .with_quality(Quality::Good)?
        .with_to_write_vbr_tag(false)?
        .build()
}

fn failure(cause: impl Display) -> io::Error {
    io::Error::other(format!("MP3 encoder: {cause}"))
}
