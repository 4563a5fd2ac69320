//! Band-limited steps: the shape of one, and adding many to a buffer.
//!
//! The shape is the integral of a windowed sinc, which is a low-pass filter's answer to an edge.
//! Its differences from sample to sample are the *taps*. They depend on the *phase*: how far
//! between two samples the edge falls. The taps are stored for 64 phases, each with its slope
//! towards the next, and a step adds `height * (taps + slopes * distance past the phase)`.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use super::sample_clock::{FRACTION_BITS, SampleClock};
use crate::edges::Edges;

/// A step touches 16 samples where the rate leaves room above the audible band, and else 24.
const SHORT_KERNEL_RATE: u32 = 48_000;
/// With one to spare for a position that rounds up.
pub(super) const MOST_TAPS: usize = 24 + 1;

/// Stored positions between two samples. Interpolating between them keeps errors under -90 dB.
const PHASE_BITS: u32 = 6;
const PHASES: usize = 1 << PHASE_BITS;
/// The bits of a position that lie below its phase.
const BETWEEN_BITS: u32 = FRACTION_BITS - PHASE_BITS;

const HIGHEST_AUDIBLE_HZ: f64 = 20_000.0;

/// The steps that are prepared at a time.
const BATCH: usize = 1024;

/// What a step at one phase adds to each sample, and how that changes up to the next phase.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct PhaseTaps {
    taps: [f32; 16],
    slopes: [f32; 16],
    /// The rest of a long kernel.
    last_taps: [f32; 8],
    last_slopes: [f32; 8],
}

/// Steps that are ready to add. Preparing them apart from adding them lets both be vectorised.
#[derive(Debug)]
struct StepBatch {
    positions: [u32; BATCH],
    heights: [f32; BATCH],
    /// Each height, times how far its step lies towards the next phase.
    slope_weights: [f32; BATCH],
}

#[derive(Debug)]
pub(super) struct StepKernel {
    is_short: bool,
    phases: Box<[PhaseTaps; PHASES]>,
    batch: Box<StepBatch>,
}

impl StepKernel {
    pub fn new(sample_rate: u32) -> Self {
        let is_short = sample_rate >= SHORT_KERNEL_RATE;
        // Kaiser's design rule gives the window, and the width of its transition band as a share
        // of the rate. A square's own harmonics fall by 10 dB more before any can alias.
        let (span, rejection_db) = if is_short { (15, 71.0) } else { (23, 79.0) };
        let beta = 0.1102 * (rejection_db - 8.7);
        let transition = (rejection_db - 8.0) / (14.36 * span as f64);
        // What lies just above half the rate may pass, as long as its alias is inaudible.
        let stop_band = (1.0 - HIGHEST_AUDIBLE_HZ / f64::from(sample_rate)).clamp(0.5, 0.6);
        let step = step_response(span, beta, stop_band - transition / 2.0);
        let step_at = |index: usize| step[index.saturating_sub(PHASES).min(step.len() - 1)];
        let tap = |phase: usize, tap: usize| {
            step_at((tap + 2) * PHASES - phase) - step_at((tap + 1) * PHASES - phase)
        };
        let slope = |phase, index| {
            (tap(phase + 1, index) - tap(phase, index)) / f64::from(1 << BETWEEN_BITS)
        };
        let phases = std::array::from_fn(|phase| PhaseTaps {
            taps: std::array::from_fn(|index| tap(phase, index) as f32),
            slopes: std::array::from_fn(|index| slope(phase, index) as f32),
            last_taps: std::array::from_fn(|index| tap(phase, 16 + index) as f32),
            last_slopes: std::array::from_fn(|index| slope(phase, 16 + index) as f32),
        });
        let batch = StepBatch { positions: [0; _], heights: [0.0; _], slope_weights: [0.0; _] };
        Self { is_short, phases: Box::new(phases), batch: Box::new(batch) }
    }

