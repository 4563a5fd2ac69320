//! Which hardware is present.

use crate::channel::Channel;
use crate::chip::Chip;
use crate::time::Region;

/// A console and its expansion chips. The default is a bare NTSC console.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// The console family.
    pub region: Region,
    /// The expansion chips.
    pub chips: Vec<Chip>,
    /// Sets the frame IRQ flag on one cycle, as music players do. The chip sets it on three running,
    /// so a loop that polls it sometimes counts a frame twice.
    pub single_frame_flag: bool,
    /// The level, from 0 to 127, at which the DMC starts if not at 0. The mixer counts from there.
    pub dmc_level: Option<u8>,
    /// Puts a YM2413, with nine channels and rhythm mode, in the VRC7's place.
    pub ym2413: bool,
    /// Replaces the OPLL's patch ROM from patch 0 on; 16 to 18 are the rhythm patches.
    pub opll_patches: Vec<[u8; 8]>,
    /// Switches the N163's channels onto its DAC in turn, as the chip does, and does not average.
    pub n163_multiplex: bool,
    /// Limits N163 waves to 32 samples, as early emulators did.
    pub n163_short_waves: bool,
    /// Ignores writes to the N163's phases, as early emulators did.
    pub n163_fixed_phase: bool,
    /// Exchanges the APU's 25% and 50% duties, as many Famicom clones do.
    pub swapped_duty: bool,
    /// Plays the bits of each DMC byte from the highest down.
    pub reversed_dpcm: bool,
    /// Turns lone jumps of the DMC's level into slow glides.
    pub declick: bool,
    /// Adds the 5B's compression, the uneven steps of the FDS's DAC, and the VRC7's clipping.
    pub analog: bool,
}

impl Setup {
    /// The channels of the chips that are present, the APU's first.
    pub fn channels(&self) -> impl Iterator<Item = Channel> {
        self.present().flat_map(|chip| {
            let count = if chip == Chip::Vrc7 && !self.ym2413 { 6 } else { usize::MAX };
            Channel::of(chip).take(count)
        })
    }

    pub(crate) fn has(&self, chip: Chip) -> bool {
        chip == Chip::Apu || self.chips.contains(&chip)
    }

    pub(crate) fn present(&self) -> impl Iterator<Item = Chip> {
        Chip::ALL.into_iter().filter(|&chip| self.has(chip))
    }
}
