//! One mono output: from a block's edges to its samples.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16};

use super::dac::Scratch;
use super::filter::{FDS_CORNER_HZ, Filter, Section};
use super::grid::Grid;
use super::kernel::{Kernel, MOST_TAPS};
use super::levels::Weights;
use crate::apu::REST_LEVELS;
use crate::channel::MOST_CHANNELS;
use crate::edges::{EdgeBuffer, Edges};
use crate::opll::{Samples, TIME_FRACTION_BITS};
use crate::recording::Recording;
use crate::setup::Chip;

/// What every lane needs to know of a block.
pub(super) struct Block<'a> {
    pub recording: &'a Recording,
    pub chips: &'a [Chip],
    pub kernel: &'a mut Kernel,
    pub grid: Grid,
}

#[derive(Debug, Clone)]
pub(super) struct Lane {
    main: Bus,
    /// The FDS alone has a low-pass of its own.
    fds: Bus,
    filters: Filters,
    length: usize,
}

#[derive(Debug, Clone, Copy)]
struct Filters {
    kind: Filter,
    fds: Section,
    nes: [Section; 2],
    integrator: Section,
}

impl Lane {
    pub fn new(sample_rate: u32, kind: Filter, longest_block: usize) -> Self {
        let rate = f64::from(sample_rate);
        let filters = Filters {
            kind,
            fds: Section::low_pass(FDS_CORNER_HZ, rate),
            nes: [Section::low_pass(14_000.0, rate), Section::high_pass(440.0, rate)],
            integrator: match kind {
                Filter::Famicom => Section::leaky_integrator(37.0, rate),
                Filter::Nes => Section::leaky_integrator(90.0, rate),
                Filter::None => Section::integrator(),
            },
        };
        Self { main: Bus::new(longest_block), fds: Bus::new(longest_block), filters, length: 0 }
    }

    pub fn reset(&mut self) {
        self.main.reset();
        self.fds.reset();
        let Filters { fds, nes: [first, second], integrator, .. } = &mut self.filters;
        [fds.state, first.state, second.state, integrator.state] = [0.0; 4];
        self.length = 0;
    }

    /// Like `clone_from`, but sure not to allocate.
    pub fn copy_state_from(&mut self, other: &Self) {
        self.main.copy_from(&other.main);
        self.fds.copy_from(&other.fds);
        (self.filters, self.length) = (other.filters, other.length);
    }

    pub fn samples(&self) -> &[f32] {
        &self.main.buffer[..self.length]
    }

    pub fn fade_in_from(&mut self, old: &Self) {
        // A third of a block, or 6 ms: quick, but too slow to click.
        let length = self.length / 3;
        let step = 1.0 / length as f32;
        for (index, (new, old)) in
            self.main.buffer.iter_mut().zip(&old.samples()[..length]).enumerate()
        {
            *new = old + (*new - old) * step * index as f32;
        }
    }

    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        block: &mut Block,
        weights: &Weights,
        scratch: &mut Scratch,
    ) {
        let has_fds =
            block.chips.contains(&Chip::Fds) && self.fds.is_needed(weights.of(Chip::Fds)[0]);
        self.main.begin(self.length);
        if has_fds {
            self.fds.begin(self.length);
        }
        self.length = block.grid.length;

        for &chip in block.chips {
            self.add_chip(simd, block, chip, weights, scratch);
        }
        self.main.end(simd, block);
        if has_fds {
            self.fds.end(simd, block);
            let fds = &mut self.fds.buffer[..self.length];
            self.filters.fds.apply(simd, fds);
            self.main.buffer.iter_mut().zip(fds).for_each(|(sample, fds)| *sample += *fds);
        }
        self.apply_output_stage(simd);
    }

    #[inline(always)]
    fn add_chip<S: Simd>(
        &mut self,
        simd: S,
        block: &mut Block,
        chip: Chip,
        weights: &Weights,
        scratch: &mut Scratch,
    ) {
        let (traces, gains) = (block.recording.traces(chip), weights.of(chip));
        match chip {
            _ if gains.iter().all(|&gain| gain == 0.0) => {}
            Chip::Apu | Chip::Vt02 => {
                for (curve, group) in weights.curves().into_iter().zip([0..2, 2..5]) {
                    let rest = group.clone().map(|index| REST_LEVELS[index] * gains[index]).sum();
                    let edges = scratch.convert(simd, curve, &traces[group.clone()], &gains[group]);
                    self.main.add(simd, block, block.grid, edges, 1.0);
                    self.main.offset(-curve.output(rest));
                }
            }
            Chip::Vrc7 => {
                let edges = sum_channels(simd, &block.recording.opll, gains, &mut scratch.sum);
                let grid = block.grid.finer(TIME_FRACTION_BITS);
                self.main.add(simd, block, grid, edges, 1.0);
            }
            _ => {
                let bus = if chip == Chip::Fds { &mut self.fds } else { &mut self.main };
                for (trace, &gain) in traces.iter().zip(gains).filter(|&(_, &gain)| gain != 0.0) {
                    bus.add(simd, block, block.grid, trace.edges(), gain);
                }
            }
        }
    }

    #[inline(always)]
    fn apply_output_stage<S: Simd>(&mut self, simd: S) {
        let samples = &mut self.main.buffer[..self.length];
        if self.filters.kind == Filter::Nes {
            for section in &mut self.filters.nes {
                section.apply(simd, samples);
            }
        }
        self.filters.integrator.apply(simd, samples);
        if self.filters.kind == Filter::None {
            // With no leak rounding errors would add up, so the sum restarts from known levels.
            self.filters.integrator.state = self.main.settled_level(self.length)
                + self.fds.settled_level(self.length)
                - self.filters.fds.backlog();
        }
    }
}

