//! The APU's two non-linear DACs.
//!
//! The two pulses share one output pin, and the triangle, noise and DMC ("TND") share the other.
//! Each pin gives less for every further step of input, so its channels turn each other down: at
//! the DMC's highest level the triangle is 7 dB quieter, and some games use that as a volume
//! control. The channels therefore cannot be synthesised apart and added. Their edges are merged
//! in time order into one weighted sum, and the curve is applied to each level of that sum.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use crate::edges::{EdgeBuffer, Edges};
use crate::recording::LONGEST_BLOCK;
use crate::waveform::Waveform;

/// What one step of each APU channel adds to its DAC's input, from blargg's fit to hardware.
pub(super) const CONDUCTANCES: [f32; 5] =
    [1.0 / 8128.0, 1.0 / 8128.0, 1.0 / 8227.0, 1.0 / 12241.0, 1.0 / 22638.0];

/// How a DAC's output follows its input: gain / (100 + 1 / input).
#[derive(Debug, Clone, Copy)]
pub(super) struct DacCurve {
    gain: f32,
}

impl DacCurve {
    pub const PULSES: Self = Self { gain: 95.88 };
    pub const TND: Self = Self { gain: 159.79 };

    pub fn scaled(self, factor: f32) -> Self {
        Self { gain: self.gain * factor }
    }

    #[inline(always)]
    pub fn output(self, input: f32) -> f32 {
        self.gain * input / (100.0 * input + 1.0)
    }
}

/// Room for the signals that the mixer derives from a recording.
#[derive(Debug)]
pub(super) struct SumBuffers {
    partial_sum: EdgeBuffer,
    pub sum: EdgeBuffer,
}

impl SumBuffers {
    pub fn new() -> Self {
        let room = || EdgeBuffer::with_capacity(2 * LONGEST_BLOCK as usize);
        Self { partial_sum: room(), sum: room() }
    }

    /// The output of a DAC that the given channels drive.
    #[inline(always)]
    pub fn convert<S: Simd>(
        &mut self,
        simd: S,
        curve: DacCurve,
        waveforms: &[Waveform],
        weights: &[f32],
    ) -> Edges<'_> {
        let mut inputs = [(Edges::SILENCE, 0.0); 3];
        for (input, (waveform, &weight)) in inputs.iter_mut().zip(waveforms.iter().zip(weights)) {
            if weight != 0.0 {
                *input = (waveform.edges(), weight);
            }
        }
        // The longest list is merged last, so that it is copied only once.
        inputs.sort_by_key(|(edges, _)| edges.len());
        let [shortest, middle, longest] = inputs;
        let length = simd.vectorize(
            #[inline(always)]
            || merge(simd, shortest, middle, &mut self.partial_sum),
        );
        let partial_sum = (self.partial_sum.first(length), 1.0);
        let length = simd.vectorize(
            #[inline(always)]
            || merge(simd, partial_sum, longest, &mut self.sum),
        );
        for level in self.sum.room(0, length).1 {
            *level = curve.output(*level);
        }
        self.sum.first(length)
    }
}

/// Adds two weighted signals, and returns the length of their sum. The edges of `dense` are taken
/// in runs between those of `sparse`.
#[inline(always)]
fn merge<S: Simd>(
    simd: S,
    (sparse, sparse_weight): (Edges, f32),
    (dense, dense_weight): (Edges, f32),
    sum: &mut EdgeBuffer,
) -> usize {
    let (times, levels) = sum.room(0, sparse.len() + dense.len() - 1);
    let (dense_times, dense_levels) = (dense.times, &dense.levels[..dense.len()]);
    // The dense entries that are already in the sum. Both signals' first levels share an entry.
    let mut taken = 1;
    let ends = sparse.times[1..].iter().copied().chain([u32::MAX]);
    for (index, end) in ends.enumerate() {
        // Every sparse edge so far has moved the dense ones a place further along in the sum.
        let (times, levels) =
            (&mut times[index..][..dense.len()], &mut levels[index..][..dense.len()]);
        let base = sparse.levels[index] * sparse_weight;
        times[taken - 1] = sparse.times[index];
        levels[taken - 1] = base + dense_levels[taken - 1] * dense_weight;
        // Copies eight edges at once, and keeps those that come before the next sparse edge. The
        // rest are overwritten later.
        let mut kept = 8;
        while kept == 8
            && let Some(eight) = dense_times.get(taken..taken + 8)
        {
            let eight = u32x8::from_slice(simd, eight);
            eight.store_slice(&mut times[taken..taken + 8]);
            let sums =
                f32x8::from_slice(simd, &dense_levels[taken..taken + 8]) * dense_weight + base;
            sums.store_slice(&mut levels[taken..taken + 8]);
            kept = eight.simd_lt(end).to_bitmask().count_ones() as usize;
            taken += kept;
        }
        // One at a time, unless the loop above has found the end of the run.
        while kept == 8 && taken < dense.len() && dense_times[taken] < end {
            (times[taken], levels[taken]) =
                (dense_times[taken], base + dense_levels[taken] * dense_weight);
            taken += 1;
        }
    }
    times.len()
}
