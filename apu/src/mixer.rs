//! From a recording of digital levels to samples.
//!
//! Every edge becomes a band-limited step, added to a buffer of differences. Summing that buffer
//! is the last of the output filters.

mod dac;
mod filter;
mod grid;
mod kernel;
mod lane;
mod levels;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

pub use filter::Filter;
pub use levels::Weights;

use self::dac::Scratch;
use self::grid::Grid;
use self::kernel::Kernel;
use self::lane::{Block, Lane};
use crate::recording::{LONGEST_BLOCK, Recording};
use crate::setup::{Chip, Setup};
use crate::time::{Cycle, Region};

/// Names one of a [`Mixer`]'s outputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Output(usize);

/// Synthesises any number of mono outputs from the same recordings.
#[derive(Debug)]
pub struct Mixer {
    region: Region,
    sample_rate: u32,
    chips: Vec<Chip>,
    vectors: Level,
    kernel: Kernel,
    scratch: Scratch,
    outputs: Vec<Slot>,
    /// Plays an output's old weights while they fade out. Also the pattern for new outputs.
    spare: Lane,
}

#[derive(Debug)]
struct Slot {
    lane: Lane,
    weights: Weights,
    fading_out: Option<Weights>,
}

impl Mixer {
    /// A mixer with no outputs yet, which uses the best vector instructions of this processor.
    ///
    /// # Panics
    ///
    /// If `sample_rate` is not from 1,000 to 768,000.
    pub fn new(setup: &Setup, sample_rate: u32, filter: Filter) -> Self {
        assert!((1_000..=768_000).contains(&sample_rate), "unusable sample rate");
        let longest_block = Grid::new(setup.region, sample_rate, 0, LONGEST_BLOCK).length + 1;
        Self {
            region: setup.region,
            sample_rate,
            chips: setup.present().collect(),
            vectors: Level::new(),
            kernel: Kernel::new(sample_rate),
            scratch: Scratch::new(),
            outputs: Vec::new(),
            spare: Lane::new(sample_rate, filter, longest_block),
        }
    }

    /// Adds an output that begins with the next block.
    pub fn add_output(&mut self, weights: Weights) -> Output {
        let mut lane = self.spare.clone();
        lane.reset();
        self.outputs.push(Slot { lane, weights, fading_out: None });
        Output(self.outputs.len() - 1)
    }

    /// Changes an output's weights. The next block fades from the old to the new.
    pub fn set_weights(&mut self, output: Output, weights: Weights) {
        let slot = &mut self.outputs[output.0];
        if weights != slot.weights {
            slot.fading_out.get_or_insert(std::mem::replace(&mut slot.weights, weights));
        }
    }

    /// Forgets the past, before a block that does not follow the last one.
    pub fn reset(&mut self) {
        for slot in &mut self.outputs {
            slot.lane.reset();
            slot.fading_out = None;
        }
    }

    /// The number of samples that are complete at `cycle`.
    pub fn samples_before(&self, cycle: Cycle) -> u64 {
        grid::position(self.region, self.sample_rate, cycle).0
    }

    /// Synthesises a block that was recorded in [full detail](crate::Detail::Sound).
    pub fn mix(&mut self, recording: &Recording) {
        let grid = Grid::new(self.region, self.sample_rate, recording.start, recording.end);
        let mut block = Block { recording, chips: &self.chips, kernel: &mut self.kernel, grid };
        let mut render = |lane: &mut Lane, weights: &Weights| {
            dispatch!(self.vectors, simd => lane.render(simd, &mut block, weights, &mut self.scratch));
        };
        for slot in &mut self.outputs {
            let old_weights = slot.fading_out.take();
            if let Some(old_weights) = &old_weights {
                self.spare.copy_state_from(&slot.lane);
                render(&mut self.spare, old_weights);
            }
            render(&mut slot.lane, &slot.weights);
            if old_weights.is_some() {
                slot.lane.fade_in_from(&self.spare);
            }
        }
    }

    /// The samples of the last block. A full APU square is about -23 dBFS; nothing is clipped.
    pub fn samples(&self, output: Output) -> &[f32] {
        self.outputs[output.0].lane.samples()
    }
}
