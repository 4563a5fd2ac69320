//! ffmpeg's encoders of sound: their options, and the rates that they take.

use std::ops::RangeInclusive;

use crate::export::Encoding;

/// Opus is always decoded at this rate, and positions in it are counted at this rate.
const OPUS_RATE: u32 = 48_000;
const OPUS_MOST_KILOBITS_PER_CHANNEL: u16 = 256;
const AAC_RATES: [u32; 12] =
    [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];
/// For each band of sample rates, the bitrates that libvorbis takes in mono and in stereo, in kbit/s.
/// A rate on the border of two bands has the bitrates of both.
const VORBIS_BITRATES: [(RangeInclusive<u32>, [RangeInclusive<u16>; 2]); 6] = [
    (8000..=9000, [8..=42, 12..=84]),
    (9000..=15000, [12..=50, 16..=100]),
    (15000..=19000, [16..=100, 24..=200]),
    (19000..=26000, [16..=90, 30..=180]),
    (26000..=40000, [30..=190, 36..=380]),
    (40000..=50000, [32..=240, 45..=500]),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AudioEncoder {
    Vorbis,
    Opus,
    Aac,
}

impl AudioEncoder {
    pub fn options(self, bitrate: Option<u16>) -> String {
        match (self, bitrate) {
            // A quality suits every sample rate, as no bitrate does.
            (Self::Vorbis, None) => "-c:a libvorbis -q:a 6".into(),
            (Self::Vorbis, Some(kilobits)) => format!("-c:a libvorbis -b:a {kilobits}k"),
            (Self::Opus, _) => format!("-c:a libopus -b:a {}k", bitrate.unwrap_or(128)),
            (Self::Aac, _) => format!("-c:a aac -b:a {}k", bitrate.unwrap_or(192)),
        }
    }

    /// The rate of the stream that is made from sound at `rate`. ffmpeg resamples to the nearest
    /// rate that the encoder has.
    pub fn stream_rate(self, rate: u32) -> u32 {
        match self {
            Self::Vorbis => rate,
            Self::Opus => OPUS_RATE,
            Self::Aac => AAC_RATES.into_iter().min_by_key(|it| it.abs_diff(rate)).unwrap_or(rate),
        }
    }

    /// Names the limit, in the command line's words, if the encoder would refuse the bitrate.
    pub fn check_bitrate(self, encoding: &Encoding) -> Result<(), String> {
        let &Encoding { bitrate: Some(bitrate), sample_rate, channels, .. } = encoding else {
            return Ok(());
        };
        let layout = if channels == 1 { "mono" } else { "stereo" };
        let (stream, taken) = match self {
            Self::Vorbis => {
                let taken = vorbis_bitrates(sample_rate, channels)
                    .ok_or("Vorbis takes a --bitrate only at a --rate of 50000 or less")?;
                (format!("Vorbis in {layout} at {sample_rate} Hz"), taken)
            }
            Self::Opus => {
                (format!("Opus in {layout}"), 1..=OPUS_MOST_KILOBITS_PER_CHANNEL * channels)
            }
            // The encoder itself lowers a bitrate that is too high.
            Self::Aac => return Ok(()),
        };
        // ffmpeg takes a bitrate of 0 to mean the encoder's default.
        if bitrate == 0 || taken.contains(&bitrate) {
            return Ok(());
        }
        Err(format!("{stream} takes a --bitrate from {} to {}", taken.start(), taken.end()))
    }
}

fn vorbis_bitrates(sample_rate: u32, channels: u16) -> Option<RangeInclusive<u16>> {
    let bands = VORBIS_BITRATES.into_iter().filter(|(rates, _)| rates.contains(&sample_rate));
    let ranges = bands.map(|(_, [mono, stereo])| if channels == 1 { mono } else { stereo });
    ranges.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()))
}
