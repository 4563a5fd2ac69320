//! What all the channels did in one block of time.
//!
//! This is all that passes from the chips to the mixer. It holds the numbers that go into the
//! DACs, so the chips know nothing of loudness or sample rates, and one emulation serves any
//! number of mixes.

use crate::block::{BLOCK_CYCLES, Detail, LONGEST_BLOCK};
use crate::channel::REST_LEVELS;
use crate::chip::Chip;
use crate::opll::OpllSamples;
use crate::setup::Setup;
use crate::time::Cycle;
use crate::waveform::Waveform;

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
    setup: Setup,
    kept: Vec<Self>,
    /// The kept block that a mixer sees in place of the last one.
    recalled: Option<usize>,
}

impl Recording {
    /// Room for the CPU to finish an instruction after [`BLOCK_CYCLES`].
    pub const OVERRUN_CYCLES: Cycle = LONGEST_BLOCK - BLOCK_CYCLES;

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
            setup: setup.clone(),
            kept: Vec::new(),
            recalled: None,
        };
        recording.begin_block(0, Detail::Sound);
        recording
    }

    /// Forgets the last block, unless it is kept, and begins one at `start`, where the chips now stand.
    pub fn begin_block(&mut self, start: Cycle, detail: Detail) {
        (self.start, self.end) = (start, start);
        self.opll.begin(start, detail);
        for index in 0..self.chips.len() {
            for waveform in self.waveforms_mut(self.chips[index]) {
                waveform.begin(start, detail == Detail::Sound);
            }
        }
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
        self.recalled = None;
        self.opll.follow(&earlier.opll);
        for &chip in &earlier.chips {
            for (own, earlier) in self.waveforms_mut(chip).iter_mut().zip(earlier.waveforms(chip)) {
                own.follow(earlier);
            }
        }
    }

    /// Keeps the block that has just ended, until [`follow`](Self::follow) is called. It must have
    /// been recorded in [full detail](Detail::Sound). Returns about how many bytes its edges take.
    ///
    /// ```
    /// # use famiplay_apu::{Detail, Recording, Setup};
    /// let mut recording = Recording::new(&Setup::default());
    /// for start in [0, 1000] {
    ///     recording.begin_block(start, Detail::Sound);
    ///     // The chips run.
    ///     recording.keep_block();
    /// }
    /// assert_eq!([0, 1, 2].map(|number| recording.recall_block(number)), [true, true, false]);
    /// ```
    pub fn keep_block(&mut self) -> usize {
        let waveforms = self.chips.iter().flat_map(|&chip| self.waveforms(chip));
        let edges: usize = waveforms.map(|waveform| waveform.edges().length).sum();
        let bytes = edges * size_of::<(u32, f32)>() + size_of_val(self.opll.rows());
        let mut next = Self::soundless(&self.setup);
        next.follow(self);
        next.kept = std::mem::take(&mut self.kept);
        let block = std::mem::replace(self, next);
        self.kept.push(block);
        bytes
    }

    /// Makes a kept block, counted from 0, the one that a [`Mixer`](crate::Mixer) sees, and says
    /// whether there is one. To record again after this, call [`follow`](Self::follow).
    pub fn recall_block(&mut self, number: usize) -> bool {
        let is_kept = number < self.kept.len();
        if is_kept {
            self.recalled = Some(number);
        }
        is_kept
    }

    pub(crate) fn block_to_mix(&self) -> &Self {
        self.recalled.map_or(self, |number| &self.kept[number])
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
