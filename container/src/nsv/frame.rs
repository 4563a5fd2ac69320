//! One frame: a marker, two lengths, auxiliary chunks, video, audio.

use std::io::{self, Read, Seek};
use std::ops::Range;

use super::FourCc;
use crate::TimeBase;
use crate::error::Fault;
use crate::input::Input;

pub(super) const SYNC_MARKER: FourCc = *b"NSVs";
const PLAIN_MARKER: [u8; 2] = 0xBEEF_u16.to_le_bytes();
const SYNC_HEADER_SIZE: usize = 19;
/// A 16-bit length and a type.
const AUXILIARY_HEADER_SIZE: u64 = 6;

/// Holds two of the largest frames, so that trying a false marker costs no read.
const SEARCH_READ_AHEAD: u64 = 4 << 20;

/// What a sync frame tells a player that joins there.
#[derive(Clone, Copy)]
pub(super) struct SyncHeader {
    pub video: FourCc,
    pub audio: FourCc,
    pub width: u16,
    pub height: u16,
    /// Not zero.
    pub rate_code: u8,
    /// How much later this frame's sound is than its picture.
    pub audio_offset_ms: i16,
}

impl SyncHeader {
    fn parse(bytes: [u8; SYNC_HEADER_SIZE]) -> Result<Self, Fault> {
        let fourccs = bytes.as_chunks().0;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        Fault::require(fourccs[0] == SYNC_MARKER, "a frame marker is missing")?;
        Fault::require(bytes[16] != 0, "the frame rate is zero")?;
        Ok(Self {
            video: fourccs[1],
            audio: fourccs[2],
            width: word(12),
            height: word(14),
            rate_code: bytes[16],
            audio_offset_ms: word(17) as i16,
        })
    }

    /// The length of a frame. From 128 on, the code is a television or film rate in its low two
    /// bits, which the next four divide, or multiply if bit 6 is set.
    pub fn time_base(self) -> TimeBase {
        let (seconds, frames) =
            [(1, 30), (1001, 30000), (1, 25), (1001, 24000)][usize::from(self.rate_code & 3)];
        let scale = u64::from(self.rate_code >> 2 & 15) + 1;
        let fractional = match self.rate_code {
            ..0x80 => None,
            0x80..0xC0 => TimeBase::new(seconds * scale, frames),
            0xC0.. => TimeBase::new(seconds, frames * scale),
        };
        fractional.unwrap_or(TimeBase::per_second(self.rate_code.into()))
    }
}

/// Where the parts of a frame lie. All of them are inside the file.
pub(super) struct Frame {
    pub start: u64,
    pub sync: Option<SyncHeader>,
    pub has_auxiliary_chunks: bool,
    pub video: Range<u64>,
    pub audio: Range<u64>,
}

impl Frame {
    pub fn read(input: &mut Input<impl Read + Seek>, start: u64) -> Result<Self, Fault> {
        let (sync, lengths_offset) = if input.array(start)? == PLAIN_MARKER {
            (None, start + PLAIN_MARKER.len() as u64)
        } else {
            let sync = SyncHeader::parse(input.array(start)?)?;
            (Some(sync), start + SYNC_HEADER_SIZE as u64)
        };
        let lengths: [u8; 5] = input.array(lengths_offset)?;
        let packed = u32::from_le_bytes([lengths[0], lengths[1], lengths[2], 0]);
        let (auxiliary_count, video_size) = (packed & 15, packed >> 4);
        let audio_size = u16::from_le_bytes([lengths[3], lengths[4]]);

        let mut video_start = lengths_offset + lengths.len() as u64;
        let audio_start = video_start + u64::from(video_size);
        let end = audio_start + u64::from(audio_size);
        if end > input.size() {
            return Err(Fault::Cut);
        }
        // The auxiliary chunks count as a part of the video.
        for _ in 0..auxiliary_count {
            let size = u16::from_le_bytes(input.array(video_start)?);
            video_start += AUXILIARY_HEADER_SIZE + u64::from(size);
            Fault::require(video_start <= audio_start, "an auxiliary chunk is too long")?;
        }
        Ok(Self {
            start,
            sync,
            has_auxiliary_chunks: auxiliary_count > 0,
            video: video_start..audio_start,
            audio: audio_start..end,
        })
    }

    /// What goes before the video and the audio of a frame without auxiliary chunks.
    pub fn header(sync: Option<SyncHeader>, video_size: usize, audio_size: u16) -> Vec<u8> {
        let mut bytes = match sync {
            None => PLAIN_MARKER.to_vec(),
            Some(sync) => [
                &[SYNC_MARKER, sync.video, sync.audio].concat()[..],
                &sync.width.to_le_bytes(),
                &sync.height.to_le_bytes(),
                &[sync.rate_code],
                &sync.audio_offset_ms.to_le_bytes(),
            ]
            .concat(),
        };
        bytes.extend(&(video_size << 4).to_le_bytes()[..3]);
        bytes.extend(audio_size.to_le_bytes());
        bytes
    }

    /// The first frame that begins within `range`, ends well and `is_wanted`.
    pub fn find(
        input: &mut Input<impl Read + Seek>,
        range: Range<u64>,
        is_wanted: impl Fn(&Self) -> bool,
    ) -> io::Result<Option<Self>> {
        input.set_read_ahead(SEARCH_READ_AHEAD);
        let markers = [PLAIN_MARKER, [SYNC_MARKER[0], SYNC_MARKER[1]]];
        input.find(&markers, range, |input, start| {
            let frame = Self::read(input, start)?;
            // Two bytes of marker turn up by chance, so a plain frame needs a second witness.
            let is_real = is_wanted(&frame)
                && frame.ends_well(input)?
                && (frame.is_sync() || Self::read(input, frame.audio.end)?.ends_well(input)?);
            Fault::require(is_real, "a marker is false")?;
            Ok(frame)
        })
    }

    pub fn is_sync(&self) -> bool {
        self.sync.is_some()
    }

    /// Whether a marker or the end of the file follows: NSV has no checksums.
    pub fn ends_well(&self, input: &mut Input<impl Read + Seek>) -> io::Result<bool> {
        let next = input.up_to(self.audio.end, SYNC_MARKER.len() as u64)?;
        let agrees = |marker: &[u8]| marker.iter().zip(next).all(|(ours, theirs)| ours == theirs);
        Ok(agrees(&SYNC_MARKER) || agrees(&PLAIN_MARKER))
    }
}
