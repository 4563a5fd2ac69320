//! The size of the picture.

use std::str::FromStr;

use famiplay_container::Stream;

use super::FRAME_RATE;

const MIN_SIDE: u32 = 16;
const MAX_SIDE: u32 = 7680;
const MAX_SHORTER_SIDE: u32 = 4320;

/// In pixels; both are even.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub(super) width: u32,
    pub(super) height: u32,
}

impl Size {
    /// A byte of brightness for each pixel, and two of colour for each four.
    pub fn picture_bytes(self) -> usize {
        self.width as usize * self.height as usize * 3 / 2
    }

    pub fn stream(self) -> Stream {
        Stream::video(self.width, self.height, FRAME_RATE)
    }
}

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let sides = text.split_once(['x', 'X', '×']);
        let sides = sides.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
        let (width, height): (u32, u32) = sides.ok_or("expected WIDTHxHEIGHT, such as 1280x720")?;
        let (shorter, longer) = (width.min(height), width.max(height));
        if !(MIN_SIDE..=MAX_SHORTER_SIDE).contains(&shorter) || longer > MAX_SIDE {
            return Err("the size must be from 16x16 to 7680x4320");
        }
        if width % 2 != 0 || height % 2 != 0 {
            return Err("the width and height must be even, as video encoders need");
        }
        Ok(Self { width, height })
    }
}
