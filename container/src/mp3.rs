//! As much of MPEG audio layer III as it takes to frame and time it.

use super::{Codec, Stream};

const MPEG_1_KILOBITS: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2_KILOBITS: [u32; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG_1_SAMPLE_RATES: [u32; 3] = [44100, 48000, 32000];

/// What the four bytes at the start of an MP3 frame say, by which a stream is cut into packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mp3Frame {
    /// In bytes, with the header.
    pub size: usize,
    /// The sample frames that the frame decodes to.
    pub samples: u32,
    /// In Hz.
    pub sample_rate: u32,
    /// 1 or 2.
    pub channels: u16,
}

impl Mp3Frame {
    /// Reads the header at the start of `bytes`; the rest of the frame need not be there.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0xFF, kind, rates, mode] = bytes.first_chunk()? else {
            return None;
        };
        // The end of the sync word, the version and the layer.
        let (kilobits, rate_divisor, samples) = match kind & 0xFE {
            0xFA => (MPEG_1_KILOBITS, 1, 1152),
            0xF2 => (MPEG_2_KILOBITS, 2, 576),
            0xE2 => (MPEG_2_KILOBITS, 4, 576),
            _ => return None,
        };
        let bit_rate = kilobits.get(usize::from(rates >> 4).checked_sub(1)?)? * 1000;
        let sample_rate = MPEG_1_SAMPLE_RATES.get(usize::from(rates >> 2 & 3))? / rate_divisor;
        let padding = u32::from(rates >> 1 & 1);
        Some(Self {
            size: (samples / 8 * bit_rate / sample_rate + padding) as usize,
            samples,
            sample_rate,
            channels: if mode >> 6 == 3 { 1 } else { 2 },
        })
    }

    /// Whether a whole frame takes none of its bits from the reservoir in the frames before it.
    /// The side information begins with how far back they start: 9 bits in MPEG-1, else 8.
    pub fn stands_alone(frame: &[u8]) -> bool {
        let (is_mpeg_1, has_checksum) = match frame.get(1) {
            Some(kind) => (kind & 0x08 != 0, kind & 1 == 0),
            None => return false,
        };
        let side_information = frame.get(if has_checksum { 6 } else { 4 }..);
        matches!(side_information, Some([0, next, ..]) if !is_mpeg_1 || next & 0x80 == 0)
    }

    /// The first frame in `bytes` that another frame, or the end, follows.
    pub(crate) fn find(bytes: &[u8]) -> Option<Self> {
        (0..bytes.len()).find_map(|start| {
            let frame = Self::parse(&bytes[start..])?;
            let rest = bytes.get(start + frame.size..)?;
            let next_rate = Self::parse(rest).map(|next| next.sample_rate);
            (rest.is_empty() || next_rate == Some(frame.sample_rate)).then_some(frame)
        })
    }

    pub(crate) fn stream(self) -> Stream {
        Stream::audio(Codec::Mp3, self.sample_rate, self.channels)
    }
}

/// Counts the samples in a stream that is cut into pieces anywhere, even inside a header.
#[derive(Clone, Default)]
pub(crate) struct Mp3Counter {
    last_bytes: u32,
    left_in_frame: usize,
}

impl Mp3Counter {
    /// The samples of the frames whose headers end in `bytes`.
    pub fn count(&mut self, mut bytes: &[u8]) -> u64 {
        let mut samples = 0;
        loop {
            let skipped = self.left_in_frame.min(bytes.len());
            self.left_in_frame -= skipped;
            let Some((&byte, rest)) = bytes[skipped..].split_first() else {
                return samples;
            };
            bytes = rest;
            self.last_bytes = self.last_bytes << 8 | u32::from(byte);
            if let Some(frame) = Mp3Frame::parse(&self.last_bytes.to_be_bytes()) {
                samples += u64::from(frame.samples);
                (self.last_bytes, self.left_in_frame) = (0, frame.size - 4);
            }
        }
    }
}
