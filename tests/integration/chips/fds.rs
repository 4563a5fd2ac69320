//! The Famicom Disk System: its sound and its RAM.

use super::listen::{Sound, play, read_after, report_a, reported, steady, tune, wait};
use crate::common::asm::{RTS, load, tone, write, writes};
use crate::common::{NTSC_CLOCK, Tune, assert_near, chip, decibels, pulse_hz};

/// The upper bits of a 6-bit register read as the address's high byte.
const OPEN_BUS: u8 = 0x40;

/// Plays a wave at full volume.
pub fn note(sample: impl Fn(u16) -> u8, pitch: u16) -> Vec<u8> {
    let wave: Vec<_> = (0..64).map(|index| (0x4040 + index, sample(index))).collect();
    let [low, high] = pitch.to_le_bytes();
    let start = writes(&[(0x4089, 0), (0x4080, 0xA0), (0x4082, low), (0x4083, high)]);
    [write(0x4089, 0x80), writes(&wave), start].concat()
}

pub fn square(pitch: u16) -> Vec<u8> {
    note(|index| if index < 32 { 63 } else { 0 }, pitch)
}

fn hz(pitch: u16) -> f64 {
    NTSC_CLOCK * f64::from(pitch) / f64::from(1 << 22)
}

/// A square at 440 Hz, then `code`.
fn after(code: &[Vec<u8>]) -> Sound {
    steady(&tune(chip::FDS, &[square(1031), code.concat()]))
}

/// The modulation counter, from 10, after the table has taken some steps of 36.6 ms.
fn counter_after(table: [u8; 32], steps: u16) -> f64 {
    let sound = after(&[
        writes(&table.map(|entry| (0x4088, entry))),
        writes(&[(0x4084, 0x80 | 16), (0x4085, 10), (0x4086, 1), (0x4087, 0)]),
        wait(18 + steps * 37),
        write(0x4087, 0x80),
    ]);
    // At a gain of 16, each count is 1/64 of the pitch.
    (sound.pitch() / hz(1031) * 64.0 - 64.0).round()
}

/// A gain, some milliseconds after its envelope is given `control`.
fn gain_after(port: u16, setup: &[(u16, u8)], control: u8, milliseconds: u16) -> u8 {
    let code = [write(0x4083, 0), writes(setup), write(port, control), wait(milliseconds)];
    read_after(chip::FDS, &code, 0x4090 + (port - 0x4080) / 2) ^ OPEN_BUS
}

#[test]
fn table_entries_add_0_1_2_4_reset_and_subtract_4_2_1() {
    let counters = [0, 1, 2, 3, 4, 5, 6, 7].map(|entry| counter_after([entry; 32], 1));
    assert_eq!(counters, [10.0, 11.0, 12.0, 14.0, 0.0, 6.0, 8.0, 9.0]);
}

#[test]
fn each_table_entry_is_applied_twice_from_the_first_written() {
    let mut table = [0; 32];
    table[..2].copy_from_slice(&[1, 3]);
    let counters = [1, 2, 3, 4, 5].map(|steps| counter_after(table, steps));
    assert_eq!(counters, [11.0, 12.0, 16.0, 20.0, 20.0]);
}

#[test]
fn the_pitch_factor_rounds_and_wraps_as_measured() {
    for (counter, gain, factor) in [
        (0_i8, 63, 64),
        (1, 1, 66),
        (1, 16, 65),
        (-1, 1, 63),
        (63, 32, 190),
        (63, 33, 193),
        (63, 63, 56),
        (-33, 32, 254),
        (-64, 63, 68),
    ] {
        after(&[writes(&[(0x4084, 0x80 | gain), (0x4085, counter as u8 & 0x7F)])])
            .assert_pitch(hz(1031) * f64::from(factor) / 64.0);
    }
    after(&[writes(&[(0x4084, 0x80 | 32), (0x4085, 0x60)])]).assert_silent();
}

