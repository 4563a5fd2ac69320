//! The APU's two non-linear DACs. Their channels interact, so their edges merge in time order.

use crate::recording::LONGEST_BLOCK;
use crate::trace::{Edge, Trace};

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

/// Room for lists of edges that the mixer derives from a recording.
#[derive(Debug)]
pub(super) struct Scratch {
    pub opll: Vec<Edge>,
    partial_sum: Vec<Edge>,
    sum: Vec<Edge>,
}

impl Scratch {
    pub fn new() -> Self {
        let room = || Vec::with_capacity(2 * LONGEST_BLOCK as usize);
        Self {
            opll: room(),
            partial_sum: room(),
            sum: room(),
        }
    }

    /// The output of a DAC that the given channels drive.
    #[inline(always)]
    pub fn convert(&mut self, curve: Curve, traces: &[Trace], weights: &[f32]) -> &[Edge] {
        const NOTHING: &[Edge] = &[Edge {
            time: 0,
            level: 0.0,
        }];
        let mut inputs = [(NOTHING, 0.0); 3];
        for (input, (trace, &weight)) in inputs.iter_mut().zip(traces.iter().zip(weights)) {
            if weight != 0.0 {
                *input = (trace.edges(), weight);
            }
        }
        // The longest list is merged last, so that it is copied only once.
        inputs.sort_by_key(|(edges, _)| edges.len());
        let [shortest, middle, longest] = inputs;
        let partial_sum = merge(shortest, middle, &mut self.partial_sum);
        let sum = merge((partial_sum, 1.0), longest, &mut self.sum);
        for edge in &mut *sum {
            *edge = Edge {
                time: edge.time,
                level: curve.output(edge.level),
            };
        }
        sum
    }
}

/// Adds two weighted signals. The edges of `dense` are taken in runs between those of `sparse`.
#[inline(never)]
fn merge<'a>(
    (sparse, sparse_weight): (&[Edge], f32),
    (dense, dense_weight): (&[Edge], f32),
    room: &'a mut Vec<Edge>,
) -> &'a mut [Edge] {
    let length = sparse.len() + dense.len() - 1;
    room.resize(room.len().max(length), sparse[0]);
    let sum = &mut room[..length];
    let (mut held, mut taken) = (dense[0].level * dense_weight, 1);
    for (index, edge) in sparse.iter().enumerate() {
        let base = edge.level * sparse_weight;
        let end = sparse.get(index + 1).map_or(u32::MAX, |next| next.time);
        sum[index + taken - 1] = Edge {
            time: edge.time,
            level: base + held,
        };
        for (next, merged) in dense[taken..].iter().zip(&mut sum[index + taken..]) {
            if next.time >= end {
                break;
            }
            held = next.level * dense_weight;
            *merged = Edge {
                time: next.time,
                level: base + held,
            };
            taken += 1;
        }
    }
    sum
}
