//! The weighting filter, and the power of what comes out of it.
//!
//! A recursive filter must wait for each sample before it can begin the next, and run that way, as
//! the `ebur128` crate does, it costs more than the emulation. But this filter forgets its past
//! within 25 ms, and only the power of each step of 100 ms is wanted. So eight steps are filtered side
//! by side, in the lanes of a vector, each after a run-up through the end of the step before.

use std::array;
use std::f64::consts::PI;

use super::Loudness;
use crate::Sample;

const STEPS_PER_SECOND: u32 = 10;
const STEPS_PER_BLOCK: usize = 4;
const LANES: usize = 8;

/// Measures the [`Loudness`] of a run of samples by EBU R 128. The result does not depend on how the
/// run is cut up.
///
/// ```
/// # use famiplay::{Album, LoudnessMeter, Options, Renderer};
/// # let album = Album::open("roms/demo.nsfe")?;
/// let mut second = vec![0_i16; 48_000];
/// Renderer::new(&album, &album.tracks()[0], &Options::default())?.render(&mut second);
/// let mut meter = LoudnessMeter::new(48_000, false);
/// meter.add(&second);
/// assert!(meter.finish().gain_db().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LoudnessMeter {
    weighting: Weighting,
    /// The frames in a step, and in the run-up to one.
    step: usize,
    run_up: usize,
    /// For each channel, a run-up and then the samples that wait for the lanes to fill.
    pending: Vec<Vec<f32>>,
    /// The energies of the last steps, which begin a block that is not yet whole.
    open_steps: Vec<f32>,
    loudness: Loudness,
}

impl LoudnessMeter {
    /// A meter for frames of one sample, or with `stereo` of two.
    ///
    /// # Panics
    ///
    /// If `sample_rate` is under 8,000 Hz, the least that a [`Renderer`](crate::Renderer) takes.
    pub fn new(sample_rate: u32, stereo: bool) -> Self {
        assert!(sample_rate >= 8000, "loudness cannot be measured at {sample_rate} Hz");
        let step = (sample_rate / STEPS_PER_SECOND) as usize;
        let run_up = step / 4;
        Self {
            weighting: Weighting::new(sample_rate.into()),
            step,
            run_up,
            pending: vec![vec![0.0; run_up]; 1 + usize::from(stereo)],
            open_steps: Vec::new(),
            loudness: Loudness::default(),
        }
    }

    /// Takes the next whole frames, interleaved.
    pub fn add<S: Sample>(&mut self, samples: &[S]) {
        self.add_scaled(samples, 1.0);
    }

    pub(super) fn add_scaled<S: Sample>(&mut self, samples: &[S], gain: f32) {
        let level = |sample: S| sample.level() * gain;
        if let [left, right] = &mut self.pending[..] {
            let (frames, _) = samples.as_chunks::<2>();
            left.extend(frames.iter().map(|frame| level(frame[0])));
            right.extend(frames.iter().map(|frame| level(frame[1])));
        } else {
            self.pending[0].extend(samples.iter().map(|&sample| level(sample)));
        }
        while self.pending[0].len() >= self.run_up + LANES * self.step {
            self.measure(LANES);
        }
    }

    /// Ends the run. A last step of less than 100 ms counts only towards the peak.
    pub fn finish(mut self) -> Loudness {
        let whole_steps = (self.pending[0].len() - self.run_up) / self.step;
        for channel in &mut self.pending {
            channel.resize(self.run_up + LANES * self.step, 0.0);
        }
        self.measure(whole_steps);
        self.loudness
    }