/// Sums the OPLL's channels, so that each of its samples is one step.
#[inline(always)]
fn sum_channels<'a, S: Simd>(
    simd: S,
    samples: &Samples,
    gains: &[f32; MOST_CHANNELS],
    sum: &'a mut EdgeBuffer,
) -> Edges<'a> {
    let (low_gains, high_gains) =
        (f32x8::from_slice(simd, &gains[..8]), f32x8::from_slice(simd, &gains[8..]));
    let (times, sums) = sum.room(0, samples.rows().len());
    for (row, (time, sum)) in samples.rows().iter().zip(times.iter_mut().zip(sums)) {
        // The DAC is sign and magnitude, and its minus zero lies a step below its plus zero.
        let values = i16x16::load_array_ref(simd, &row.values);
        let (low, high) = (values + (values >> 15)).widen();
        let levels =
            low.to_float::<f32x8<S>>().mul_add(low_gains, high.to_float::<f32x8<S>>() * high_gains);
        (*time, *sum) = (row.time, levels.reduce_sum());
    }
    sum.first(samples.rows().len())
}

/// A buffer of differences: a block's own samples, then the ends of its last steps.
#[derive(Debug, Clone)]
struct Bus {
    buffer: Vec<f32>,
    /// The sum of the sources' levels at the end of the last block, and at both ends of this one.
    previous_level: f32,
    start_level: f32,
    end_level: f32,
    used: bool,
}

impl Bus {
    fn new(longest_block: usize) -> Self {
        let buffer = vec![0.0; longest_block + MOST_TAPS];
        Self { buffer, previous_level: 0.0, start_level: 0.0, end_level: 0.0, used: false }
    }

    fn reset(&mut self) {
        self.buffer.fill(0.0);
        self.end_level = 0.0;
    }

    fn copy_from(&mut self, other: &Self) {
        self.buffer.copy_from_slice(&other.buffer);
        (self.end_level, self.used) = (other.end_level, other.used);
    }

    /// A bus that has never had a source can be left alone.
    fn is_needed(&mut self, gain: f32) -> bool {
        self.used |= gain != 0.0;
        self.used
    }

    #[inline(always)]
    fn begin(&mut self, last_length: usize) {
        self.buffer.copy_within(last_length..last_length + MOST_TAPS, 0);
        self.buffer[MOST_TAPS..].fill(0.0);
        (self.previous_level, self.start_level, self.end_level) = (self.end_level, 0.0, 0.0);
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, block: &mut Block, grid: Grid, edges: Edges, gain: f32) {
        self.start_level += edges.first_level() * gain;
        self.end_level += edges.last_level() * gain;
        block.kernel.add_edges(simd, grid, edges, gain, &mut self.buffer);
    }

    #[inline(always)]
    fn offset(&mut self, level: f32) {
        self.start_level += level;
        self.end_level += level;
    }

    /// After a seek or a change of weights, the block does not begin where the last one ended.
    #[inline(always)]
    fn end<S: Simd>(&mut self, simd: S, block: &mut Block) {
        let jump = self.start_level - self.previous_level;
        if jump != 0.0 {
            let edges = Edges { times: &[0, 0], levels: &[0.0, jump] };
            block.kernel.add_edges(simd, block.grid, edges, 1.0, &mut self.buffer);
        }
    }

    /// The level at the block's last sample.
    fn settled_level(&self, length: usize) -> f32 {
        self.end_level - self.buffer[length..][..MOST_TAPS].iter().sum::<f32>()
    }
}