#[test]
fn the_counter_wraps_in_7_bits() {
    let start = writes(&[(0x4084, 0x88), (0x4085, 62), (0x4086, 1), (0x4087, 0)]);
    after(&[write(0x4088, 3).repeat(32), start, wait(55), write(0x4087, 0x80)])
        .assert_pitch(hz(1031) * (64.0 - 62.0 / 2.0) / 64.0);
}

#[test]
fn bit_6_of_4087_steps_the_table_whatever_the_rate() {
    let start = writes(&[(0x4084, 0x90), (0x4085, 10), (0x4086, 0), (0x4087, 0x40)]);
    after(&[write(0x4088, 4).repeat(32), start]).assert_pitch(hz(1031));
}

#[test]
fn the_sound_registers_need_bit_1_of_4023() {
    let with = |enables| steady(&tune(chip::FDS, &[write(0x4023, enables), square(1031)]));
    with(0x02).assert_pitch(hz(1031));
    with(0x01).assert_silent();
}

#[test]
fn fast_modulation_makes_sidebands_at_its_rate() {
    let triangle = [[3; 4], [5; 4], [5; 4], [3; 4]].as_flattened().repeat(2);
    let table: Vec<_> = triangle.into_iter().map(|entry| (0x4088, entry)).collect();
    let start = writes(&[(0x4084, 0x84), (0x4085, 0), (0x4086, 150), (0x4087, 0)]);
    let sound = after(&[writes(&table), start]);
    sound.assert_pitch(hz(1031));
    assert!(sound.level_at(hz(1031 + 300)) > -15.0);
    assert!(sound.level_at(hz(1031 + 150)) < -40.0);
}

#[test]
fn the_master_envelope_speed_starts_at_e8() {
    // 8 * (9 + 1) * ($E8 + 1) cycles are 10.41 ms.
    for port in [0x4080, 0x4084] {
        assert_eq!(gain_after(port, &[], 0x40 | 9, 214), 20);
    }
}

#[test]
fn the_envelope_period_counts_both_speeds_plus_1() {
    // 8 * (63 + 1) * (3 + 1) cycles are 1.144 ms.
    assert_eq!(gain_after(0x4080, &[(0x408A, 3)], 0x40 | 63, 12), 10);
}

#[test]
fn a_master_speed_of_0_or_the_disable_bit_stops_the_envelopes() {
    for port in [0x4080, 0x4084] {
        for stop in [(0x408A, 0), (0x4083, 0x40)] {
            assert_eq!(gain_after(port, &[(port, 0x85), stop], 0x40, 100), 5);
        }
    }
}

#[test]
fn an_envelope_rises_to_32_and_falls_from_anywhere_to_0() {
    assert_eq!(gain_after(0x4080, &[], 0x40, 100), 32);
    assert_eq!(gain_after(0x4080, &[(0x4080, 0x80 + 50)], 0x40, 100), 50);
    assert_eq!(gain_after(0x4080, &[(0x4080, 0x80 + 50)], 9, 110), 40);
    assert_eq!(gain_after(0x4080, &[(0x4080, 0x80 + 50)], 0, 100), 0);
}

#[test]
fn the_volume_envelope_is_heard() {
    let code = [square(1031), wait(5), write(0x4080, 63)];
    let sound = play(&tune(chip::FDS, &code), 2.5);
    // A step takes 66.7 ms.
    assert_near(sound.during(1.08, 1.13).level(), 7.0 - 6.02, 0.3);
    sound.during(2.2, 2.5).assert_silent();
}

#[test]
fn gain_is_linear_up_to_32() {
    for (gain, share) in [(1, 1.0 / 32.0), (20, 20.0 / 32.0), (63, 1.0)] {
        after(&[write(0x4080, 0x80 | gain)]).assert_level(7.0 + decibels(share));
    }
}

#[test]
fn master_volume_divides_by_1_5_2_or_2_5() {
    for (volume, divisor) in [(1, 1.5), (2, 2.0), (3, 2.5)] {
        after(&[write(0x4089, volume)]).assert_level(7.0 - decibels(divisor));
    }
}

