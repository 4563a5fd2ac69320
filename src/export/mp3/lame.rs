//! Bare MP3 frames from LAME.

use std::fmt::Display;
use std::io;

use mp3lame_encoder::{Bitrate, BuildError, Builder, FlushGap, InterleavedPcm, MonoPcm, Quality};

use super::Mp3Mode;
use crate::export::Encoding;

pub(crate) struct Lame(mp3lame_encoder::Encoder);

impl Lame {
    pub fn new(encoding: &Encoding) -> io::Result<Self> {
        let mode = Mp3Mode::of(encoding).map_err(failure)?;
        build(mode).map(Self).map_err(failure)
    }

    /// Appends whatever LAME has ready, which may end inside a frame.
    pub fn encode(&mut self, samples: &[f32], bytes: &mut Vec<u8>) -> io::Result<()> {
        // At worst, 160 kbit/s for 16 kHz mono, a sample takes 1.25 bytes.
        bytes.reserve(mp3lame_encoder::max_required_buffer_size(samples.len()));
        let encoded = match self.0.num_channels() {
            1 => self.0.encode_to_vec(MonoPcm(samples), bytes),
            _ => self.0.encode_to_vec(InterleavedPcm(samples), bytes),
        };
        encoded.map(drop).map_err(failure)
    }

    /// Pads the music with silence and appends the last frames.
    pub fn flush(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        const HELD_BACK: usize = 4 * 1152;
        bytes.reserve(mp3lame_encoder::max_required_buffer_size(HELD_BACK));
        let flushed = self.0.flush_to_vec::<FlushGap>(bytes);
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
