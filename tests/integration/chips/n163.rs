//! Namco 163.

use famiplay::Quirk;

use super::listen::{Sound, options, read_after, steady, steady_with, tune, wait};
use crate::common::asm::{self, load, write};
use crate::common::{NTSC_CLOCK, assert_near, chip, decibels};

/// Writes RAM through auto-increment.
fn store(address: u8, bytes: &[u8]) -> Vec<u8> {
    let data = bytes.iter().flat_map(|&byte| write(0x4800, byte));
    [write(0xF800, 0x80 | address), data.collect()].concat()
}

/// Plays the wave of `length` samples from sample `start`, at full volume.
fn note(channel: u8, count: u8, frequency: u32, start: u8, length: u16) -> Vec<u8> {
    let [low, middle, high, _] = frequency.to_le_bytes();
    let length = (256 - length) as u8;
    let registers = store(0x78 - 8 * channel, &[low, 0, middle, 0, length | high, 0, start, 15]);
    // The count shares a byte with the first channel's volume.
    let or_count = vec![0x09, (count - 1) << 4];
    [registers, write(0xF800, 0x7F), load(0x4800), or_count, asm::store(0x4800)].concat()
}

/// A square of 16 samples on one of `count` channels.
pub fn square(channel: u8, count: u8, frequency: u32) -> Vec<u8> {
    let wave = store(0, &[0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0]);
    [wave, note(channel, count, frequency, 0, 16)].concat()
}

pub fn hz(frequency: u32, length: u16, count: u8) -> f64 {
    NTSC_CLOCK * f64::from(frequency) / (15.0 * 65536.0 * f64::from(length) * f64::from(count))
}

fn sound(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::N163, code))
}

fn multiplexed(code: &[Vec<u8>]) -> Sound {
    steady_with(&tune(chip::N163, code), &options(|options| options.n163_multiplex = true))
}

#[test]
fn channels_share_the_time_and_the_level() {
    for count in 1..=8 {
        let code = [square(count - 1, count, 8000)];
        let hz = hz(8000, 16, count);
        for sound in [sound(&code), multiplexed(&code)] {
            assert_near(sound.level_at(hz), 11.0 - decibels(count.into()), 0.2);
        }
        sound(&code).assert_pitch(hz);
    }
}

#[test]
fn only_the_multiplexed_output_whines() {
    for count in [7, 8] {
        // A frequency of 0 holds one sample.
        let code = [square(0, count, 0)];
        multiplexed(&code).assert_pitch(NTSC_CLOCK / (15.0 * f64::from(count)));
        sound(&code).assert_silent();
    }
}

#[test]
fn channels_past_the_count_are_silent() {
    sound(&[square(4, 4, 8000)]).assert_silent();
}

#[test]
fn waves_may_be_4_to_256_samples_long() {
    for length in [4, 36, 128, 240, 256] {
        let high_half = vec![0xFF; usize::from(length / 4)];
        let frequency = 400 * u32::from(length);
        sound(&[store(0, &high_half), note(0, 1, frequency, 0, length)])
            .assert_pitch(hz(frequency, length, 1));
    }
}

#[test]
fn the_low_nibble_plays_first() {
    // Samples 1 to 4 end in byte 2.
    let with = |byte| sound(&[store(2, &[byte]), note(0, 1, 1000, 1, 4)]);
    with(0x0F).assert_pitch(hz(1000, 4, 1));
    with(0xF0).assert_silent();
}

#[test]
fn a_wave_wraps_from_sample_255_to_0() {
    // Sample 255 is the count of channels less 1.
    let with = |byte| sound(&[store(0, &[byte]), note(0, 1, 1000, 255, 4)]);
    with(0xFF).assert_level(11.0);
    with(0x00).assert_silent();
}

#[test]
fn volume_is_linear() {
    for volume in [1, 8] {
        sound(&[square(0, 1, 3867), store(0x7F, &[volume])])
            .assert_level(11.0 + decibels(f64::from(volume) / 15.0));
    }
}

#[test]
fn the_phase_is_in_ram_and_advances_at_any_volume() {
    // 100 ms are 11,932 updates of 58: 10.56 samples.
    for volume in [15, 0] {
        let code = [square(0, 1, 58), store(0x7F, &[volume]), wait(100), write(0xF800, 0x7D)];
        assert_eq!(read_after(chip::N163, &code, 0x4800), 10);
    }
}

#[test]
fn auto_increment_follows_reads_and_writes_and_wraps() {
    let read = |code: &[Vec<u8>]| read_after(chip::N163, code, 0x4800);
    let bytes = store(0x10, &[1, 2, 3]);
    assert_eq!(read(&[bytes.clone(), write(0xF800, 0x90), load(0x4800)]), 2);
    assert_eq!(read(&[bytes, write(0xF800, 0x10), load(0x4800)]), 1);
    assert_eq!(read(&[store(0x7F, &[0, 9]), write(0xF800, 0)]), 9);
}

#[test]
fn the_short_waves_quirk_heeds_only_three_length_bits() {
    let code = [square(0, 1, 40_000), store(0x7C, &[0x10])];
    let quirk = options(|options| options.quirks = vec![Quirk::N163ShortWaves]);
    steady_with(&tune(chip::N163, &code), &quirk).assert_pitch(hz(40_000, 16, 1));
    assert!(sound(&code).level_at(hz(40_000, 240, 1)) > -20.0);
}

#[test]
fn the_fixed_phase_quirk_ignores_writes_to_the_phase() {
    // Restarting 6.5 waves in, on every frame, takes the note's own pitch out of the sound.
    let tune = tune(chip::N163, &[square(0, 1, 3433)]).play(note(0, 1, 3433, 0, 16));
    let quirk = options(|options| options.quirks = vec![Quirk::N163FixedPhase]);
    assert_near(steady_with(&tune, &quirk).level_at(hz(3433, 16, 1)), 11.0, 0.2);
    assert!(steady(&tune).level_at(hz(3433, 16, 1)) < -10.0);
}