    /// Adds the steps between consecutive `edges`, scaled by `gain`.
    #[inline(always)]
    pub fn add_edges<S: Simd>(
        &mut self,
        simd: S,
        clock: SampleClock,
        edges: Edges,
        gain: f32,
        buffer: &mut [f32],
    ) {
        // `vectorize` makes this a function of its own, so that one copy of the loops serves every
        // caller.
        simd.vectorize(
            #[inline(always)]
            || {
                for (batch, times) in edges.times[1..edges.length].chunks(BATCH).enumerate() {
                    self.batch.prepare(clock, times, &edges.levels[batch * BATCH..], gain);
                    if self.is_short {
                        self.batch.add::<S, 16>(simd, times.len(), &self.phases, buffer);
                    } else {
                        self.batch.add::<S, 24>(simd, times.len(), &self.phases, buffer);
                    }
                }
            },
        );
    }
}

impl StepBatch {
    #[inline(always)]
    fn prepare(&mut self, clock: SampleClock, times: &[u32], levels: &[f32], gain: f32) {
        let steps = self.positions.iter_mut().zip(&mut self.heights).zip(&mut self.slope_weights);
        let edges = times.iter().zip(levels.iter().zip(&levels[1..]));
        for (((position, height), slope_weight), (&time, (before, after))) in steps.zip(edges) {
            *position = clock.position(time);
            *height = (after - before) * gain;
            *slope_weight = *height * (*position % (1 << BETWEEN_BITS)) as f32;
        }
    }

    #[inline(always)]
    fn add<S: Simd, const TAPS: usize>(
        &self,
        simd: S,
        count: usize,
        phases: &[PhaseTaps; PHASES],
        buffer: &mut [f32],
    ) {
        // Neighbouring steps overlap, and a load that overlaps a recent store stalls. Taking
        // turns between distant parts of the list gives each store time to finish.
        const PARTS: usize = 8;
        let part = count / PARTS;
        for offset in 0..part {
            for index in 0..PARTS {
                self.add_step::<S, TAPS>(simd, index * part + offset, phases, buffer);
            }
        }
        for step in PARTS * part..count {
            self.add_step::<S, TAPS>(simd, step, phases, buffer);
        }
    }

    #[inline(always)]
    fn add_step<S: Simd, const TAPS: usize>(
        &self,
        simd: S,
        step: usize,
        phases: &[PhaseTaps; PHASES],
        buffer: &mut [f32],
    ) {
        let position = self.positions[step % BATCH];
        let (height, slope_weight) = (self.heights[step % BATCH], self.slope_weights[step % BATCH]);
        let phase = &phases[(position >> BETWEEN_BITS) as usize % PHASES];
        let first = (position >> FRACTION_BITS) as usize;
        let (samples, last_samples) = buffer[first..first + TAPS].split_at_mut(16);
        let sum = f32x16::load_array_ref(simd, &phase.taps)
            .mul_add(height, f32x16::from_slice(simd, samples));
        f32x16::load_array_ref(simd, &phase.slopes).mul_add(slope_weight, sum).store_slice(samples);
        if TAPS > 16 {
            let sum = f32x8::load_array_ref(simd, &phase.last_taps)
                .mul_add(height, f32x8::from_slice(simd, last_samples));
            f32x8::load_array_ref(simd, &phase.last_slopes)
                .mul_add(slope_weight, sum)
                .store_slice(last_samples);
        }
    }
}

/// The integral of a windowed sinc, from 0 to 1, at every phase of `span` samples.
fn step_response(span: usize, beta: f64, cutoff: f64) -> Vec<f64> {
    let points = span * PHASES;
    let mut integral = 0.0;
    let mut response = vec![0.0];
    response.extend((0..points).map(|point| {
        let across = 2.0 * (point as f64 + 0.5) / points as f64 - 1.0;
        let angle = PI * cutoff * across * span as f64;
        integral += angle.sin() / angle * bessel_i0(beta * (1.0 - across * across).sqrt());
        integral
    }));
    response.iter().map(|value| value / integral).collect()
}

/// The Bessel function that shapes a Kaiser window, from its power series.
fn bessel_i0(x: f64) -> f64 {
    (1..24).rfold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