#[test]
fn a_new_gain_waits_for_the_start_of_the_wave_unless_it_is_0() {
    // The wave lasts 586 ms.
    let slow = note(|index| 63 * (index % 2) as u8, 4);
    let change_to = |gain: u8| {
        let code = [slow.clone(), wait(100), write(0x4080, 0x80 | gain)];
        play(&tune(chip::FDS, &code), 1.2)
    };
    let sound = change_to(8);
    sound.during(0.65, 1.1).assert_level(sound.during(0.11, 0.56).level() - 12.04);
    change_to(0).during(0.11, 0.56).assert_silent();
}

#[test]
fn the_output_has_a_one_pole_low_pass_at_2_khz() {
    let loss = |pitch| 10.0 * (1.0 + (hz(pitch) / 2000.0).powi(2)).log10();
    let level = |pitch| steady(&tune(chip::FDS, &[square(pitch)])).level_at(hz(pitch));
    assert_near(level(256) - level(4000), loss(4000) - loss(256), 0.2);
}

#[test]
fn halting_the_wave_or_unlocking_it_holds_the_level() {
    after(&[wait(10), write(0x4083, 0x84)]).assert_silent();
    after(&[wait(10), write(0x4089, 0x80)]).assert_silent();
}

#[test]
fn wave_ram_takes_writes_only_while_unlocked() {
    let code = writes(&[(0x4089, 0x80), (0x4050, 21), (0x4089, 0), (0x4050, 7), (0x4089, 0x80)]);
    assert_eq!(read_after(chip::FDS, &[code], 0x4050), OPEN_BUS + 21);
}

#[test]
fn memory_is_ram_from_6000_to_dfff() {
    for (address, kept) in [(0x6000, 9), (0x9003, 9), (0xA100, 9), (0xDFFF, 9), (0xE000, 0)] {
        assert_eq!(read_after(chip::FDS, &[write(address, 9)], address), kept);
    }
    assert_eq!(read_after(0, &[write(0xA100, 9)], 0xA100), 0);
}

#[test]
fn a_program_may_load_at_6000() {
    let data = [vec![RTS], tone(253), vec![RTS]].concat();
    let tune = Tune::new().chips(chip::FDS).program(0x6000, 0x6001, 0x6000, data);
    steady(&tune).assert_pitch(pulse_hz(253));
}

/// Banks 1 to 3 start with their own numbers.
fn banked(code: &[Vec<u8>], banks: [u8; 8]) -> u8 {
    let tune = tune(chip::FDS, &[code.concat(), report_a()]).banks(banks);
    reported(&(1..4).fold(tune, |tune, bank| tune.in_bank(bank, 0, [bank])))
}

#[test]
fn the_last_two_header_banks_also_map_6000_and_7000() {
    for (address, bank) in [(0x6000, 2), (0x7000, 3), (0xE000, 2), (0xF000, 3)] {
        assert_eq!(banked(&[load(address)], [0, 1, 1, 1, 1, 1, 2, 3]), bank);
    }
}

#[test]
fn registers_5ff6_and_5ff7_switch_6000_and_7000() {
    let banks = [0, 1, 1, 1, 1, 1, 1, 1];
    assert_eq!(banked(&[write(0x5FF6, 2), load(0x6000)], banks), 2);
    assert_eq!(banked(&[write(0x5FF7, 3), load(0x7000)], banks), 3);
}

#[test]
fn bank_0_may_be_mapped_at_6000_and_written_there_without_harm() {
    const LDA_IMMEDIATE: u8 = 0xA9;
    let banks = [0, 1, 0, 0, 0, 0, 0, 0];
    for (address, byte) in [(0x6000, 9), (0x7000, LDA_IMMEDIATE), (0x8000, LDA_IMMEDIATE)] {
        assert_eq!(banked(&[write(0x6000, 9), load(address)], banks), byte);
    }
}
