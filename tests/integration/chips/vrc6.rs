//! Konami VRC6.

use std::f64::consts::PI;

use super::listen::{Sound, TOGGLE_HZ, play, steady, toggle, tune, wait};
use crate::common::asm::{write, writes};
use crate::common::{NTSC_CLOCK, assert_near, chip, decibels, pulse_hz, rms};

pub fn note(port: u16, control: u8, period: u16) -> Vec<u8> {
    let [low, high] = period.to_le_bytes();
    writes(&[(port, control), (port + 1, low), (port + 2, 0x80 | high)])
}

fn sound(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::VRC6, code))
}

#[test]
fn duty_is_one_to_eight_sixteenths() {
    for duty in 0..8 {
        let fundamental = decibels((PI * f64::from(duty + 1) / 16.0).sin());
        let pulse = sound(&[note(0x9000, duty << 4 | 15, 253)]);
        assert_near(pulse.level_at(pulse_hz(253)), fundamental, 0.1);
    }
}

#[test]
fn volume_is_linear() {
    for volume in [1, 6, 11] {
        sound(&[note(0xA000, 0x70 | volume, 253)]).assert_level(decibels(f64::from(volume) / 15.0));
    }
}

#[test]
fn the_mode_bit_makes_a_pulse_a_dac() {
    sound(&[note(0x9000, 0xFF, 253)]).assert_silent();
    let square =
        sound(&[note(0x9000, 0x80, 253), toggle(&write(0x9000, 0x8F), &write(0x9000, 0x80))]);
    square.assert_pitch(TOGGLE_HZ);
    square.assert_level(0.0);
}

#[test]
fn the_saw_is_seven_sums_that_wrap_at_256() {
    for step in [8_u8, 21, 42, 43, 63] {
        let levels = (0..7).map(|sums| f32::from(step.wrapping_mul(sums) >> 3));
        let expected = rms(&levels.collect::<Vec<_>>()) / 7.5;
        sound(&[note(0xB000, step, 999)]).assert_level(decibels(expected));
    }
}

#[test]
fn clearing_enable_silences_each_channel() {
    for port in [0x9000, 0xA000, 0xB000] {
        sound(&[note(port, 0x2F, 253), wait(50), write(port + 2, 0)]).assert_silent();
    }
}

#[test]
fn frequency_control_shifts_every_period_by_4_or_8_bits() {
    for (control, period) in [(0, 0xF80), (2, 0xF8), (4, 0xF), (6, 0xF)] {
        for (port, steps) in [(0x9000, 16), (0xA000, 16), (0xB000, 14)] {
            let level = if port == 0xB000 { 42 } else { 0x7F };
            sound(&[note(port, level, 0xF80), write(0x9003, control)])
                .assert_pitch(NTSC_CLOCK / f64::from(steps * (period + 1)));
        }
    }
}

#[test]
fn the_halt_bit_freezes_every_channel_until_cleared() {
    let notes = [note(0x9000, 0x7F, 253), note(0xB000, 20, 99), wait(10)].concat();
    sound(&[notes.clone(), write(0x9003, 7)]).assert_silent();
    sound(&[notes, write(0x9003, 1), wait(50), write(0x9003, 0)]).assert_pitch(pulse_hz(253));
}

#[test]
fn a_pulse_starts_low_and_its_polarity_is_opposite_to_the_apus() {
    // A wave of 36.6 ms whose last quarter is high.
    let pulse = play(&tune(chip::VRC6, &[note(0x9000, 0x3F, 0xFFF)]), 0.05);
    // An INIT that returned would make this the level at which the track starts.
    let dmc = play(&tune(0, &[wait(27), write(0x4011, 30), wait(200), wait(200)]), 0.05);
    let rise =
        |sound: &Sound| sound.during(0.029, 0.033).mean() - sound.during(0.005, 0.024).mean();
    pulse.during(0.005, 0.024).assert_silent();
    assert!(rise(&pulse) * rise(&dmc) < -0.001);
}
