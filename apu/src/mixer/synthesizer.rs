//! One mono output: from a block's edges to its samples.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16};

use super::amplifier::{clip_vrc7, compress_5b};
use super::dac::SumBuffers;
use super::differences::DifferenceBuffer;
use super::filter::{FDS_CORNER_HZ, Filter, FilterSection};
use super::kernel::{MOST_TAPS, StepKernel};
use super::levels::{DacPass, Weights};
use super::sample_clock::SampleClock;
use crate::channel::{MOST_CHANNELS, REST_LEVELS};
use crate::chip::Chip;
use crate::edges::EdgeBuffer;
use crate::opll::{BASS_DRUM_OUTPUT, OpllSamples, TIME_FRACTION_BITS};
use crate::recording::Recording;

/// What every output needs to know of a block.
pub(super) struct BlockInput<'a> {
    pub recording: &'a Recording,
    pub chips: &'a [Chip],
    pub is_analog: bool,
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
    /// The stages that only some kinds have: a low-pass, and a second high-pass.
    stages: [Option<FilterSection>; 2],
    /// Sums the differences, and is also the lowest high-pass.
    integrator: FilterSection,
}

impl Synthesizer {
    pub fn new(sample_rate: u32, kind: Filter, longest_block: usize) -> Self {
        let rate = f64::from(sample_rate);
        let low_pass = |corner_hz| Some(FilterSection::low_pass(corner_hz, rate));
        let filters = FilterChain {
            kind,
            fds: FilterSection::low_pass(FDS_CORNER_HZ, rate),
            stages: match kind {
                Filter::Nes => [low_pass(14_000.0), Some(FilterSection::high_pass(440.0, rate))],
                Filter::NesAv => [low_pass(17_000.0), None],
                Filter::Famicom | Filter::None => [None; 2],
            },
            integrator: match kind {
                Filter::Famicom => FilterSection::leaky_integrator(37.0, rate),
                Filter::Nes => FilterSection::leaky_integrator(90.0, rate),
                Filter::NesAv => FilterSection::leaky_integrator(24.0, rate),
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
        let FilterChain { fds, stages, integrator, .. } = &mut self.filters;
        for section in stages.iter_mut().flatten().chain([fds, integrator]) {
            section.state = 0.0;
        }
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
                    let dac = |input| curve.output(input);
                    let edges =
                        buffers.convert(simd, dac, &waveforms[group.clone()], &gains[group]);
                    self.main.add(simd, block.kernel, block.clock, edges, 1.0);
                    // The triangle rests at 15. Counting from there avoids a thump at power-on.
                    self.main.offset(-curve.output(rest));
                }
            }
            Chip::Sunsoft5b if block.is_analog => {
                let edges = buffers.convert(simd, amplified(compress_5b, gains), waveforms, gains);
                self.main.add(simd, block.kernel, block.clock, edges, 1.0);
            }
            Chip::Vrc7 => {
                let length = sum_channels(simd, &block.recording.opll, gains, &mut buffers.sum);
                if block.is_analog {
                    let amplifier = amplified(clip_vrc7, gains);
                    buffers.sum.room(0, length).1.iter_mut().for_each(|sum| *sum = amplifier(*sum));
                }
                let edges = buffers.sum.first(length);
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
        for section in self.filters.stages.iter_mut().flatten() {
            section.apply(simd, samples, scratch);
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

/// Returns `curve` for a sum that already has the channels' `gains`. The amplifier comes before the
/// gains, so the sum is scaled back by that of the loudest tone channel.
fn amplified(curve: fn(f32) -> f32, gains: &[f32]) -> impl Fn(f32) -> f32 {
    let louder = |a: f32, b: f32| if b.abs() > a.abs() { b } else { a };
    let (tones, drums) = gains.split_at(BASS_DRUM_OUTPUT);
    let loudest = |gains: &[f32]| gains.iter().copied().fold(0.0, louder);
    let gain = if loudest(tones) == 0.0 { loudest(drums) } else { loudest(tones) };
    move |sum| gain * curve(sum / gain)
}

/// Sums the OPLL's channels, so that each of its samples is one step. Returns the number of steps.
#[inline(always)]
fn sum_channels<S: Simd>(
    simd: S,
    samples: &OpllSamples,
    gains: &[f32; MOST_CHANNELS],
    sum: &mut EdgeBuffer,
) -> usize {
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
    samples.rows().len()
}
