//! The N163's 128 bytes, which hold its waves and, at the top, its channels' registers.

/// The first channel's volume register, whose bits 4 to 6 say how many more channels are enabled.
pub(super) const CHANNEL_COUNT: usize = 0x7F;

#[derive(Debug, Clone)]
pub(super) struct N163Ram {
    pub bytes: [u8; 128],
    /// The same as waves read them: signed about the DAC's centre, the low nibble first.
    pub samples: [f32; 256],
}

impl N163Ram {
    #[inline]
    pub fn set(&mut self, address: usize, value: u8) {
        self.bytes[address] = value;
        self.samples.as_chunks_mut().0[address] =
            [value & 15, value >> 4].map(|nibble| f32::from(nibble) - 8.0);
    }

    pub fn channel_count(&self) -> usize {
        usize::from(self.bytes[CHANNEL_COUNT] >> 4 & 7) + 1
    }

    /// Where the enabled channels' registers begin.
    pub fn first_register(&self) -> usize {
        128 - 8 * self.channel_count()
    }
}
