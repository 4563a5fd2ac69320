//! Mute, solo, pan, gain and speed, with every chip playing.

use famiplay::{Options, Renderer};

use super::listen::{Sound, options, play_with, solo, steady, steady_with, tune};
use super::voices::{self, Voice};
use super::vrc6;
use crate::common::asm::{if_a_is, increment, load, write};
use crate::common::{NTSC_CLOCK, assert_near, chip, pulse_hz};

const CHIP_NAMES: [(u8, &str); 7] = [
    (0, "apu"),
    (chip::VRC6, "vrc6"),
    (chip::VRC7, "vrc7"),
    (chip::FDS, "fds"),
    (chip::MMC5, "mmc5"),
    (chip::N163, "n163"),
    (chip::SUNSOFT_5B, "5b"),
];

fn alone(voice: &Voice) -> Sound {
    steady(&tune(voice.chip, std::slice::from_ref(&voice.code)))
}

#[test]
fn a_soloed_channel_sounds_as_it_would_alone() {
    let (ensemble, voices) = voices::ensemble();
    for voice in voices {
        println!("{}", voice.name);
        let sound = steady_with(&ensemble, &solo(&voice.name));
        sound.assert_pitch((voice.hz)(NTSC_CLOCK));
        sound.assert_level(alone(&voice).level());
    }
}

#[test]
fn a_channel_is_muted_by_its_name() {
    for voice in voices::all() {
        let muted = options(|options| options.mute = vec![voice.name.clone()]);
        let sound = steady_with(&tune(voice.chip, &[voice.code]), &muted);
        assert!(sound.is_silent(), "{}", voice.name);
    }
}

#[test]
fn a_chip_name_stands_for_all_its_channels() {
    let (ensemble, voices) = voices::ensemble();
    for (chip, name) in CHIP_NAMES {
        let own = voices.iter().filter(|voice| voice.chip == chip);
        let code: Vec<_> = own.map(|voice| voice.code.clone()).collect();
        let soloed = steady_with(&ensemble, &solo(name));
        soloed.assert_level(steady(&tune(chip, &code)).level());

        let others = CHIP_NAMES.iter().filter(|other| other.0 != chip);
        let mute = options(|options| options.mute = others.map(|other| other.1.into()).collect());
        assert!(steady_with(&ensemble, &mute) == soloed, "{name}");
    }
}

fn panned(voice: &Voice, position: f32) -> [Sound; 2] {
    let options = options(|options| {
        options.stereo = true;
        options.pan = vec![(voice.name.clone(), position)];
    });
    let tune = tune(voice.chip, std::slice::from_ref(&voice.code));
    let frames = play_with(&tune, 1.0, &options).0;
    [0, 1].map(|side| Sound(frames[side..].iter().step_by(2).copied().collect()).during(0.4, 1.0))
}

#[test]
fn a_channel_panned_to_one_side_is_silent_on_the_other() {
    for voice in voices::all() {
        println!("{}", voice.name);
        let ([left, not_right], [not_left, right]) = (panned(&voice, -1.0), panned(&voice, 1.0));
        not_left.assert_silent();
        not_right.assert_silent();
        left.assert_pitch((voice.hz)(NTSC_CLOCK));
        right.assert_level(left.level());
    }
}

#[test]
fn a_centred_channel_is_as_loud_on_each_side_as_in_mono() {
    for voice in voices::all() {
        let [left, right] = panned(&voice, 0.0);
        assert!(left == right, "{}", voice.name);
        left.assert_level(alone(&voice).level());
    }
}

#[test]
fn gain_scales_the_whole_mix() {
    let (ensemble, _) = voices::ensemble();
    let level = |gain| steady_with(&ensemble, &options(|options| options.gain_db = gain)).level();
    assert_near(level(-6.0) - level(-26.0), 20.0, 0.01);
}

#[test]
fn speed_changes_tempo_and_not_pitch() {
    let at_call_60 = if_a_is(60, &write(0x9001, 126), &[]);
    let tune = tune(chip::VRC6, &[vrc6::note(0x9000, 0x7F, 253)])
        .play([increment(0), load(0), at_call_60].concat());
    for speed in [0.5, 1.0, 2.0] {
        let sound = play_with(&tune, 2.5, &options(|options| options.speed = speed));
        let change = 1.0 / speed;
        sound.during(change - 0.2, change - 0.05).assert_pitch(pulse_hz(253));
        sound.during(change + 0.05, change + 0.2).assert_pitch(pulse_hz(126));
    }
}

#[test]
fn an_unknown_channel_name_gets_the_list_of_this_files_channels() {
    let album = tune(chip::VRC6, &[]).album();
    let mut options = Options::default();
    options.mute = vec!["fds".into()];
    let error = Renderer::new(&album, &album.tracks()[0], &options).err().unwrap();
    let message = error.to_string();
    for name in ["fds", "pulse1", "dmc", "vrc6-saw"] {
        assert!(message.contains(name), "{message}");
    }
    assert!(!message.contains("n163"), "{message}");
}
