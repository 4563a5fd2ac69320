//! From a recording of digital levels to samples.
//!
//! A chip's output is flat between edges, and each edge holds frequencies far above half the
//! sample rate. Reading the level once a sample would fold those back as audible aliases, and
//! filtering at the CPU's 1.79 MHz would cost too much. So the mixer works for each edge:
//!
//! 1. **Merge** ([`dac`]). The APU's two DACs are not linear: the height of one channel's edge
//!    depends on where the other channels stand. Their edges are merged in time order and put
//!    through the DAC's curve. The other chips are linear, and need only a gain ([`levels`]),
//!    unless their cartridges' [`amplifier`]s are wanted.
//! 2. **Place** ([`sample_clock`]). The edge's time becomes a position between two samples.
//! 3. **Add a band-limited step** ([`kernel`]). That is what an ideal low-pass would make of the
//!    edge: a smooth rise with a little ringing, whose samples can be looked up for any position.
//! 4. **Keep differences** ([`differences`]). A step raises every later sample, but changes only
//!    16 or 24 of the differences between neighbouring samples. So the buffer holds differences,
//!    and steps can be added to it cheaply and in any order.
//! 5. **Sum** ([`filter`]). A running sum turns differences back into levels. Letting that sum leak
//!    makes it the console's high-pass too.
//!
//! A [`Synthesizer`] takes these steps for one output. Muting, panning and stems are all just
//! outputs with different [`Weights`].

mod amplifier;
mod dac;
mod differences;
mod filter;
mod kernel;
mod levels;
mod sample_clock;
mod synthesizer;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

pub use filter::Filter;
pub use levels::Weights;

use self::dac::SumBuffers;
use self::kernel::StepKernel;
use self::sample_clock::SampleClock;
use self::synthesizer::{BlockInput, Synthesizer};
use crate::block::LONGEST_BLOCK;
use crate::chip::Chip;
use crate::recording::Recording;
use crate::setup::Setup;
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
    is_analog: bool,
    vectors: Level,
    kernel: StepKernel,
    sums: SumBuffers,
    outputs: Vec<OutputState>,
    /// Plays an output's old weights while they fade out. Also the pattern for new outputs.
    spare: Synthesizer,
}

/// All that the mixer keeps for one [`Output`].
#[derive(Debug, Clone)]
struct OutputState {
    synthesizer: Synthesizer,
    weights: Weights,
    /// The weights of the last block, if they have changed since.
    fading_out: Option<Weights>,
}

/// The samples, filters and weights of a [`Mixer`]'s outputs between two blocks.
#[derive(Debug, Clone)]
pub struct MixerState(Vec<OutputState>);

impl Mixer {
    /// A mixer with no outputs yet, which uses the best vector instructions of this processor.
    ///
    /// # Panics
    ///
    /// If `sample_rate` is not from 1,000 to 768,000.
    pub fn new(setup: &Setup, sample_rate: u32, filter: Filter) -> Self {
        assert!((1_000..=768_000).contains(&sample_rate), "unusable sample rate");
        let longest_block =
            SampleClock::new(setup.region, sample_rate, 0, LONGEST_BLOCK).length + 1;
        Self {
            region: setup.region,
            sample_rate,
            chips: setup.present().collect(),
            is_analog: setup.analog,
            vectors: Level::new(),
            kernel: StepKernel::new(sample_rate),
            sums: SumBuffers::new(),
            outputs: Vec::new(),
            spare: Synthesizer::new(sample_rate, filter, longest_block),
        }
    }

    /// Adds an output that begins with the next block.
    pub fn add_output(&mut self, weights: Weights) -> Output {
        let mut synthesizer = self.spare.clone();
        synthesizer.reset();
        self.outputs.push(OutputState { synthesizer, weights, fading_out: None });
        Output(self.outputs.len() - 1)
    }

    /// Changes an output's weights. The next block fades from the old to the new.
    pub fn set_weights(&mut self, output: Output, weights: Weights) {
        let state = &mut self.outputs[output.0];
        if weights != state.weights {
            state.fading_out.get_or_insert(std::mem::replace(&mut state.weights, weights));
        }
    }

    /// Forgets the past, before a block that does not follow the last one.
    pub fn reset(&mut self) {
        for state in &mut self.outputs {
            state.synthesizer.reset();
            state.fading_out = None;
        }
    }

    /// A copy of the outputs as they stand, for [`restore`](Self::restore).
    pub fn save(&self) -> MixerState {
        MixerState(self.outputs.clone())
    }

    /// Goes back to a state that this mixer has saved.
    ///
    /// ```
    /// # use famiplay_apu::{Device, Filter, Mixer, Setup, Weights};
    /// let mut mixer = Mixer::new(&Setup::default(), 48_000, Filter::Famicom);
    /// let output = mixer.add_output(Weights::new(|_| 1.0, Device::default_level));
    /// let fresh = mixer.save();
    /// mixer.restore(&fresh);
    /// assert!(mixer.samples(output).is_empty());
    /// ```
    pub fn restore(&mut self, state: &MixerState) {
        self.outputs.clone_from(&state.0);
    }

    /// The number of samples that are complete at `cycle`.
    pub fn samples_before(&self, cycle: Cycle) -> u64 {
        self.region.samples_before(self.sample_rate, cycle)
    }

    /// Synthesises a block that was recorded in [full detail](crate::Detail::Sound).
    pub fn mix(&mut self, recording: &Recording) {
        let recording = recording.block_to_mix();
        let clock = SampleClock::new(self.region, self.sample_rate, recording.start, recording.end);
        let mut block = BlockInput {
            recording,
            chips: &self.chips,
            is_analog: self.is_analog,
            kernel: &mut self.kernel,
            clock,
        };
        let sums = &mut self.sums;
        let mut render = |synthesizer: &mut Synthesizer, weights: &Weights| {
            dispatch!(self.vectors, simd => synthesizer.render(simd, &mut block, weights, sums));
        };
        for state in &mut self.outputs {
            // A change of weights would click, so the block is made with both and cross-faded.
            let old_weights = state.fading_out.take();
            if let Some(old_weights) = &old_weights {
                self.spare.copy_state_from(&state.synthesizer);
                render(&mut self.spare, old_weights);
            }
            render(&mut state.synthesizer, &state.weights);
            if old_weights.is_some() {
                state.synthesizer.fade_in_from(&self.spare);
            }
        }
    }

    /// The samples of the last block. A full APU square is about -23 dBFS; nothing is clipped.
    pub fn samples(&self, output: Output) -> &[f32] {
        self.outputs[output.0].synthesizer.samples()
    }
}
