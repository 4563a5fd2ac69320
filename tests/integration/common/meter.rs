//! Measures sound.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

/// The samples between two times, in seconds.
pub fn span(samples: &[f32], rate: u32, from: f64, to: f64) -> &[f32] {
    let index = |seconds: f64| (seconds * f64::from(rate)).round() as usize;
    &samples[index(from)..index(to)]
}

/// The largest of `values`. A NaN fails the test, where `max` would pass over it.
#[track_caller]
pub fn largest<T: PartialOrd + Copy>(values: impl IntoIterator<Item = T>) -> T {
    let values = values.into_iter().inspect(|value| assert!(value.eq(value), "not a number"));
    values.reduce(|a, b| if b > a { b } else { a }).expect("no values")
}

pub fn peak(samples: &[f32]) -> f32 {
    largest(samples.iter().map(|sample| sample.abs()).chain([0.0]))
}

/// The largest difference between neighbouring samples.
pub fn steepest_step(samples: &[f32]) -> f32 {
    largest(samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
}

/// The RMS level about the mean.
pub fn rms(samples: &[f32]) -> f64 {
    let energy: f64 = centred(samples).map(|sample| sample * sample).sum();
    (energy / samples.len() as f64).sqrt()
}

pub fn decibels(amplitude_ratio: f64) -> f64 {
    20.0 * amplitude_ratio.log10()
}

/// The frequency of the strongest partial, in Hz; good to 0.01% given ten periods.
pub fn pitch(samples: &[f32], rate: u32) -> f64 {
    assert!(rms(samples) > 1e-5, "silence has no pitch");
    let size = (samples.len() * 4).next_power_of_two();
    let mut input: Vec<f64> = windowed(samples).collect();
    input.resize(size, 0.0);
    let transform = RealFftPlanner::new().plan_fft_forward(size);
    let mut spectrum = transform.make_output_vec();
    transform.process(&mut input, &mut spectrum).unwrap();

    let power = |bin: usize| spectrum[bin].norm_sqr();
    let bin = (1..size / 2).max_by(|&a, &b| power(a).total_cmp(&power(b))).unwrap();
    // The top of the parabola through the peak and its neighbours.
    let [left, middle, right] = [bin - 1, bin, bin + 1].map(|bin| power(bin).ln());
    let offset = (left - right) / (2.0 * (left - 2.0 * middle + right));
    (bin as f64 + offset) * f64::from(rate) / size as f64
}

/// The amplitude of the sine wave at one frequency.
pub fn amplitude_at(samples: &[f32], rate: u32, hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, sample) in windowed(samples).enumerate() {
        let (sine, cosine) = (TAU * hz * index as f64 / f64::from(rate)).sin_cos();
        real += sample * cosine;
        imaginary += sample * sine;
    }
    2.0 * real.hypot(imaginary) / samples.len() as f64
}

/// Asserts that the pitch is within 0.1% of `hz`.
#[track_caller]
pub fn assert_pitch(samples: &[f32], rate: u32, hz: f64) {
    assert_near(pitch(samples, rate), hz, hz / 1000.0);
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    let near = (actual - expected).abs() <= tolerance;
    assert!(near, "{actual} is not within {tolerance} of {expected}");
}

fn centred(samples: &[f32]) -> impl Iterator<Item = f64> {
    let mean = samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64;
    samples.iter().map(move |&sample| f64::from(sample) - mean)
}

/// A Blackman-Harris window with a mean of 1; its side lobes are 92 dB down.
fn windowed(samples: &[f32]) -> impl Iterator<Item = f64> {
    centred(samples).enumerate().map(|(index, sample)| {
        let cosine = |harmonic: f64| (harmonic * TAU * index as f64 / samples.len() as f64).cos();
        let window =
            0.35875 - 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) - 0.01168 * cosine(3.0);
        sample * window / 0.35875
    })
}
