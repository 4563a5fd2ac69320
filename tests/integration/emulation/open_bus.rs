//! What a read gives where nothing drives the bus.

use std::time::Duration;

use famiplay::{LogEvent, Options, Quirk, RegisterLog};

use crate::common::{Tune, asm, chip};

/// What `code` leaves in A on each of 30 calls of PLAY, by when it has long had a trace.
#[track_caller]
fn result_of(tune: Tune, code: &[Vec<u8>], options: &Options) -> u8 {
    let album = tune.play([code.concat(), asm::store(0x4011)].concat()).album();
    let span = Duration::ZERO..Duration::from_millis(500);
    let log = RegisterLog::new(&album, &album.tracks()[0], options, span).unwrap();
    let level = |(_, event)| match event {
        LogEvent::Write { address: 0x4011, value } => Some(value),
        _ => None,
    };
    let values: Vec<u8> = log.filter_map(level).collect();
    assert!(values.len() >= 30 && values.iter().all(|&it| it == values[0]), "{values:02X?}");
    values[0]
}

fn read(chips: u8, code: &[Vec<u8>]) -> u8 {
    result_of(Tune::new().chips(chips), code, &Options::default())
}

#[test]
fn an_absolute_read_of_nothing_gives_the_high_byte_of_its_address() {
    for address in [0x2000, 0x3FFF, 0x4003, 0x4014, 0x4100, 0x4800, 0x5C00, 0x5FF8] {
        assert_eq!(u16::from(read(0, &[asm::write(0x4003, 1), asm::load(address)])), address >> 8);
    }
}

#[test]
fn an_indexed_read_across_a_page_gives_what_its_dummy_read_left() {
    // LDY #$20; LDA base,Y.
    let indexed = |base| read(0, &[vec![0xA0, 0x20], asm::absolute(0xB9, base)]);
    assert_eq!(indexed(0x42F0), 0x42);
    // The dummy read is of $1F10, a mirror of RAM.
    let code = [asm::write(0x710, 0x5A), vec![0xA0, 0x20], asm::absolute(0xB9, 0x1FF0)];
    assert_eq!(read(0, &code), 0x5A);
}

#[test]
fn the_bits_that_a_register_does_not_drive_are_open_bus() {
    assert_eq!(read(0, &[asm::load(0x4016)]), 0x40);
    assert_eq!(read(chip::MMC5, &[asm::load(0x5015)]), 0x50);
    assert_eq!(read(chip::FDS, &[asm::write(0x4080, 0x85), asm::load(0x4090)]), 0x45);
    // LDX #$25; LDA $3FF0,X reads $4015 with $3F on the bus, of which bit 5 stays.
    assert_eq!(read(0, &[vec![0xA2, 0x25], asm::absolute(0xBD, 0x3FF0)]), 0x20);
}

#[test]
fn a_jump_to_nothing_runs_the_high_byte_of_its_target() {
    // $40 is RTI, which goes on at the address that has been pushed.
    let push = |value| vec![0xA9, value, 0x48];
    let code = [push(0x8C), push(0), push(0x04), asm::jump(0x4018)];
    let tune = Tune::new().at(Tune::EXTRA, [asm::write(0x4011, 0x33), vec![asm::RTS]].concat());
    assert_eq!(result_of(tune, &code, &Options::default()), 0x33);
}

#[test]
fn a_quirk_lets_the_registers_be_read_back() {
    let mut options = Options::default();
    options.quirks.push(Quirk::ReadableRegisters);
    assert_eq!(result_of(Tune::new(), &[asm::write(0x4003, 7), asm::load(0x4003)], &options), 7);
    assert_eq!(result_of(Tune::new(), &[asm::load(0x4014)], &options), 0x40);
}
