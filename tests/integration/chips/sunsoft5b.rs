//! Sunsoft 5B.

use super::listen::{Sound, play, steady, tune, wait};
use crate::common::asm::writes;
use crate::common::{NTSC_CLOCK, assert_near, chip};

const MIXER: u8 = 7;
const VOLUME_A: u8 = 8;
const SHAPE: u8 = 0xD;
const USE_ENVELOPE: u8 = 0x10;

pub fn set(registers: &[(u8, u8)]) -> Vec<u8> {
    let pair = |&(register, value)| writes(&[(0xC000, register), (0xE000, value)]);
    registers.iter().flat_map(pair).collect()
}

/// Turns all three tones on, and one of them up.
pub fn square(channel: u8, period: u16, volume: u8) -> Vec<u8> {
    let [low, high] = period.to_le_bytes();
    set(&[(2 * channel, low), (2 * channel + 1, high), (MIXER, 0x38), (VOLUME_A + channel, volume)])
}

fn envelope(period: u16, shape: u8) -> Vec<u8> {
    let [low, high] = period.to_le_bytes();
    set(&[(0xB, low), (0xC, high), (VOLUME_A, USE_ENVELOPE), (SHAPE, shape)])
}

fn noise(period: u8) -> Vec<u8> {
    set(&[(6, period), (MIXER, 0x37), (VOLUME_A, 12)])
}

fn sound(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::SUNSOFT_5B, code))
}

pub fn tone_hz(period: u16) -> f64 {
    NTSC_CLOCK / (32.0 * f64::from(period))
}

/// Which of the DAC's levels a square is at. Volume 12 is level 25, and 0 and 1 are both silent.
pub fn dac_level(square: &Sound, period: u16) -> u8 {
    let level = 25.0 + (square.level_at(tone_hz(period)) + 1.3) / 1.5;
    if level < 0.0 { 1 } else { level.round() as u8 }
}

#[test]
fn a_step_of_volume_is_3_db_and_0_is_silent() {
    for volume in 1..16 {
        sound(&[square(1, 127, volume)]).assert_level(-1.3 + 3.0 * (f64::from(volume) - 12.0));
    }
    sound(&[square(1, 127, 0)]).assert_silent();
}

#[test]
fn the_envelope_has_sixteen_shapes_of_32_levels() {
    type Ramp = fn(u8) -> u8;
    let [up, down, low, high]: [Ramp; 4] = [|step| step, |step| 31 - step, |_| 0, |_| 31];
    for shape in 0..16 {
        let ramps = match shape {
            0..=3 | 9 => [down, low, low],
            4..=7 | 0xF => [up, low, low],
            8 => [down, down, down],
            0xA => [down, up, down],
            0xB => [down, high, high],
            0xC => [up, up, up],
            0xD => [up, high, high],
            _ => [up, down, up],
        };
        let expected = ramps.iter().flat_map(|ramp| (0..32).map(|step| ramp(step).max(1)));

        // A step lasts 10 ms.
        let sound = play(&tune(chip::SUNSOFT_5B, &[square(0, 28, 0), envelope(1119, shape)]), 1.0);
        let heard = (0..96).map(|step| {
            let start = f64::from(step) / 100.0;
            dac_level(&sound.during(start + 0.002, start + 0.009), 28)
        });
        assert_eq!(heard.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "shape {shape}");
    }
}

#[test]
fn writing_the_shape_restarts_the_envelope() {
    let code = [square(0, 28, 0), envelope(1119, 0), wait(400), set(&[(SHAPE, 0)])];
    let sound = play(&tune(chip::SUNSOFT_5B, &code), 0.5);
    sound.during(0.33, 0.39).assert_silent();
    assert!(dac_level(&sound.during(0.402, 0.409), 28) >= 30);
}

#[test]
fn the_envelope_alone_is_a_saw_or_a_triangle() {
    sound(&[envelope(8, 0x8)]).assert_pitch(NTSC_CLOCK / (512.0 * 8.0));
    sound(&[envelope(8, 0xA)]).assert_pitch(NTSC_CLOCK / (1024.0 * 8.0));
}

#[test]
fn an_ultrasonic_tone_halves_the_envelope() {
    let hz = NTSC_CLOCK / (512.0 * 8.0);
    let alone = sound(&[envelope(8, 0x8)]).level_at(hz);
    for period in [0, 1] {
        let gated = sound(&[square(0, period, 0), envelope(8, 0x8)]).level_at(hz);
        assert_near(gated, alone - 6.02, 0.2);
    }
}

#[test]
fn a_period_of_0_acts_as_1() {
    sound(&[envelope(0, 0xA)]).assert_pitch(NTSC_CLOCK / 1024.0);
    sound(&[noise(0)]).assert_level(sound(&[noise(1)]).level());
}

#[test]
fn noise_is_a_17_bit_register_tapped_at_bits_0_and_3() {
    let edges = sound(&[noise(31)]).edges();
    let mut bits = Vec::new();
    for (index, run) in edges.windows(2).enumerate() {
        let shifts = (run[1] - run[0]) * tone_hz(31);
        assert_near(shifts, shifts.round(), 0.1);
        bits.extend(vec![index % 2 == 0; shifts.round() as usize]);
    }
    assert!(bits.len() > 1000);
    // Which level is a 1 is unknown, so the sum of the three bits is only constant.
    let parity = |window: &[bool]| window[0] ^ window[3] ^ window[17];
    assert!(bits.windows(18).all(|window| parity(window) == parity(&bits)));
}

#[test]
fn tone_and_noise_together_are_high_only_when_both_are() {
    let both = sound(&[square(0, 127, 12), noise(1), set(&[(MIXER, 0x36)])]);
    assert_near(both.level_at(tone_hz(127)), -1.3 - 6.02, 0.3);
}

#[test]
fn an_address_above_15_takes_no_data() {
    sound(&[square(0, 127, 12), set(&[(0x10 | VOLUME_A, 0)])]).assert_level(-1.3);
}
