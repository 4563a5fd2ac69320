//! The blocks that come before a FLAC file's frames (RFC 9639, section 8).

use super::BLOCK_SIZE;
use crate::export::{Encoding, TrackTags};

const STREAM_INFO: u8 = 0;
const PADDING: u8 = 1;
const SEEK_TABLE: u8 = 3;
const VORBIS_COMMENT: u8 = 4;
const LAST_BLOCK: u8 = 0x80;

const SECONDS_BETWEEN_SEEK_POINTS: u64 = 10;
/// A longer file has them further apart.
const MAX_SEEK_POINTS: u64 = 4096;

/// The stream information and the seek table. Their size is fixed from the start.
pub(super) struct StreamDescription {
    encoding: Encoding,
    sample_frames: u64,
    /// In bytes from the first frame, for every `frames_per_point` FLAC frames.
    seek_offsets: Vec<u64>,
    frames_per_point: u64,
    frames_written: u64,
    bytes_written: u64,
    /// The smallest and the largest.
    frame_sizes: Option<(u32, u32)>,
}

impl StreamDescription {
    pub fn new(encoding: Encoding, sample_frames: u64, has_seek_table: bool) -> Self {
        let frames = sample_frames.div_ceil(BLOCK_SIZE.into());
        let interval = SECONDS_BETWEEN_SEEK_POINTS * u64::from(encoding.sample_rate);
        let frames_per_point =
            interval.div_ceil(BLOCK_SIZE.into()).max(frames.div_ceil(MAX_SEEK_POINTS));
        let points = if has_seek_table { frames.div_ceil(frames_per_point) } else { 0 };
        Self {
            encoding,
            sample_frames,
            seek_offsets: vec![0; points as usize],
            frames_per_point,
            frames_written: 0,
            bytes_written: 0,
            frame_sizes: None,
        }
    }

    pub fn add_frame(&mut self, size: usize) {
        let point = (self.frames_written / self.frames_per_point) as usize;
        if self.frames_written.is_multiple_of(self.frames_per_point)
            && let Some(offset) = self.seek_offsets.get_mut(point)
        {
            *offset = self.bytes_written;
        }
        self.frames_written += 1;
        self.bytes_written += size as u64;
        let size = size as u32;
        let (smallest, largest) = self.frame_sizes.unwrap_or((size, size));
        self.frame_sizes = Some((smallest.min(size), largest.max(size)));
    }

    /// The start of the file. Zero, as a frame size or as `md5`, means unknown.
    pub fn bytes(&self, md5: [u8; 16]) -> Vec<u8> {
        let (smallest, largest) = self.frame_sizes.unwrap_or_default();
        let shape = u64::from(self.encoding.sample_rate) << 44
            | u64::from(self.encoding.channels - 1) << 41
            | u64::from(self.encoding.depth.bits() - 1) << 36
            | self.sample_frames;
        let info = [
            &BLOCK_SIZE.to_be_bytes()[..],
            &BLOCK_SIZE.to_be_bytes(),
            &smallest.to_be_bytes()[1..],
            &largest.to_be_bytes()[1..],
            &shape.to_be_bytes(),
            &md5,
        ];
        let mut bytes = [b"fLaC".to_vec(), block(STREAM_INFO, &info.concat())].concat();

        let mut table = Vec::new();
        for (point, offset) in (0..).zip(&self.seek_offsets) {
            let first = point * self.frames_per_point * u64::from(BLOCK_SIZE);
            let length = (self.sample_frames - first).min(BLOCK_SIZE.into()) as u16;
            table.extend(first.to_be_bytes());
            table.extend(offset.to_be_bytes());
            table.extend(length.to_be_bytes());
        }
        if !table.is_empty() {
            bytes.extend(block(SEEK_TABLE, &table));
        }
        bytes
    }
}

/// The last two blocks: the Vorbis comments, and padding.
pub(super) fn tags(tags: &TrackTags, padding: usize) -> Vec<u8> {
    let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let mut comments = counted("famiplay");
    comments.extend((tags.pairs().count() as u32).to_le_bytes());
    for (name, value) in tags.pairs() {
        let name = if name == "track" { "tracknumber" } else { name };
        comments.extend(counted(&format!("{}={value}", name.to_uppercase())));
    }
    [block(VORBIS_COMMENT, &comments), block(PADDING | LAST_BLOCK, &vec![0; padding])].concat()
}

fn block(kind: u8, body: &[u8]) -> Vec<u8> {
    [&[kind], &(body.len() as u32).to_be_bytes()[1..], body].concat()
}
