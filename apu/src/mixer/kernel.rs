//! Band-limited steps: the shape of one, where it falls, and adding it to a buffer.

use std::f64::consts::PI;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use crate::time::{Cycle, Region};
use crate::trace::Edge;

/// Samples that one step touches.
pub(super) const TAPS: usize = 24;
const VECTORS: usize = TAPS / 8;
/// Stored positions between two samples. Interpolating between them keeps errors under -90 dB.
const PHASE_BITS: u32 = 6;
const PHASES: usize = 1 << PHASE_BITS;
/// Of a position in samples.
const FRACTION_BITS: u32 = 48;

/// A Kaiser window for about 80 dB, and the width of its transition band at this length,
/// as a share of the sample rate.
const KAISER_BETA: f64 = 7.8;
const TRANSITION: f64 = 0.218;
const HIGHEST_AUDIBLE_HZ: f64 = 20_000.0;

/// The position of a moment in the output: whole samples, and a fraction.
pub(super) fn position(region: Region, sample_rate: u32, cycle: Cycle) -> (u64, u64) {
    let (cycles, seconds) = region.clock();
    let (cycles, ticks) = (u128::from(cycles), u128::from(cycle) * u128::from(seconds));
    let samples = ticks * u128::from(sample_rate);
    (
        (samples / cycles) as u64,
        (((samples % cycles) << FRACTION_BITS) / cycles) as u64,
    )
}

/// Maps the times of one block to positions in its samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    origin: u64,
    per_cycle: u64,
    /// The samples that the block completes.
    pub length: usize,
}

impl Grid {
    pub fn new(region: Region, sample_rate: u32, start: Cycle, end: Cycle) -> Self {
        let (first, origin) = position(region, sample_rate, start);
        Self {
            origin,
            per_cycle: position(region, sample_rate, 1).1,
            length: (position(region, sample_rate, end).0 - first) as usize,
        }
    }

    /// For times that have `bits` of fraction.
    pub fn finer(self, bits: u32) -> Self {
        Self {
            per_cycle: self.per_cycle >> bits,
            ..self
        }
    }
}

/// What a step at one phase adds to each sample, and how that changes up to the next phase.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Phase {
    taps: [[f32; 8]; VECTORS],
    slopes: [[f32; 8]; VECTORS],
}

#[derive(Debug)]
pub(super) struct Kernel {
    phases: Box<[Phase; PHASES]>,
}

impl Kernel {
    pub fn new(sample_rate: u32) -> Self {
        // What lies just above half the rate may pass, as long as its alias is inaudible.
        let stop_band = (1.0 - HIGHEST_AUDIBLE_HZ / f64::from(sample_rate)).clamp(0.5, 0.56);
        let step = step_response(stop_band - TRANSITION / 2.0);
        let step_at = |index: usize| step[index.saturating_sub(PHASES).min(step.len() - 1)];
        let tap = |phase: usize, tap: usize| {
            step_at((tap + 2) * PHASES - phase) - step_at((tap + 1) * PHASES - phase)
        };
        let row = |value: &dyn Fn(usize) -> f64| {
            std::array::from_fn(|vector| {
                std::array::from_fn(|lane| value(8 * vector + lane) as f32)
            })
        };
        let phases = std::array::from_fn(|phase| Phase {
            taps: row(&|index| tap(phase, index)),
            slopes: row(&|index| tap(phase + 1, index) - tap(phase, index)),
        });
        Self {
            phases: Box::new(phases),
        }
    }

    /// Adds the steps between consecutive `edges`, scaled by `gain`.
    #[inline(always)]
    pub fn add_edges<S: Simd>(
        &self,
        simd: S,
        grid: Grid,
        edges: &[Edge],
        gain: f32,
        buffer: &mut [f32],
    ) {
        // Neighbouring steps overlap, and a load that overlaps a recent store stalls. Taking
        // turns between distant parts of the list gives each store time to finish.
        const PARTS: usize = 8;
        let part = (edges.len() - 1) / PARTS;
        for offset in 0..part {
            for index in 0..PARTS {
                self.add_edge(simd, grid, &edges[index * part + offset..], gain, buffer);
            }
        }
        for pair in edges[PARTS * part..].windows(2) {
            self.add_edge(simd, grid, pair, gain, buffer);
        }
    }

    #[inline(always)]
    fn add_edge<S: Simd>(&self, simd: S, grid: Grid, pair: &[Edge], gain: f32, buffer: &mut [f32]) {
        let height = (pair[1].level - pair[0].level) * gain;
        self.add_step(simd, grid, pair[1].time, height, buffer);
    }

    #[inline(always)]
    pub fn add_step<S: Simd>(
        &self,
        simd: S,
        grid: Grid,
        time: u32,
        height: f32,
        buffer: &mut [f32],
    ) {
        const BETWEEN_BITS: u32 = 16;
        let position = grid.origin + u64::from(time) * grid.per_cycle;
        let phase = &self.phases[(position >> (FRACTION_BITS - PHASE_BITS)) as usize % PHASES];
        let between = (position >> (FRACTION_BITS - PHASE_BITS - BETWEEN_BITS)) as u16;
        let between = f32x8::splat(simd, f32::from(between) / (1 << BETWEEN_BITS) as f32);
        let height = f32x8::splat(simd, height);
        let samples = buffer[(position >> FRACTION_BITS) as usize..][..TAPS]
            .as_chunks_mut::<8>()
            .0;
        for (vector, samples) in samples.iter_mut().enumerate() {
            let taps = f32x8::load_array_ref(simd, &phase.slopes[vector])
                .mul_add(between, f32x8::load_array_ref(simd, &phase.taps[vector]));
            taps.mul_add(height, f32x8::load_array_ref(simd, samples))
                .store_array(samples);
        }
    }
}

/// The integral of a windowed sinc, from 0 to 1, at every phase of `TAPS - 1` samples.
fn step_response(cutoff: f64) -> Vec<f64> {
    let points = (TAPS - 1) * PHASES;
    let mut integral = 0.0;
    let mut response = vec![0.0];
    response.extend((0..points).map(|point| {
        let across = 2.0 * (point as f64 + 0.5) / points as f64 - 1.0;
        let angle = PI * cutoff * across * (TAPS - 1) as f64;
        integral += angle.sin() / angle * bessel_i0(KAISER_BETA * (1.0 - across * across).sqrt());
        integral
    }));
    response.iter().map(|value| value / integral).collect()
}

fn bessel_i0(x: f64) -> f64 {
    (1..24).rfold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
