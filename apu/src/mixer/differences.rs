//! The buffer in which band-limited steps add up, as differences between neighbouring samples.
//!
//! A step near the end of a block reaches past it. The buffer is longer than a block by one step,
//! and that overhang moves to the front when the next block begins.

use fearless_simd::prelude::*;

use super::kernel::{MOST_TAPS, StepKernel};
use super::sample_clock::SampleClock;
use crate::edges::Edges;

/// A block's own differences, then the overhang of its last steps.
#[derive(Debug, Clone)]
pub(super) struct DifferenceBuffer {
    pub values: Vec<f32>,
    /// The sum of the sources' levels at the end of the last block, and at both ends of this one.
    previous_level: f32,
    start_level: f32,
    end_level: f32,
    used: bool,
}

impl DifferenceBuffer {
    pub fn new(longest_block: usize) -> Self {
        let values = vec![0.0; longest_block + MOST_TAPS];
        Self { values, previous_level: 0.0, start_level: 0.0, end_level: 0.0, used: false }
    }

    pub fn reset(&mut self) {
        self.values.fill(0.0);
        self.end_level = 0.0;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
        (self.end_level, self.used) = (other.end_level, other.used);
    }

    /// Whether the source, now at `gain`, has ever been heard. Until then the buffer is all zeros
    /// and can be skipped.
    pub fn is_needed(&mut self, gain: f32) -> bool {
        self.used |= gain != 0.0;
        self.used
    }

    /// Begins a block with the overhang of the last one.
    #[inline(always)]
    pub fn begin(&mut self, last_length: usize) {
        self.values.copy_within(last_length..last_length + MOST_TAPS, 0);
        self.values[MOST_TAPS..].fill(0.0);
        (self.previous_level, self.start_level, self.end_level) = (self.end_level, 0.0, 0.0);
    }

    /// Adds a source: a step for each of its edges.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        kernel: &mut StepKernel,
        clock: SampleClock,
        edges: Edges,
        gain: f32,
    ) {
        self.start_level += edges.first_level() * gain;
        self.end_level += edges.last_level() * gain;
        kernel.add_edges(simd, clock, edges, gain, &mut self.values);
    }

    /// Adds a source that stays at `level`.
    #[inline(always)]
    pub fn offset(&mut self, level: f32) {
        self.start_level += level;
        self.end_level += level;
    }

    /// Ends a block. After a seek or a change of weights it does not begin at the level where the
    /// last one ended, and one more step at its start makes up the gap.
    #[inline(always)]
    pub fn end<S: Simd>(&mut self, simd: S, kernel: &mut StepKernel, clock: SampleClock) {
        let jump = self.start_level - self.previous_level;
        if jump != 0.0 {
            let edges = Edges { times: &[0, 0], levels: &[0.0, jump], length: 2 };
            kernel.add_edges(simd, clock, edges, 1.0, &mut self.values);
        }
    }

    /// The level at the block's last sample: the final level, less what is still in the overhang.
    pub fn settled_level(&self, length: usize) -> f32 {
        self.end_level - self.values[length..][..MOST_TAPS].iter().sum::<f32>()
    }
}
