//! Levels, the stereo spread, declicking and the quirks.

use std::time::Duration;

use famiplay::{Filter, Options, Quirk, Renderer};

use super::listen::{Sound, options, play, play_with, steady, steady_with, toggle, tune, wait};
use super::{voices, vrc7};
use crate::common::asm::{self, write, writes};
use crate::common::{self, Tune, assert_near, chip, decibels, pulse_hz};

fn at_level(name: &str, level: f64) -> Options {
    options(|options| options.levels = vec![(name.into(), level)])
}

fn with_quirk(quirk: Quirk) -> Options {
    options(|options| options.quirks = vec![quirk])
}

#[test]
fn a_level_changes_any_channel_by_just_that_much() {
    for voice in voices::all() {
        let tune = tune(voice.chip, &[voice.code]);
        let plain = steady(&tune).level();
        for level in [-12.0, 6.0] {
            let changed = steady_with(&tune, &at_level(&voice.name, level)).level();
            assert_near(changed - plain, level, 0.01);
        }
    }
}

#[test]
fn a_level_leaves_the_other_channel_of_the_dac_alone() {
    let second = writes(&[(0x4004, 0xBF), (0x4006, 170), (0x4007, 0)]);
    let tune = tune(0, &[asm::tone(253), second]);
    let (plain, raised) = (steady(&tune), steady_with(&tune, &at_level("pulse1", 12.0)));
    assert_near(raised.level_at(pulse_hz(170)), plain.level_at(pulse_hz(170)), 0.05);
}

#[test]
fn a_level_can_change_while_playing() {
    let album = Tune::tone(253).album();
    let mut renderer = Renderer::new(&album, &album.tracks()[0], &options(|_| ())).unwrap();
    let mut sound = Sound(vec![0.0; 24_000]);
    renderer.render(&mut sound.0);
    renderer.set_level(renderer.channels()[0], -9.0);
    renderer.render(&mut sound.0);
    sound.during(0.03, 0.5).assert_level(-9.0);
}

fn spread(tune: &Tune, pan: &[(String, f32)]) -> [f64; 2] {
    let options = options(|it| (it.stereo, it.spread, it.pan) = (true, true, pan.into()));
    let frames = play_with(tune, 0.5, &options).0;
    [0, 1].map(|side| Sound(frames[side..].iter().step_by(2).copied().collect()).level())
}

#[test]
fn the_spread_is_balanced_and_keeps_every_channel_in_both_ears() {
    let mut leanings = Vec::new();
    for voice in voices::all() {
        let [left, right] = spread(&tune(voice.chip, &[voice.code]), &[]);
        assert!((left - right).abs() < 8.0, "{}", voice.name);
        assert!(left == right || !voice.name.contains("triangle"));
        leanings.push(left - right);
    }
    assert!(leanings.iter().filter(|leaning| leaning.abs() > 1.0).count() >= 20);
    assert_near(leanings.iter().sum(), 0.0, 1.0);
}

#[test]
fn pan_overrides_the_spread() {
    let [left, right] = spread(&Tune::tone(253), &[("pulse1".into(), 0.0)]);
    assert_eq!(left, right);
}

fn declicking(declick: bool) -> Options {
    options(|options| (options.filter, options.declick) = (Filter::Famicom, declick))
}

#[test]
fn declicking_takes_20_db_off_a_pop() {
    let at_call_30 = asm::if_a_is(30, &write(0x4011, 127), &[]);
    let tune = Tune::new().play([asm::increment(0), asm::load(0), at_call_30].concat());
    let [pop, soft] = [false, true].map(|declick| play_with(&tune, 2.0, &declicking(declick)).0);
    assert!(common::peak(&pop) > 0.3);
    assert!(decibels(f64::from(common::peak(&soft) / common::peak(&pop))) < -20.0);
    assert!(decibels(common::rms(&soft) / common::rms(&pop)) < -20.0);
}

#[test]
fn declicking_leaves_streamed_pcm_alone() {
    let tune = tune(0, &[toggle(&write(0x4011, 0), &write(0x4011, 100))]);
    assert!(steady_with(&tune, &declicking(true)) == steady_with(&tune, &declicking(false)));
}

/// A looping sample of 17 bytes at $C000.
fn sample(bytes: [u8; 17], before: &[u8]) -> Tune {
    let start = writes(&[(0x4010, 0x4F), (0x4012, 0), (0x4013, 1), (0x4015, 0x1F)]);
    tune(0, &[before.into(), start]).at(0xC000, bytes)
}

const RISE_AND_FALL: [u8; 17] = [
    0xFF, 0xF7, 0xEF, 0x3F, 0x1F, 0x0F, 0x07, 0x17, 0x0F, 0, 0x08, 0x10, 0x03, 0x07, 0x0F, 0x1F,
    0x17,
];

#[test]
fn a_declicked_sample_ends_up_at_its_true_level_and_seeks_alike() {
    let tune = sample(RISE_AND_FALL, &[wait(100), write(0x4011, 64)].concat());
    let declick = options(|options| options.declick = true);
    let sound = play_with(&tune, 1.0, &declick);
    assert!(sound.during(0.4, 1.0) == steady(&tune));

    let album = tune.album();
    let mut renderer = Renderer::new(&album, &album.tracks()[0], &declick).unwrap();
    renderer.seek(Duration::from_millis(250));
    let mut sought = vec![0.0_f32; 4800];
    renderer.render(&mut sought);
    let errors = sought.iter().zip(sound.during(0.25, 0.35).0).map(|(a, b)| (a - b).abs());
    assert!(common::largest(errors) < 1e-4);
}

#[test]
fn reversed_dpcm_plays_each_byte_from_its_highest_bit() {
    let stored = sample(RISE_AND_FALL.map(u8::reverse_bits), &[]);
    let meant = play(&sample(RISE_AND_FALL, &[]), 0.2);
    assert!(play(&stored, 0.2) != meant);
    assert!(play_with(&stored, 0.2, &with_quirk(Quirk::ReversedDpcm)) == meant);
}

#[test]
fn swapped_duty_exchanges_a_quarter_and_a_half() {
    let duty = |duty: u8| tune(0, &[asm::tone(253), write(0x4000, duty << 6 | 0x3F)]);
    for (written, heard) in [(0, 0), (1, 2), (2, 1), (3, 3)] {
        let swapped = steady_with(&duty(written), &with_quirk(Quirk::SwappedDuty));
        assert!(swapped == steady(&duty(heard)), "duty {written}");
    }
}

#[test]
fn the_irq_quirk_lets_the_dmc_interrupt_a_version_1_file() {
    let start = writes(&[(0x4010, 0x8F), (0x4013, 1), (0x4015, 0x1F)]);
    let handler = [write(0x4010, 0), asm::tone(253), vec![asm::RTI]].concat();
    let tune = tune(0, &[start, vec![asm::CLI]]).at(0x9000, handler).at(0xFFFE, [0x00, 0x90]);
    steady(&tune).assert_silent();
    steady_with(&tune, &with_quirk(Quirk::Irq)).assert_pitch(pulse_hz(253));
}

#[test]
fn the_ym2413_quirk_is_the_chunk_that_a_file_lacks() {
    let tune = tune(chip::VRC7, &[vrc7::note(0, 0x30, 200), vrc7::note(8, 0x10, 290)]);
    let mut quirk = with_quirk(Quirk::Ym2413);
    assert!(play_with(&tune, 0.3, &quirk) == play(&tune.clone().chunk("VRC7", [1]), 0.3));
    quirk.solo = vec!["vrc7-9".into()];
    assert!(!play_with(&tune, 0.3, &quirk).is_silent());
}
