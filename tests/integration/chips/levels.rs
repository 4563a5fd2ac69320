//! The level of each device against a full APU square: the NSFe text's defaults, and `mixe`.

use famiplay::{Album, Device, Options};

use super::listen::{options, render, steady, steady_with, test_program, tune};
use super::{fds, mmc5, n163, sunsoft5b, vrc6, vrc7};
use crate::common::asm::{tone, writes};
use crate::common::{Tune, assert_near, chip, chunk};

/// In the order of `mixe`: each device, its default in dB and the program that measures it.
const DEVICES: [(Device, f64, &str); 8] = [
    (Device::ApuPulses, 0.0, ""),
    (Device::ApuTnd, -0.2, "db_apu"),
    (Device::Vrc6, 0.0, "db_vrc6"),
    (Device::Vrc7, 11.0, "db_vrc7"),
    (Device::Fds, 7.0, "db_fds"),
    (Device::Mmc5, 0.0, "db_mmc5"),
    (Device::N163, 11.0, "db_n163"),
    (Device::Sunsoft5b, -1.3, "db_5b"),
];

/// The signal near 440 Hz by which the NSFe text defines each device's level.
fn reference_signals() -> [Tune; 8] {
    [
        tune(0, &[tone(253)]),
        tune(0, &[writes(&[(0x4008, 0xFF), (0x400A, 126), (0x400B, 0)])]),
        tune(chip::VRC6, &[vrc6::note(0x9000, 0x7F, 253)]),
        tune(chip::VRC7, &[vrc7::patch(vrc7::PSEUDO_SQUARE), vrc7::note(0, 0, 290)]),
        tune(chip::FDS, &[fds::square(1031)]),
        tune(chip::MMC5, &[mmc5::square(0x5000, 253)]),
        tune(chip::N163, &[n163::square(0, 1, 3867)]),
        tune(chip::SUNSOFT_5B, &[sunsoft5b::square(0, 127, 12)]),
    ]
}

fn mixe(device: usize, level: f64) -> [u8; 3] {
    let [low, high] = ((level * 100.0).round() as i16).to_le_bytes();
    [device as u8, low, high]
}

#[test]
fn each_device_has_its_default_level() {
    for (signal, (_, level, _)) in reference_signals().iter().zip(DEVICES) {
        steady(signal).assert_level(level);
    }
}

#[test]
fn mixe_sets_each_device() {
    for (device, signal) in reference_signals().into_iter().enumerate() {
        for level in [-24.0, 3.33, 12.0] {
            steady(&signal.clone().chunk("mixe", mixe(device, level))).assert_level(level);
        }
    }
}

#[test]
fn mixe_for_the_other_devices_leaves_a_device_alone() {
    for (device, signal) in reference_signals().into_iter().enumerate() {
        let others = (0..8).filter(|&other| other != device);
        let levels: Vec<u8> = others.flat_map(|other| mixe(other, -9.0)).collect();
        steady(&signal.chunk("mixe", levels)).assert_level(DEVICES[device].1);
    }
}

#[test]
fn the_last_mix_option_overrides_mixe() {
    for (number, signal) in reference_signals().into_iter().enumerate() {
        let device = DEVICES[number].0;
        let options = options(|options| options.mix = vec![(device, 2.0), (device, -5.0)]);
        steady_with(&signal.chunk("mixe", mixe(number, 9.0)), &options).assert_level(-5.0);
    }
}

/// The levels of a `db_` program's APU square and of its device, with default options.
fn measure(program: &str, levels: &[u8]) -> (f64, f64) {
    let mut file = test_program(program);
    if !levels.is_empty() {
        let length = (file.len() - 0x80).to_le_bytes();
        file[0x7D..0x80].copy_from_slice(&length[..3]);
        file.extend([chunk("mixe", levels), chunk("NEND", [])].concat());
    }
    let sound = render(&Album::from_bytes(&file).unwrap(), 6.0, &Options::default());
    (sound.during(1.8, 2.8).level(), sound.during(4.8, 5.8).level())
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn db_programs_measure_the_defaults() {
    for (_, level, program) in &DEVICES[1..] {
        let (square, device) = measure(program, &[]);
        println!("{program}: {:+.2} dB", device - square);
        assert_near(device - square, *level, 0.2);
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn db_programs_measure_what_mixe_sets() {
    for (number, (_, _, program)) in DEVICES.iter().enumerate().skip(1) {
        for level in [-12.0, 4.5, 15.0] {
            let (square, device) = measure(program, &mixe(number, level));
            assert_near(device - square, level, 0.2);
        }
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn db_programs_show_device_0_moving_alone() {
    for (_, level, program) in &DEVICES[1..] {
        let (square, device) = measure(program, &mixe(0, -6.0));
        assert_near(square, -6.0, 0.2);
        assert_near(device, *level, 0.2);
    }
}