    /// Filters a step in every lane, and counts the first `steps` of them.
    fn measure(&mut self, steps: usize) {
        let mut energies = [0.0; LANES];
        for channel in &mut self.pending {
            let lanes = array::from_fn(|lane| &channel[lane * self.step..]);
            let own = self.weighting.energies(lanes, self.run_up, self.step);
            energies = array::from_fn(|lane| energies[lane] + own[lane]);
            let peak = peak(&channel[self.run_up..][..LANES * self.step]);
            self.loudness.peak = self.loudness.peak.max(peak);
            channel.drain(..LANES * self.step);
        }
        for &energy in &energies[..steps] {
            self.open_steps.push(energy);
            if self.open_steps.len() == STEPS_PER_BLOCK {
                let energy = f64::from(self.open_steps.iter().sum::<f32>());
                self.loudness.add_block(energy / (STEPS_PER_BLOCK * self.step) as f64);
                self.open_steps.remove(0);
            }
        }
    }
}

/// The largest magnitude among `levels`, whose count is a multiple of `LANES`.
fn peak(levels: &[f32]) -> f32 {
    let mut peaks = [0.0_f32; LANES];
    for levels in levels.as_chunks::<LANES>().0 {
        for (peak, level) in peaks.iter_mut().zip(levels) {
            // Unlike `max`, which minds NaN, this is one instruction.
            *peak = if *peak > level.abs() { *peak } else { level.abs() };
        }
    }
    peaks.into_iter().fold(0.0, f32::max)
}

/// BS.1770's K-weighting: two high-passes at 38 Hz, then a shelf that lifts the treble by 4 dB.
#[derive(Debug)]
struct Weighting {
    high_pass_pole: f32,
    shelf_feedforward: [f32; 3],
    shelf_feedback: [f32; 2],
}

impl Weighting {
    /// The standard lists coefficients for 48 kHz only. These are the analogue filters behind
    /// them, taken to any rate by the bilinear transform.
    fn new(sample_rate: f64) -> Self {
        const HIGH_PASS_HZ: f64 = 38.135;
        const SHELF_HZ: f64 = 1681.974;
        const SHELF_Q: f64 = 0.707_175;
        const SHELF_GAIN: f64 = 1.584_865;

        let warp = |hertz: f64| (PI * hertz / sample_rate).tan();
        let (corner, k) = (warp(HIGH_PASS_HZ), warp(SHELF_HZ));
        let polynomial = |gain: f64| {
            let middle = gain.sqrt() * k / SHELF_Q;
            [gain + middle + k * k, 2.0 * (k * k - gain), gain - middle + k * k]
        };
        let [scale, feedback @ ..] = polynomial(1.0);
        Self {
            high_pass_pole: ((1.0 - corner) / (1.0 + corner)) as f32,
            shelf_feedforward: polynomial(SHELF_GAIN).map(|term| (term / scale) as f32),
            shelf_feedback: feedback.map(|term| (term / scale) as f32),
        }
    }

    /// For each lane, the sum of the squares of the `step` outputs that follow the run-up.
    fn energies(&self, lanes: [&[f32]; LANES], run_up: usize, step: usize) -> [f32; LANES] {
        let (pole, [b0, b1, b2], [a1, a2]) =
            (self.high_pass_pole, self.shelf_feedforward, self.shelf_feedback);
        // Starting from the first sample, not from zero, keeps DC from looking like an edge.
        let mut last_input = lanes.map(|lane| lane[0]);
        let [mut first_pass, mut second_pass, mut delay1, mut delay2, mut energies] =
            [[0.0_f32; LANES]; 5];
        for (start, length) in [(0, run_up), (run_up, step)] {
            let lanes = lanes.map(|lane| &lane[start..][..length]);
            energies = [0.0; LANES];
            for frame in 0..length {
                let input = lanes.map(|lane| lane[frame]);
                for lane in 0..LANES {
                    let once = input[lane] - last_input[lane] + pole * first_pass[lane];
                    let twice = once - first_pass[lane] + pole * second_pass[lane];
                    (first_pass[lane], second_pass[lane]) = (once, twice);
                    let output = b0 * twice + delay1[lane];
                    delay1[lane] = b1 * twice + delay2[lane] - a1 * output;
                    delay2[lane] = b2 * twice - a2 * output;
                    energies[lane] += output * output;
                }
                last_input = input;
            }
        }
        energies
    }
}
