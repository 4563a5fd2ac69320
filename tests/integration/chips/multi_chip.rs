//! Chips whose addresses would clash on real cartridges.

use super::listen::{play, read_after, report_a, reported, solo, steady, steady_with, tune};
use super::{n163, sunsoft5b, voices, vrc6, vrc7};
use crate::common::asm::{load, write, writes};
use crate::common::{NTSC_CLOCK, chip, pulse_hz};

#[test]
fn an_undeclared_chip_is_silent() {
    for voice in voices::all().into_iter().filter(|voice| voice.chip != 0) {
        for declared in [0, chip::ALL_SIX & !voice.chip] {
            let sound = steady(&tune(declared, std::slice::from_ref(&voice.code)));
            assert!(sound.is_silent(), "{}", voice.name);
        }
    }
}

#[test]
fn declared_chips_are_silent_until_written() {
    let silence = play(&tune(chip::ALL_SIX | chip::VT02, &[]), 0.5);
    assert!(silence.0.iter().all(|&sample| sample == 0.0));
}

#[test]
fn vrc7_ports_are_no_mirrors_of_the_vrc6() {
    let code = [vrc6::note(0x9000, 0x7F, 253), writes(&[(0x9010, 0), (0x9030, 0)])];
    steady(&tune(chip::VRC6 | chip::VRC7, &code)).assert_level(0.0);
}

#[test]
fn the_n163_address_port_is_no_mirror_of_5b_data() {
    let code = [sunsoft5b::square(0, 127, 12), writes(&[(0xC000, 8), (0xF800, 0)])];
    steady(&tune(chip::N163 | chip::SUNSOFT_5B, &code)).assert_level(-1.3);
}

#[test]
fn data_for_the_5b_neither_silences_the_n163_nor_resets_the_vrc7() {
    let tune = tune(
        chip::ALL_SIX,
        &[
            n163::square(0, 1, 3867),
            vrc7::patch(vrc7::SINE),
            vrc7::note(0, 0, 290),
            sunsoft5b::square(0, 0x40, 12),
            sunsoft5b::set(&[(0, 0x40)]),
        ],
    );
    steady_with(&tune, &solo("n163")).assert_level(11.0);
    steady_with(&tune, &solo("vrc7")).assert_pitch(vrc7::hz(290));
    steady_with(&tune, &solo("5b")).assert_pitch(NTSC_CLOCK / (32.0 * 64.0));
}

#[test]
fn cartridge_mirrors_are_not_decoded() {
    let mirrors = [0x9004, 0x9005, 0x9801, 0xA004, 0xC001, 0xD000, 0xE001, 0xF000, 0x4801, 0xF801];
    let tune = tune(
        chip::VRC6 | chip::N163 | chip::SUNSOFT_5B,
        &[
            vrc6::note(0x9000, 0x7F, 253),
            n163::square(0, 1, 3867),
            sunsoft5b::square(0, 127, 12),
            writes(&[(0xF800, 0x7F), (0xC000, 8)]),
            writes(&mirrors.map(|address| (address, 0))),
            writes(&[(0xE000, 11), (0x4800, 5)]),
        ],
    );
    steady_with(&tune, &solo("vrc6")).assert_pitch(pulse_hz(253));
    steady_with(&tune, &solo("5b")).assert_level(-1.3 - 3.0);
    steady_with(&tune, &solo("n163")).assert_level(11.0 - 9.54);
}

#[test]
fn a_register_write_leaves_the_program_byte_under_it_even_with_the_fds() {
    for (chip, address) in [
        (chip::VRC6, 0x9003),
        (chip::VRC6, 0xB002),
        (chip::VRC7, 0x9010),
        (chip::VRC7, 0x9030),
        (chip::SUNSOFT_5B, 0xC000),
        (chip::SUNSOFT_5B, 0xE000),
        (chip::N163, 0xF800),
    ] {
        for chips in [chip, chip | chip::FDS] {
            let tune = tune(chips, &[write(address, 0), load(address), report_a()]);
            assert_eq!(reported(&tune.at(address, [0x5A])), 0x5A, "${address:04X}");
        }
    }
}

/// Drivers for many chips write every chip's registers, whichever are declared.
#[test]
fn code_at_9003_survives_with_the_fds_and_any_other_chip() {
    for other in [chip::VRC6, chip::VRC7, chip::MMC5, chip::N163, chip::SUNSOFT_5B] {
        let tune = tune(chip::FDS | other, &[write(0x9003, 0), load(0x9003), report_a()]);
        assert_eq!(reported(&tune.at(0x9003, [0x5A])), 0x5A, "chip bit {other}");
    }
}

#[test]
fn work_ram_is_writable_with_every_chip() {
    assert_eq!(read_after(chip::ALL_SIX, &[write(0x7FFF, 9)], 0x7FFF), 9);
}

#[test]
fn bank_registers_win_over_exram() {
    let tune = tune(chip::MMC5, &[write(0x5FF9, 2), load(0x9000), report_a()]);
    let banked = tune.banks([0, 1, 0, 0, 0, 0, 0, 0]).in_bank(2, 0, [0x5A]);
    assert_eq!(reported(&banked), 0x5A);
}
