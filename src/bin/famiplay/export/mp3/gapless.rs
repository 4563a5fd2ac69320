//! LAME's `Info` frame, which tells a decoder how much to trim from each end.
//!
//! LAME fills this frame in after the last sample, which is too late for a
//! pipe, and leaves it out at low bitrates. With a constant bitrate all that
//! matters follows from the length, so it is worked out beforehand.

use crc::{CRC_16_ARC, Crc};

use super::Mp3Mode;

/// The silence that LAME puts before the music, and the least that it puts after.
const DELAY: u64 = 576;
/// From `Info` to the checksum.
const TAG_SIZE: usize = 156;

/// The first frame of a file of `samples` per channel, unless that is too long to describe.
pub(super) fn header(mode: Mp3Mode, samples: u64) -> Option<Vec<u8>> {
    const HAS_FRAMES_BYTES_TABLE_QUALITY: u32 = 0b1111;
    const CONSTANT_BITRATE: u8 = 1;

    let frames = samples.checked_add(2 * DELAY)?;
    let frames = u32::try_from(frames.div_ceil(mode.samples_per_frame())).ok()?;
    let padding = u64::from(frames) * mode.samples_per_frame() - DELAY - samples;

    let needed = mode.empty_frame_start().len() + TAG_SIZE;
    let roomy = mode.and_faster().find(|mode| mode.size_of_frames(1) >= needed as u64)?;
    let size = u32::try_from(roomy.size_of_frames(1) + mode.size_of_frames(frames)).ok()?;

    let mut frame = roomy.empty_frame_start();
    frame.extend(b"Info");
    frame.extend(HAS_FRAMES_BYTES_TABLE_QUALITY.to_be_bytes());
    frame.extend(frames.to_be_bytes());
    frame.extend(size.to_be_bytes());
    frame.extend((0..100).map(|percent| (percent * 256 / 100) as u8));
    frame.extend([0; 4]); // Quality.
    frame.extend(b"LAME3.100");
    frame.push(CONSTANT_BITRATE);
    frame.extend([0; 10]); // Low-pass, peak, replay gains and flags: not stated.
    frame.push(mode.bitrate.min(255) as u8);
    frame.extend(&(DELAY << 12 | padding).to_be_bytes()[5..]);
    frame.extend([0; 4]); // Source, gain and preset: not stated.
    frame.extend(size.to_be_bytes());
    frame.extend([0; 2]); // The checksum of the music, which is yet to come.
    frame.extend(Crc::<u16>::new(&CRC_16_ARC).checksum(&frame).to_be_bytes());
    frame.resize(roomy.size_of_frames(1) as usize, 0);
    Some(frame)
}
