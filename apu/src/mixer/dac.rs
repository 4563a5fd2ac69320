//! The APU's two non-linear DACs.
//!
//! The two pulses share one output pin, and the triangle, noise and DMC ("TND") share the other.
//! Each pin gives less for every further step of input, so its channels turn each other down: at
//! the DMC's highest level the triangle is 7 dB quieter, and some games use that as a volume
//! control. The channels therefore cannot be synthesised apart and added. Their edges are merged
//! in time order into one weighted sum, and the curve is applied to each level of that sum.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use crate::block::LONGEST_BLOCK;
use crate::edges::{EdgeBuffer, Edges, SLACK};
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

    /// The output of a DAC or an amplifier that up to three channels drive.
    #[inline(always)]
    pub fn convert<S: Simd>(
        &mut self,
        simd: S,
        curve: impl Fn(f32) -> f32,
        waveforms: &[Waveform],
        weights: &[f32],
    ) -> Edges<'_> {
        // A channel that is not heard, or not there, is one level with no weight.
        let mut inputs = [(Edges { length: 1, ..waveforms[0].edges() }, 0.0); 3];
        for (input, (waveform, &weight)) in inputs.iter_mut().zip(waveforms.iter().zip(weights)) {
            if weight != 0.0 {
                *input = (waveform.edges(), weight);
            }
        }
        // The longest list is merged last, so that it is copied only once.
        inputs.sort_by_key(|(edges, _)| edges.length);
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
            *level = curve(*level);
        }
        self.sum.first(length)
    }
}

/// Adds two weighted signals, and returns the length of their sum.
///
/// Each edge of `sparse` is followed by a run of edges from `dense`. These are copied sixteen at a
/// time, and what overshoots the run is overwritten by the next one. The end of a run is looked for
/// in a *window* of sixteen edges, which moves on only when all are used up. So one search need not
/// wait for the result of the last, and the processor overlaps them.
#[inline(always)]
fn merge<S: Simd>(
    simd: S,
    (sparse, sparse_weight): (Edges, f32),
    (dense, dense_weight): (Edges, f32),
    sum: &mut EdgeBuffer,
) -> usize {
    const { assert!(SLACK >= 16) };
    let (length, last) = (sparse.length + dense.length - 1, dense.length - 1);
    let (times, levels) = sum.room(0, length + SLACK);
    let dense_times = &dense.times[..=last + SLACK];
    let dense_levels = &dense.levels[..=last + SLACK];
    let sparse_times = &sparse.times[..sparse.length];
    // The dense entry just before the window, and the one that is in force at the sparse edge.
    let (mut window, mut current) = (0, 0);
    for (index, (&time, &level)) in sparse_times.iter().zip(sparse.levels).enumerate() {
        let end = sparse_times.get(index + 1).copied().unwrap_or(u32::MAX);
        let (base, mut from) = (level * sparse_weight, current);
        loop {
            let run_times = u32x16::from_slice(simd, &dense_times[from..from + 16]);
            let run_levels = f32x16::from_slice(simd, &dense_levels[from..from + 16]);
            // Every sparse edge so far has moved the dense ones a place further along in the sum.
            run_times.store_slice(&mut times[from + index..][..16]);
            (run_levels * dense_weight + base).store_slice(&mut levels[from + index..][..16]);
            if window + 16 > last || dense_times[window + 16] >= end {
                break;
            }
            window += 16;
            from = window;
        }
        times[current + index] = time;
        let is_earlier = u32x16::from_slice(simd, &dense_times[window + 1..][..16]).simd_lt(end);
        current = last.min(window + is_earlier.to_bitmask().trailing_ones() as usize);
    }
    length
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// An edge every `period` cycles, whose level counts the edges. Stale edges follow the list.
    fn staircase(buffer: &mut EdgeBuffer, period: u32) -> Edges<'_> {
        let length = 600_usize.div_ceil(period as usize);
        let (times, levels) = buffer.room(0, length + SLACK);
        for (index, (time, level)) in (0..).zip(times.iter_mut().zip(levels)) {
            (*time, *level) = (index % length as u32 * period, index as f32);
        }
        buffer.first(length)
    }

    #[test]
    fn a_merge_has_every_edge_in_order_at_the_sum_of_both_levels() {
        let [mut sparse, mut dense, mut sum] = [(); 3].map(|()| EdgeBuffer::default());
        for (slow, fast) in (1..=600).step_by(7).flat_map(|it| (1..=40).map(move |to| (it, to))) {
            let (sparse, dense) = (staircase(&mut sparse, slow), staircase(&mut dense, fast));
            let length = dispatch!(Level::new(), simd => {
                merge(simd, (sparse, 1000.0), (dense, 1.0), &mut sum)
            });
            // At a tie the sparse edge comes first.
            let edges = |period: u32, height| {
                (period..600).step_by(period as usize).map(move |time| (time, height))
            };
            let mut edges: Vec<_> = edges(slow, 1000.0).chain(edges(fast, 1.0)).collect();
            edges.sort_by_key(|&(time, _)| time);
            let Edges { times, levels, .. } = sum.first(length);
            let heights = levels.windows(2).map(|pair| pair[1] - pair[0]);
            assert_eq!((times[0], levels[0]), (0, 0.0));
            assert_eq!(times[1..length].iter().copied().zip(heights).collect::<Vec<_>>(), edges);
        }
    }
}
