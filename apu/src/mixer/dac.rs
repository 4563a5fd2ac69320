//! The APU's two non-linear DACs. Their channels interact, so their edges merge in time order.

use crate::edges::{EdgeBuffer, Edges};
use crate::recording::LONGEST_BLOCK;
use crate::trace::Trace;

/// What one step of each APU channel adds to its DAC's input, from blargg's fit to hardware.
pub(super) const CONDUCTANCES: [f32; 5] = [
    1.0 / 8128.0,
    1.0 / 8128.0,
    1.0 / 8227.0,
    1.0 / 12241.0,
    1.0 / 22638.0,
];

/// Output = gain / (100 + 1 / input).
#[derive(Debug, Clone, Copy)]
pub(super) struct Curve {
    gain: f32,
}

impl Curve {
    pub const PULSES: Self = Self { gain: 95.88 };
    pub const TND: Self = Self { gain: 159.79 };

    pub fn scaled(self, factor: f32) -> Self {
        Self {
            gain: self.gain * factor,
        }
    }

    #[inline(always)]
    pub fn output(self, input: f32) -> f32 {
        self.gain * input / (100.0 * input + 1.0)
    }
}

/// Room for the signals that the mixer derives from a recording.
#[derive(Debug)]
pub(super) struct Scratch {
    partial_sum: EdgeBuffer,
    pub sum: EdgeBuffer,
}

impl Scratch {
    pub fn new() -> Self {
        let room = || EdgeBuffer::with_capacity(2 * LONGEST_BLOCK as usize);
        Self {
            partial_sum: room(),
            sum: room(),
        }
    }

    /// The output of a DAC that the given channels drive.
    #[inline(always)]
    pub fn convert(&mut self, curve: Curve, traces: &[Trace], weights: &[f32]) -> Edges<'_> {
        let mut inputs = [(Edges::SILENCE, 0.0); 3];
        for (input, (trace, &weight)) in inputs.iter_mut().zip(traces.iter().zip(weights)) {
            if weight != 0.0 {
                *input = (trace.edges(), weight);
            }
        }
        // The longest list is merged last, so that it is copied only once.
        inputs.sort_by_key(|(edges, _)| edges.len());
        let [shortest, middle, longest] = inputs;
        let length = merge(shortest, middle, &mut self.partial_sum);
        let length = merge(
            (self.partial_sum.first(length), 1.0),
            longest,
            &mut self.sum,
        );
        for level in self.sum.room(0, length).1 {
            *level = curve.output(*level);
        }
        self.sum.first(length)
    }
}

/// Adds two weighted signals, and returns the length of their sum. The edges of `dense` are taken
/// in runs between those of `sparse`.
#[inline(never)]
fn merge(
    (sparse, sparse_weight): (Edges, f32),
    (dense, dense_weight): (Edges, f32),
    sum: &mut EdgeBuffer,
) -> usize {
    let (times, levels) = sum.room(0, sparse.len() + dense.len() - 1);
    let (dense_times, dense_levels) = (dense.times, &dense.levels[..dense.len()]);
    let mut held = dense_levels[0] * dense_weight;
    let (mut taken, mut written) = (1, 0);
    for (index, (&time, &level)) in sparse.times.iter().zip(sparse.levels).enumerate() {
        let base = level * sparse_weight;
        (times[written], levels[written]) = (time, base + held);
        written += 1;
        let Some(&end) = sparse.times.get(index + 1) else {
            times[written..].copy_from_slice(&dense_times[taken..]);
            for (sum, level) in levels[written..].iter_mut().zip(&dense_levels[taken..]) {
                *sum = base + level * dense_weight;
            }
            break;
        };
        while taken < dense_times.len() && dense_times[taken] < end {
            held = dense_levels[taken] * dense_weight;
            (times[written], levels[written]) = (dense_times[taken], base + held);
            (taken, written) = (taken + 1, written + 1);
        }
    }
    times.len()
}
