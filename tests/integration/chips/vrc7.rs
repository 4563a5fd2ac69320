//! Konami VRC7 and the `VRC7` chunk.

use super::listen::{play, play_with, solo, steady, steady_with, tune, wait};
use crate::common::asm::writes;
use crate::common::{Tune, assert_near, chip};

/// The modulator never attacks.
pub const SINE: [u8; 8] = [0x21, 0x21, 0x3F, 0x00, 0x00, 0xF0, 0x0F, 0x0F];
pub const PSEUDO_SQUARE: [u8; 8] = [0x22, 0x21, 0x20, 0x07, 0xF0, 0xF0, 0x0F, 0x0F];

const YM2413: u8 = 1;
const DRUMS: [(u8, &str); 5] = [
    (0x10, "vrc7-bass"),
    (0x08, "vrc7-snare"),
    (0x04, "vrc7-tom"),
    (0x02, "vrc7-cymbal"),
    (0x01, "vrc7-hihat"),
];

fn set(registers: &[(u8, u8)]) -> Vec<u8> {
    let pair = |&(register, value)| writes(&[(0x9010, register), (0x9030, value)]);
    registers.iter().flat_map(pair).collect()
}

pub fn patch(bytes: [u8; 8]) -> Vec<u8> {
    set(&(0..).zip(bytes).collect::<Vec<_>>())
}

/// Keys a note on in block 4.
pub fn note(channel: u8, patch_and_volume: u8, number: u16) -> Vec<u8> {
    let [low, high] = number.to_le_bytes();
    set(&[(0x30 + channel, patch_and_volume), (0x10 + channel, low), (0x20 + channel, 0x18 | high)])
}

pub fn hz(number: u16) -> f64 {
    3_579_545.0 / 72.0 * f64::from(number) * 16.0 / f64::from(1 << 19)
}

/// Strikes drums, at Yamaha's pitches.
fn drums(keys: u8) -> Tune {
    let pitches = [(0x16, 0x20), (0x17, 0x50), (0x18, 0xC0), (0x26, 5), (0x27, 5), (0x28, 1)];
    tune(chip::VRC7, &[set(&pitches), set(&[(0x0E, 0x20 | keys)])])
}

/// A chunk in which patch n is a sine whose multiplier is n.
fn harmonic_patches(variant: u8) -> Vec<u8> {
    let mut chunk = [vec![variant], vec![0; 8]].concat();
    for number in 1..16 {
        chunk.extend([SINE[0], 0x20 | number]);
        chunk.extend(&SINE[2..]);
    }
    chunk
}

#[test]
fn each_block_is_an_octave() {
    for block in 0..8 {
        let code = [patch(SINE), set(&[(0x10, 0xF4), (0x20, 0x11 | block << 1)])];
        steady(&tune(chip::VRC7, &code)).assert_pitch(hz(500) * f64::from(1 << block) / 16.0);
    }
}

#[test]
fn a_step_of_volume_is_3_db() {
    let level = |volume| steady(&tune(chip::VRC7, &[patch(SINE), note(0, volume, 290)])).level();
    for volume in [1, 2, 5] {
        assert_near(level(volume) - level(0), -3.01 * f64::from(volume), 0.2);
    }
}

#[test]
fn key_off_releases_the_note() {
    let code = [patch(SINE), note(0, 0, 290), wait(200), set(&[(0x20, 0x09)])];
    let sound = play(&tune(chip::VRC7, &code), 0.4);
    sound.during(0.05, 0.195).assert_pitch(hz(290));
    sound.during(0.21, 0.4).assert_silent();
}

#[test]
fn only_the_ym2413_has_channels_7_to_9() {
    for channel in 6..9 {
        let tune = tune(chip::VRC7, &[patch(SINE), note(channel, 0, 290)]);
        steady(&tune).assert_silent();
        steady(&tune.clone().chunk("VRC7", [0])).assert_silent();
        let name = format!("vrc7-{}", channel + 1);
        steady_with(&tune.chunk("VRC7", [YM2413]), &solo(&name)).assert_pitch(hz(290));
    }
}

#[test]
fn only_the_ym2413_has_drums_and_each_has_a_channel() {
    for (key, name) in DRUMS {
        play(&drums(key), 0.1).assert_silent();
        let tune = drums(key).chunk("VRC7", [YM2413]);
        for (_, channel) in DRUMS {
            let sound = play_with(&tune, 0.1, &solo(channel));
            assert_eq!(sound.level() > -20.0, channel == name, "{name} on {channel}");
        }
    }
}

#[test]
fn the_variant_chooses_the_patch_rom() {
    let first_patches = [
        (0, [0x03, 0x21, 0x05, 0x06, 0xE8, 0x81, 0x42, 0x27]),
        (YM2413, [0x71, 0x61, 0x1E, 0x17, 0xD0, 0x78, 0x00, 0x17]),
    ];
    for (variant, bytes) in first_patches {
        let [custom, rom] = [0x00, 0x10].map(|instrument| {
            let tune = tune(chip::VRC7, &[patch(bytes), note(0, instrument, 290)]);
            steady(&tune.chunk("VRC7", [variant]))
        });
        assert!(!rom.is_silent() && rom == custom, "variant {variant}");
    }
}

#[test]
fn a_patch_set_replaces_the_rom_and_leaves_patch_0_custom() {
    for variant in [0, YM2413] {
        for (instrument, ratio) in [(0, 1.0), (1, 1.0), (2, 2.0), (7, 7.0), (15, 15.0)] {
            let tune = tune(chip::VRC7, &[patch(SINE), note(0, instrument << 4, 290)]);
            steady(&tune.chunk("VRC7", harmonic_patches(variant))).assert_pitch(hz(290) * ratio);
        }
    }
}

#[test]
fn a_short_patch_set_keeps_the_drums() {
    let [kept, rom] = [harmonic_patches(YM2413), vec![YM2413]]
        .map(|chunk| play(&drums(0x1F).chunk("VRC7", chunk), 0.2));
    assert!(!rom.is_silent() && kept == rom);
}

#[test]
fn a_long_patch_set_replaces_the_drums_which_count_twice() {
    let chunk = [harmonic_patches(YM2413), SINE.repeat(3)].concat();
    let bass_drum = steady(&drums(0x10).chunk("VRC7", chunk));
    let melody = steady(&tune(chip::VRC7, &[patch(SINE), note(0, 0, 0x120 / 4)]));
    bass_drum.assert_pitch(hz(0x120 / 4));
    bass_drum.assert_level(melody.level() + 6.02);
}
