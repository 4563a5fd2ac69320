//! Nintendo MMC5.

use super::listen::{Sound, TOGGLE_HZ, play, read_after, steady, toggle, tune, wait};
use crate::common::asm::{forever, jump, load, tone, write, writes};
use crate::common::{Tune, assert_near, chip, decibels, pulse_hz};

fn note(port: u16, control: u8, period: u16, length_index: u8) -> Vec<u8> {
    let [low, high] = period.to_le_bytes();
    writes(&[(0x5015, 3), (port, control), (port + 2, low), (port + 3, length_index << 3 | high)])
}

pub fn square(port: u16, period: u16) -> Vec<u8> {
    note(port, 0xBF, period, 0)
}

fn sound(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::MMC5, code))
}

/// Runs two scraps in turn, from an address where fetching them does not feed the DAC.
fn in_pcm_mode(mode: u8, first: &[u8], second: &[u8]) -> Tune {
    let pause = [0xCA, 0xD0, 0xFD]; // DEX, BNE
    let body = forever(&[first, &pause, second, &pause].concat());
    tune(chip::MMC5, &[jump(0xE000)]).at(0xE000, [write(0x5010, mode), body].concat())
}

/// Reads $20 and $E0 in turn, from `address` and the next.
fn reading(mode: u8, address: u16) -> Sound {
    steady(&in_pcm_mode(mode, &load(address), &load(address + 1)).at(address, [0x20, 0xE0]))
}

#[test]
fn no_period_is_muted() {
    for period in [7, 0x500, 0x7FF] {
        sound(&[square(0x5000, period)]).assert_pitch(pulse_hz(period));
    }
}

#[test]
fn there_is_no_sweep() {
    sound(&[square(0x5000, 253), write(0x5001, 0x81)]).assert_pitch(pulse_hz(253));
}

#[test]
fn the_pulses_start_disabled() {
    sound(&[writes(&[(0x5000, 0xBF), (0x5002, 253), (0x5003, 0)])]).assert_silent();
}

#[test]
fn the_duties_are_the_apus() {
    for (duty, fundamental) in [(0, -8.34), (1, -3.01), (2, 0.0), (3, -3.01)] {
        let pulse = sound(&[note(0x5004, duty << 6 | 0x3F, 253, 0)]);
        assert_near(pulse.level_at(pulse_hz(253)), fundamental, 0.2);
    }
}

#[test]
fn lengths_count_at_240_hz_whatever_the_frame_counter_does() {
    for frame_mode in [0x40, 0xC0] {
        // Index 1 is 254 counts: 1.058 s.
        let code = [write(0x4017, frame_mode), note(0x5000, 0x9F, 253, 1)];
        let sound = play(&tune(chip::MMC5, &code), 1.2);
        sound.during(1.0, 1.05).assert_level(0.0);
        sound.during(1.07, 1.2).assert_silent();
    }
}

#[test]
fn envelopes_step_at_240_hz_whatever_the_frame_counter_does() {
    // 15 steps of 16 clocks are 1 s.
    let code = [write(0x4017, 0xC0), note(0x5000, 0x8F, 253, 1)];
    let sound = play(&tune(chip::MMC5, &code), 1.1);
    sound.during(0.01, 0.06).assert_level(0.0);
    assert!(!sound.during(0.95, 0.99).is_silent());
    sound.during(1.015, 1.05).assert_silent();
}

#[test]
fn status_shows_which_lengths_are_running() {
    let notes = [note(0x5000, 0x9F, 253, 0), note(0x5004, 0x9F, 253, 1)].concat();
    let status = |then: Vec<u8>| read_after(chip::MMC5, &[notes.clone(), then], 0x5015) & 3;
    assert_eq!(status(wait(20)), 0b11);
    assert_eq!(status(wait(60)), 0b10);
    assert_eq!(status(write(0x5015, 1)), 0b01);
}

#[test]
fn a_pulse_cancels_the_same_pulse_on_the_apu() {
    assert!(sound(&[tone(0x7FF), square(0x5000, 0x7FF)]).level_at(pulse_hz(0x7FF)) < -6.0);
}

#[test]
fn pcm_is_linear() {
    let swing = |high| sound(&[toggle(&write(0x5011, 1), &write(0x5011, high))]);
    swing(255).assert_pitch(TOGGLE_HZ);
    swing(255).assert_level(swing(51).level() + decibels(254.0 / 50.0));
}

#[test]
fn pcm_ignores_a_zero() {
    sound(&[toggle(&write(0x5011, 0), &write(0x5011, 200))]).assert_silent();
}

#[test]
fn in_read_mode_reads_of_8000_to_bfff_feed_the_dac() {
    let written = sound(&[toggle(&write(0x5011, 0x20), &write(0x5011, 0xE0))]);
    for address in [0x8F00, 0xBFFE] {
        reading(1, address).assert_level(written.level());
    }
    reading(1, 0xC000).assert_silent();
    reading(0, 0x8F00).assert_silent();
}

#[test]
fn in_read_mode_writes_do_not_reach_the_dac() {
    steady(&in_pcm_mode(1, &write(0x5011, 0x20), &write(0x5011, 0xE0))).assert_silent();
}

#[test]
fn the_multiplier_gives_16_bits() {
    for (first, second) in [(0, 77), (13, 17), (200, 131), (255, 255)] {
        let factors = [writes(&[(0x5205, first), (0x5206, second)])];
        let product = [0x5205, 0x5206].map(|port| read_after(chip::MMC5, &factors, port));
        assert_eq!(u16::from_le_bytes(product), u16::from(first) * u16::from(second));
    }
}

#[test]
fn exram_runs_from_5c00_to_5ff5() {
    for address in [0x5C00, 0x5FF0, 0x5FF5] {
        assert_eq!(read_after(chip::MMC5, &[write(address, 9)], address), 9);
        assert_ne!(read_after(0, &[write(address, 9)], address), 9);
    }
}
