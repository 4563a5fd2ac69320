//! One mono output: from a block's edges to its samples.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16};

use super::dac::SumBuffers;
use super::differences::DifferenceBuffer;
use super::filter::{FDS_CORNER_HZ, Filter, FilterSection};
use super::kernel::{MOST_TAPS, StepKernel};
use super::levels::{DacPass, Weights};
use super::sample_clock::SampleClock;
use crate::channel::{MOST_CHANNELS, REST_LEVELS};
use crate::chip::Chip;
use crate::edges::{EdgeBuffer, Edges};
use crate::opll::{OpllSamples, TIME_FRACTION_BITS};
use crate::recording::Recording;

/// What every output needs to know of a block.
pub(super) struct BlockInput<'a> {
    pub recording: &'a Recording,
    pub chips: &'a [Chip],
    pub kernel: &'a mut StepKernel,
    pub clock: SampleClock,
}

/// The buffers and filters of one output. Filtering turns `main` into the samples, in place.
#[derive(Debug, Clone)]
pub(super) struct Synthesizer {
    main: DifferenceBuffer,
    /// The FDS alone has a low-pass of its own.
    fds: DifferenceBuffer,
    filters: FilterChain,
    /// The samples in the last block.
    length: usize,
}

#[derive(Debug, Clone, Copy)]
struct FilterChain {
    kind: Filter,
    fds: FilterSection,
    /// The stages that only [`Filter::Nes`] has.
    nes: [FilterSection; 2],
    /// Sums the differences, and is also the lowest high-pass.
    integrator: FilterSection,
}

impl Synthesizer {
    pub fn new(sample_rate: u32, kind: Filter, longest_block: usize) -> Self {
        let rate = f64::from(sample_rate);
        let filters = FilterChain {
            kind,
            fds: FilterSection::low_pass(FDS_CORNER_HZ, rate),
            nes: [FilterSection::low_pass(14_000.0, rate), FilterSection::high_pass(440.0, rate)],
            integrator: match kind {
                Filter::Famicom => FilterSection::leaky_integrator(37.0, rate),
                Filter::Nes => FilterSection::leaky_integrator(90.0, rate),
                Filter::None => FilterSection::integrator(),
            },
        };
        Self {
            main: DifferenceBuffer::new(longest_block),
            fds: DifferenceBuffer::new(longest_block),
            filters,
            length: 0,
        }
    }

    pub fn reset(&mut self) {
        self.main.reset();
        self.fds.reset();
        let FilterChain { fds, nes: [first, second], integrator, .. } = &mut self.filters;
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
        &self.main.values[..self.length]
    }

    /// Cross-fades the start of the block from the samples of `old` to its own.
    pub fn fade_in_from(&mut self, old: &Self) {
        // A third of the longest block, or 6 ms: quick, but too slow to click.
        let length = self.length.min((self.main.values.len() - MOST_TAPS) / 3);
        let step = 1.0 / length as f32;
        for (index, (new, old)) in
            self.main.values.iter_mut().zip(&old.samples()[..length]).enumerate()
        {
            *new = old + (*new - old) * step * index as f32;
        }
    }

    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        block: &mut BlockInput,
        weights: &Weights,
        buffers: &mut SumBuffers,
    ) {
        let has_fds =
            block.chips.contains(&Chip::Fds) && self.fds.is_needed(weights.of(Chip::Fds)[0]);
        self.main.begin(self.length);
        if has_fds {
            self.fds.begin(self.length);
        }
        self.length = block.clock.length;

        for &chip in block.chips {
            self.add_chip(simd, block, chip, weights, buffers);
        }
        self.main.end(simd, block.kernel, block.clock);
        let scratch = buffers.sum.room(0, self.length + 16).1;
        if has_fds {
            self.fds.end(simd, block.kernel, block.clock);
            let fds = &mut self.fds.values[..self.length];
            self.filters.fds.apply(simd, fds, scratch);
            self.main.values.iter_mut().zip(fds).for_each(|(sample, fds)| *sample += *fds);
        }
        self.apply_output_stage(simd, scratch);
    }

    #[inline(always)]
    fn add_chip<S: Simd>(
        &mut self,
        simd: S,
        block: &mut BlockInput,
        chip: Chip,
        weights: &Weights,
        buffers: &mut SumBuffers,
    ) {
        let (waveforms, gains) = (block.recording.waveforms(chip), weights.of(chip));
        match chip {
            _ if gains.iter().all(|&gain| gain == 0.0) => {}
            Chip::Apu | Chip::Vt02 => {
                let rests = if chip == Chip::Apu { block.recording.apu_rest } else { REST_LEVELS };
                for DacPass { curve, channels: group, weights: gains } in weights.dac_passes(chip) {
                    let rest = group.clone().map(|index| rests[index] * gains[index]).sum();
                    let edges =
                        buffers.convert(simd, curve, &waveforms[group.clone()], &gains[group]);
                    self.main.add(simd, block.kernel, block.clock, edges, 1.0);
                    // The triangle rests at 15. Counting from there avoids a thump at power-on.
                    self.main.offset(-curve.output(rest));
                }
            }
            Chip::Vrc7 => {
                let edges = sum_channels(simd, &block.recording.opll, gains, &mut buffers.sum);
                let clock = block.clock.finer(TIME_FRACTION_BITS);
                self.main.add(simd, block.kernel, clock, edges, 1.0);
            }
            _ => {
                let differences = if chip == Chip::Fds { &mut self.fds } else { &mut self.main };
                for (waveform, &gain) in
                    waveforms.iter().zip(gains).filter(|&(_, &gain)| gain != 0.0)
                {
                    differences.add(simd, block.kernel, block.clock, waveform.edges(), gain);
                }
            }
        }
    }

    #[inline(always)]
    fn apply_output_stage<S: Simd>(&mut self, simd: S, scratch: &mut [f32]) {
        let samples = &mut self.main.values[..self.length];
        if self.filters.kind == Filter::Nes {
            for section in &mut self.filters.nes {
                section.apply(simd, samples, scratch);
            }
        }
        self.filters.integrator.apply(simd, samples, scratch);
        if self.filters.kind == Filter::None {
            // With no leak rounding errors would add up, so the sum restarts from known levels.
            self.filters.integrator.state = self.main.settled_level(self.length)
                + self.fds.settled_level(self.length)
                - self.filters.fds.pending_output();
        }
    }
}

/// Sums the OPLL's channels, so that each of its samples is one step.
#[inline(always)]
fn sum_channels<'a, S: Simd>(
    simd: S,
    samples: &OpllSamples,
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
