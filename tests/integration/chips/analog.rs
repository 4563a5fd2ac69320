//! What was measured on real consoles and cartridges.

use famiplay::Filter;

use super::listen::{Sound, options, steady_with, tune, wait};
use super::{fds, sunsoft5b, vrc7};
use crate::common::{NTSC_CLOCK, Tune, asm, assert_near, chip};

fn hear(chips: u8, code: &[Vec<u8>], analog: bool) -> Sound {
    steady_with(&tune(chips, code), &options(|options| options.analog = analog))
}

fn extremes(sound: &Sound) -> (f32, f32) {
    sound.0.iter().fold((f32::MAX, f32::MIN), |(low, high), &it| (low.min(it), high.max(it)))
}

#[test]
fn the_5b_compresses_as_brad_smith_measured() {
    // With its square off a channel is a bare level, so the CPU can play all three in phase.
    let level = |volumes: [u8; 3]| {
        let set = |[a, b, c]: [u8; 3]| sunsoft5b::set(&[(8, a), (9, b), (10, c)]);
        let square = asm::forever(&[set(volumes), wait(5), set([0; 3]), wait(5)].concat());
        hear(chip::SUNSOFT_5B, &[square], true).level()
    };
    let reference = level([12, 0, 0]);
    for (volumes, measured) in [
        ([10, 0, 0], -5.9),
        ([13, 0, 0], 2.9),
        ([14, 0, 0], 5.9),
        ([14, 9, 7], 7.0),
        ([15, 0, 0], 7.8),
        ([15, 10, 8], 8.5),
        ([15, 13, 8], 9.2),
        ([15, 15, 3], 10.0),
        ([15, 15, 15], 10.9),
    ] {
        assert_near(level(volumes) - reference, measured, 0.5);
    }
}

#[test]
fn the_fds_dac_falls_from_step_31_to_step_32() {
    let swing = |high: u8, analog| {
        hear(chip::FDS, &[fds::note(|index| if index < 32 { high } else { 0 }, 1031)], analog)
            .level()
    };
    assert_near(swing(63, true), swing(63, false), 0.01);
    assert_near(swing(32, false) - swing(31, false), 0.28, 0.02);
    // plgDavid measured 0.3775 and 0.4529.
    assert_near(swing(32, true) - swing(31, true), -1.58, 0.02);
}

#[test]
fn the_vrc7_clips_just_under_two_channels_and_the_lower_side_first() {
    let chord = |count: u8, analog| {
        let notes = (0..count).map(|channel| vrc7::note(channel, 0, 0x100 + u16::from(channel)));
        let code: Vec<_> = [vrc7::patch(vrc7::SINE)].into_iter().chain(notes).collect();
        extremes(&hear(chip::VRC7, &code, analog))
    };
    let (one, (low, high)) = (chord(1, false).1, chord(5, true));
    assert_near(chord(1, true).1.into(), one.into(), 1e-5);
    assert!(chord(5, false).1 > 2.5 * one);
    assert!((1.8 * one..2.0 * one).contains(&high) && -low < high, "{low}, {high}, {one}");
}

#[test]
fn nes_av_is_within_one_and_a_half_decibels_of_the_recording() {
    // The bands' figures are from a recording of an NES-001, against 1 kHz.
    let gain = |hz: f64| {
        let period = (NTSC_CLOCK / 16.0 / hz) as u16 - 1;
        let hz = NTSC_CLOCK / 16.0 / f64::from(period + 1);
        let tone = Tune::new().init(asm::tone(period));
        let level = |filter| steady_with(&tone, &options(|it| it.filter = filter)).level_at(hz);
        level(Filter::NesAv) - level(Filter::None)
    };
    for (hz, recorded) in [(64.0, -1.4), (127.0, -0.5), (255.0, -0.1), (8e3, -0.8), (12e3, -2.2)] {
        assert_near(gain(hz) - gain(1000.0), recorded, 1.5);
    }
}
