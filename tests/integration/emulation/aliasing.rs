//! The quality of the band-limited synthesis.

use std::f64::consts::PI;

use famiplay::Filter;

use super::{lasting, render};
use crate::common::{Tune, amplitude_at, assert_near, decibels, largest, pulse_hz};

const WINDOW: usize = 1 << 15;

fn square(period: u16, rate: u32, filter: Filter) -> Vec<f32> {
    let mut options = lasting(1.0);
    (options.sample_rate, options.filter) = (rate, filter);
    let samples = render(&Tune::tone(period).album(), &options);
    samples[samples.len() - WINDOW..].to_vec()
}

/// Through a window whose own side lobes are far below what is measured.
fn spectrum(samples: &[f32]) -> Vec<f64> {
    let window = |n: usize| (PI * n as f64 / WINDOW as f64).sin().powi(8);
    let mut input: Vec<_> =
        samples.iter().enumerate().map(|(n, &s)| f64::from(s) * window(n)).collect();
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(WINDOW);
    let mut bins = fft.make_output_vec();
    fft.process(&mut input, &mut bins).unwrap();
    bins.iter().map(|bin| bin.norm()).collect()
}

#[test]
fn no_alias_comes_within_80_db_of_a_high_square() {
    for rate in [44_100, 48_000] {
        let mut worst = f64::MIN;
        for period in 8..=60 {
            let bins = spectrum(&square(period, rate, Filter::Famicom));
            let bin_of = |hz: f64| hz * WINDOW as f64 / f64::from(rate);
            let spacing = bin_of(pulse_hz(period));
            let is_stray =
                |&bin: &usize| (bin as f64 - (bin as f64 / spacing).round() * spacing).abs() > 8.0;
            let stray =
                largest((0..bin_of(20_000.0) as usize).filter(is_stray).map(|bin| bins[bin]));
            worst = largest([worst, decibels(stray / bins[spacing.round() as usize])]);
        }
        println!("{rate} Hz: the worst alias is at {worst:.1} dB");
        assert!(worst < -80.0);
    }
}

/// The gain at a harmonic of a square, against the ideal 1/n.
fn gain_db(samples: &[f32], rate: u32, fundamental: f64, harmonic: u16) -> f64 {
    let level = |n: u16| amplitude_at(samples, rate, fundamental * f64::from(n)) * f64::from(n);
    decibels(level(harmonic) / level(1))
}

#[test]
fn unfiltered_response_is_flat_to_16_khz() {
    for rate in [44_100, 48_000] {
        let samples = square(253, rate, Filter::None);
        let deviation = |harmonic| gain_db(&samples, rate, pulse_hz(253), harmonic).abs();
        let worst = largest((1..=37).step_by(2).map(deviation));
        println!("{rate} Hz: flat within {worst:.2} dB");
        assert!(worst < 0.5);
    }
}

#[test]
fn output_stages_have_the_corners_of_the_consoles() {
    let high_pass = |corner: f64, hz: f64| 1.0 / (corner / hz).hypot(1.0);
    let low_pass = |corner: f64, hz: f64| 1.0 / (hz / corner).hypot(1.0);
    let [none, famicom, nes] =
        [Filter::None, Filter::Famicom, Filter::Nes].map(|filter| square(2033, 48_000, filter));
    for hz in [1.0, 3.0, 9.0, 41.0, 181.0, 255.0].map(|harmonic| harmonic * pulse_hz(2033)) {
        let gain =
            |samples| decibels(amplitude_at(samples, 48_000, hz) / amplitude_at(&none, 48_000, hz));
        assert_near(gain(&famicom), decibels(high_pass(37.0, hz)), 0.05);
        assert_near(
            gain(&nes),
            decibels(high_pass(90.0, hz) * high_pass(440.0, hz) * low_pass(14e3, hz)),
            0.25,
        );
    }
}
