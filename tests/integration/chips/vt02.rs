//! The VT02's second APU.

use super::listen::{Sound, TOGGLE_HZ, play, read_after, steady, toggle, tune, wait};
use crate::common::asm::{tone, write, writes};
use crate::common::{NTSC_CLOCK, chip, pulse_hz};

const FIRST_OFF: u8 = 0x04;
const SECOND_ON: u8 = 0x08;
const RAW_SAMPLES: u8 = 0x10;

/// A note of period 253 on the second set's first pulse.
fn note(control: u8, length_index: u8) -> Vec<u8> {
    let start = [(0x4020, control), (0x4022, 253), (0x4023, length_index << 3)];
    [writes(&[(0x4030, SECOND_ON), (0x4035, 0x0F)]), writes(&start)].concat()
}

fn sound(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::VT02, code))
}

#[test]
fn the_second_set_has_enables_and_status_of_its_own() {
    let read = |address| read_after(chip::VT02, &[note(0xBF, 1)], address) & 0x0F;
    assert_eq!((read(0x4035), read(0x4015)), (1, 0));
    sound(&[note(0xBF, 1), write(0x4035, 0)]).assert_silent();
    sound(&[note(0xBF, 1), write(0x4015, 0)]).assert_pitch(pulse_hz(253));
}

#[test]
fn the_second_set_counts_lengths_at_120_hz() {
    // Index 4 is 40 counts.
    let sound = play(&tune(chip::VT02, &[note(0x9F, 4)]), 0.5);
    sound.during(0.2, 0.32).assert_pitch(pulse_hz(253));
    sound.during(0.345, 0.5).assert_silent();
}

#[test]
fn the_control_register_switches_each_set() {
    sound(&[tone(126), write(0x4030, FIRST_OFF)]).assert_silent();
    sound(&[note(0xBF, 0), wait(10), write(0x4030, 0)]).assert_silent();
}

#[test]
fn direct_pcm_has_8_bits() {
    let code = [write(0x4030, SECOND_ON), toggle(&write(0x4031, 0), &write(0x4031, 0x80))];
    sound(&code).assert_pitch(TOGGLE_HZ);
}

#[test]
fn sample_dma_can_carry_a_byte_of_pcm_at_each_dpcm_clock() {
    let start = [(0x4030, SECOND_ON | RAW_SAMPLES), (0x4010, 0x40), (0x4013, 1), (0x4015, 0x1F)];
    let ramp: Vec<u8> = (0..17).map(|step| step * 15).collect();
    let tune = tune(chip::VT02, &[writes(&start)]).at(0xC000, ramp);
    steady(&tune).assert_pitch(NTSC_CLOCK / (428.0 * 17.0));
}
