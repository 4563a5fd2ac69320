//! The APU's behaviour that players have got wrong.

use famiplay::{Filter, Quirk};

use super::{RATE, assert_passes, hear, lasting, render};
use crate::common::asm::{self, SEI};
use crate::common::{
    NTSC_CLOCK, Tune, amplitude_at, assert_near, assert_pitch, decibels, peak, pulse_hz, rms, span,
    steepest_step,
};

fn unfiltered(tune: &Tune, seconds: f64) -> Vec<f32> {
    let mut options = lasting(seconds);
    options.filter = Filter::None;
    render(&tune.album(), &options)
}

fn triangle(period: u16) -> Vec<u8> {
    asm::writes(&[(0x4008, 0xFF), (0x400A, period as u8), (0x400B, (period >> 8) as u8)])
}

fn noise(register: u8) -> Tune {
    Tune::new().init(asm::writes(&[(0x400C, 0x3F), (0x400E, register), (0x400F, 0)]))
}

#[test]
fn writing_one_half_of_the_period_keeps_the_swept_other_half() {
    // Each $4017 write clocks the sweep once: $200 becomes $300.
    let sweep_once = [asm::writes(&[(0x4001, 0x81), (0x4017, 0xC0)]), vec![0xEA; 3]].concat();
    let init = [asm::tone(0x200), sweep_once, asm::writes(&[(0x4001, 0x08), (0x4002, 0x40)])];
    assert_pitch(&hear(&Tune::new().init(init.concat()), 1.0), RATE, pulse_hz(0x340));
}

#[test]
fn frame_flag_can_be_polled_with_irqs_masked() {
    // BIT $4015; BVC back. The triangle's length counter is the only one loaded.
    let wait = [asm::absolute(0x2C, 0x4015), vec![0x50, 0xFB]].concat();
    let init = [
        vec![SEI],
        asm::writes(&[(0x4017, 0), (0x400B, 0x08)]),
        wait,
        asm::load(0x4015),
        vec![0x29, 0x0F],
        asm::expect_a(0x04),
    ];
    let tune = Tune::new().init(init.concat());
    assert_eq!(peak(span(&hear(&tune, 0.1), RATE, 0.0, 0.0166)), 0.0);
    assert_passes(&tune, &lasting(0.5));
}

#[test]
fn long_periods_are_muted_unless_the_sweep_is_preset() {
    let tune = Tune::new().init(asm::writes(&[(0x4000, 0xBF), (0x4002, 0), (0x4003, 4)]));
    assert_eq!(peak(&hear(&tune, 0.5)), 0.0);
    let mut options = lasting(1.0);
    options.quirks.push(Quirk::PresetSweep);
    assert_pitch(&render(&tune.album(), &options), RATE, pulse_hz(0x400));
}

#[test]
fn slide_across_a_high_byte_does_not_pop() {
    // Between the two writes of each pair the period is briefly $100 or $2FF.
    let set =
        |low, high| [asm::write(0x400A, low), vec![0xEA; 27], asm::write(0x400B, high)].concat();
    let play = [
        asm::increment(0),
        asm::load(0),
        vec![0x29, 1],
        asm::if_a_is(0, &set(0xFF, 1), &set(0x00, 2)),
    ];
    let samples = unfiltered(&Tune::new().init(triangle(0x200)).play(play.concat()), 1.0);
    let steady = unfiltered(&Tune::new().init(triangle(0x200)), 1.0);
    assert!(steepest_step(&samples) < 1.5 * steepest_step(&steady));
}

#[test]
fn ultrasonic_triangle_is_its_mean_level() {
    let mean = |samples: &[f32]| f64::from(samples.iter().sum::<f32>()) / samples.len() as f64;
    let audible = mean(&unfiltered(&Tune::new().init(triangle(20)), 1.0)[4800..]);
    for period in [0, 1] {
        let samples = &unfiltered(&Tune::new().init(triangle(period)), 1.0)[4800..];
        assert!(rms(samples) < 1e-6);
        assert_near(mean(samples), audible, 0.005);
    }
}

#[test]
fn empty_tune_is_zeros_through_every_filter() {
    for filter in [Filter::Famicom, Filter::Nes, Filter::None] {
        let mut options = lasting(0.5);
        options.filter = filter;
        assert_eq!(peak(&render(&Tune::new().chips(0x7F).album(), &options)), 0.0);
    }
}

#[test]
fn high_dmc_level_turns_the_triangle_down_by_7_db() {
    let level = |dmc| {
        rms(&hear(&Tune::new().init([asm::write(0x4011, dmc), triangle(126)].concat()), 1.0)
            [9600..])
    };
    assert_near(decibels(level(127) / level(0)), -7.2, 0.1);
}

#[test]
fn length_counter_ends_a_note_on_time() {
    // Index 8 is 160 half frames.
    let samples = hear(
        &Tune::new().init(asm::writes(&[(0x4000, 0x9F), (0x4002, 60), (0x4003, 8 << 3)])),
        1.5,
    );
    let end =
        samples.iter().rposition(|sample| sample.abs() > 0.07).unwrap() as f64 / f64::from(RATE);
    assert_near(end, 160.0 * 14_915.0 / NTSC_CLOCK, 0.002);
}

#[test]
fn short_noise_repeats_after_93_shifts() {
    let samples = hear(&noise(0x84), 1.0);
    let fundamental = NTSC_CLOCK / 64.0 / 93.0;
    let power = |offset: f64| {
        (1..20)
            .map(|n| amplitude_at(&samples, RATE, (f64::from(n) + offset) * fundamental))
            .sum::<f64>()
    };
    assert!(power(0.0) > 100.0 * power(0.5));
}

#[test]
fn fast_noise_has_the_power_density_of_its_period() {
    // Halving the period spreads the same power over twice the band.
    let levels = [0, 1, 2].map(|index| decibels(rms(&hear(&noise(index), 4.0)[9600..])));
    assert_near(levels[1] - levels[0], 3.0, 0.3);
    assert_near(levels[2] - levels[1], 3.0, 0.3);
}
