//! What all the channels did in one block of time.
//!
//! This is all that passes from the chips to the mixer. It holds the numbers that go into the
//! DACs, so the chips know nothing of loudness or sample rates, and one emulation serves any
//! number of mixes.

mod kept;

use self::kept::KeptBlocks;
use crate::apu::REST_LEVELS;
use crate::opll::OpllSamples;
use crate::setup::{Chip, Setup};
use crate::time::Cycle;
use crate::waveform::Waveform;

/// The usual length of a block, about 18 ms. A block may overrun it by [`OVERRUN_CYCLES`].
///
/// [`OVERRUN_CYCLES`]: Recording::OVERRUN_CYCLES
pub const BLOCK_CYCLES: Cycle = 1 << 15;

pub(crate) const LONGEST_BLOCK: Cycle = BLOCK_CYCLES + Recording::OVERRUN_CYCLES;

/// How much of a block is worked out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Every edge, for the mixer.
    Sound,
    /// No edges, but the chips end in the same state: for seeking.
    State,
    /// Only what the CPU can see, and whether anything sounds: for finding lengths.
    Outline,
}

/// The digital level of every channel over one block.
#[derive(Debug)]
pub struct Recording {
    pub(crate) start: Cycle,
    pub(crate) end: Cycle,
    pub(crate) apu: [Waveform; 5],
    pub(crate) vrc6: [Waveform; 3],
    pub(crate) opll: OpllSamples,
    pub(crate) fds: [Waveform; 1],
    pub(crate) mmc5: [Waveform; 3],
    pub(crate) n163: [Waveform; 8],
    pub(crate) sunsoft5b: [Waveform; 3],
    pub(crate) vt02: [Waveform; 5],
    /// The APU's levels at power-on.
    pub(crate) apu_rest: [f32; 5],
    chips: Vec<Chip>,
    kept: KeptBlocks,
}

impl Recording {
    /// Room for the CPU to finish an instruction after [`BLOCK_CYCLES`].
    pub const OVERRUN_CYCLES: Cycle = 64;

    /// Begins the first block, at cycle 0 and in full detail.
    pub fn new(setup: &Setup) -> Self {
        // No channel averages more than an edge a cycle, so recording never allocates.
        Self::with_room(setup, LONGEST_BLOCK as usize)
    }

    /// As [`new`](Self::new), but sets aside no room for edges, which takes megabytes. If any come, it
    /// allocates. That suits blocks that are not recorded in [full detail](Detail::Sound).
    ///
    /// ```
    /// # use famiplay_apu::{Detail, Recording, Setup};
    /// let mut recording = Recording::soundless(&Setup::default());
    /// recording.begin_block(0, Detail::Outline);
    /// assert!(recording.is_silent());
    /// ```
    pub fn soundless(setup: &Setup) -> Self {
        Self::with_room(setup, 0)
    }

    fn with_room(setup: &Setup, edges: usize) -> Self {
        let room = |chip| if setup.has(chip) { edges } else { 0 };
        let mut apu_rest = REST_LEVELS;
        apu_rest[4] = f32::from(setup.dmc_level.unwrap_or(0) & 0x7F);
        let mut recording = Self {
            start: 0,
            end: 0,
            apu: apu_rest.map(|level| Waveform::new(level, room(Chip::Apu))),
            vrc6: std::array::from_fn(|_| Waveform::new(0.0, room(Chip::Vrc6))),
            opll: OpllSamples::new(room(Chip::Vrc7)),
            fds: [Waveform::new(0.0, room(Chip::Fds))],
            mmc5: std::array::from_fn(|_| Waveform::new(0.0, room(Chip::Mmc5))),
            n163: std::array::from_fn(|_| Waveform::new(0.0, room(Chip::N163))),
            sunsoft5b: std::array::from_fn(|_| Waveform::new(0.0, room(Chip::Sunsoft5b))),
            vt02: REST_LEVELS.map(|level| Waveform::new(level, room(Chip::Vt02))),
            apu_rest,
            chips: setup.present().collect(),
            kept: KeptBlocks::default(),
        };
        recording.begin_block(0, Detail::Sound);
        recording
    }

    /// Forgets the last block, unless it is kept, and begins one at `start`, where the chips now stand.
    pub fn begin_block(&mut self, start: Cycle, detail: Detail) {
        (self.start, self.end) = (start, start);
        self.opll.begin(start, detail);
        self.for_each_waveform(|waveform| waveform.begin(start, detail == Detail::Sound));
    }

    /// Makes the next block begin at the levels with which `earlier` ends. A block otherwise begins
    /// where the last one ended, which is wrong for chips that have gone back to a snapshot. Any
    /// [kept](Self::keep_block) blocks are dropped.
    ///
    /// ```
    /// # use famiplay_apu::{Recording, Setup};
    /// let setup = Setup::default();
    /// let (mut recording, mut saved) = (Recording::new(&setup), Recording::soundless(&setup));
    /// saved.follow(&recording); // Beside a clone of the chips.
    /// recording.follow(&saved); // On going back to that clone.
    /// ```
    pub fn follow(&mut self, earlier: &Self) {
        self.kept.clear();
        self.opll.follow(&earlier.opll);
        for &chip in &earlier.chips {
            for (own, earlier) in self.waveforms_mut(chip).iter_mut().zip(earlier.waveforms(chip)) {
                own.follow(earlier);
            }
        }
    }

    /// Whether every channel was flat throughout the block, at any [`Detail`].
    pub fn is_silent(&self) -> bool {
        let mut waveforms = self.chips.iter().flat_map(|&chip| self.waveforms(chip));
        !self.opll.moved() && !waveforms.any(Waveform::moved)
    }

    pub(crate) fn waveforms(&self, chip: Chip) -> &[Waveform] {
        match chip {
            Chip::Apu => &self.apu,
            Chip::Vrc6 => &self.vrc6,
            Chip::Vrc7 => &[],
            Chip::Fds => &self.fds,
            Chip::Mmc5 => &self.mmc5,
            Chip::N163 => &self.n163,
            Chip::Sunsoft5b => &self.sunsoft5b,
            Chip::Vt02 => &self.vt02,
        }
    }

    #[inline]
    fn for_each_waveform(&mut self, mut each: impl FnMut(&mut Waveform)) {
        for index in 0..self.chips.len() {
            self.waveforms_mut(self.chips[index]).iter_mut().for_each(&mut each);
        }
    }

    fn waveforms_mut(&mut self, chip: Chip) -> &mut [Waveform] {
        match chip {
            Chip::Apu => &mut self.apu,
            Chip::Vrc6 => &mut self.vrc6,
            Chip::Vrc7 => &mut [],
            Chip::Fds => &mut self.fds,
            Chip::Mmc5 => &mut self.mmc5,
            Chip::N163 => &mut self.n163,
            Chip::Sunsoft5b => &mut self.sunsoft5b,
            Chip::Vt02 => &mut self.vt02,
        }
    }
}
