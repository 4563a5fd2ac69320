//! Files that known tools wrote wrongly.

use std::time::Duration;

use famiplay::{Album, LogEvent, Options, RegisterLog};

use super::{assert_warns, load};
use crate::common::{Tune, asm, chunk};

fn first_second(album: &Album) -> Vec<LogEvent> {
    let span = Duration::ZERO..Duration::from_millis(995);
    let log = RegisterLog::new(album, &album.tracks()[0], &Options::default(), span).unwrap();
    log.map(|(_, event)| event).collect()
}

/// Asserts that the album, written as `tag` would write it, plays alike and has no fault left.
#[track_caller]
fn assert_is_mended(album: &Album) {
    let copy = load(&album.to_nsfe());
    assert!(copy.warnings().is_empty(), "{:?}", copy.warnings());
    assert_eq!(first_second(&copy), first_second(album));
}

fn has_level(album: &Album, value: u8) -> bool {
    first_second(album).contains(&LogEvent::Write { address: 0x4011, value })
}

#[test]
fn banks_without_a_table_are_switched_only_if_the_program_needs_them() {
    let init = [asm::write(0x5FF9, 2), asm::load(0x9000), asm::store(0x4011)].concat();
    let tune = Tune::new().init(init).in_bank(1, 0, [11]).in_bank(2, 0, [22]);
    let fitting = load(&tune.clone().in_bank(7, 0xFFF, [0]).nsf());
    assert!(has_level(&fitting, 11) && fitting.warnings().is_empty());

    let too_large = load(&tune.in_bank(9, 0, [0]).nsf());
    assert!(has_level(&too_large, 22));
    assert_warns(&too_large, "switches banks");
    assert_is_mended(&too_large);
}

fn with_data_size(mut file: Vec<u8>, size: u32) -> Vec<u8> {
    let id = file.windows(4).position(|id| id == b"DATA").unwrap();
    file[id - 4..id].copy_from_slice(&size.to_le_bytes());
    file
}

#[test]
fn data_whose_size_is_understated_reaches_to_the_end_chunk() {
    // Samples are full of $55, which is a capital letter.
    let init = [asm::load(0xC100), asm::store(0x4011)].concat();
    let tune = Tune::new().init(init).at(0xC000, [0x55; 0x101]);
    for (tune, size) in [(tune.clone().banks([0, 1, 2, 3, 4, 4, 4, 4]), 0x4000), (tune, 0x0A01)] {
        let album = load(&with_data_size(tune.nsfe(), size));
        assert!(has_level(&album, 0x55));
        assert_warns(&album, "but has 16641");
        assert_is_mended(&album);
    }
}

#[test]
fn a_size_that_no_tracker_would_write_is_still_refused() {
    let tune = Tune::new().at(0xC000, [0x55; 0x101]).banks([0; 8]);
    assert!(Album::from_bytes(&with_data_size(tune.nsfe(), 0x4001)).is_err());
}

#[test]
fn a_period_in_info_counts_only_from_the_trackers_that_put_it_there() {
    let album = |ripper: &str| {
        let info = [0, 0x80, 0, 0x80, 0, 0x80, 0, 0, 1, 0, 0x8D, 0x20];
        let credits = chunk("auth", format!("\0\0\0{ripper}\0"));
        let parts = [chunk("INFO", info), credits, chunk("DATA", [asm::RTS]), chunk("NEND", [])];
        load(&[b"NSFE".to_vec(), parts.concat()].concat())
    };
    for (ripper, calls) in [("0CC-FamiTracker 0.3.14.5", 120), ("Dn-FamiTracker", 120), ("Me", 60)]
    {
        let album = album(ripper);
        assert_eq!(first_second(&album).len(), 1 + calls);
        assert_eq!(album.warnings().len(), usize::from(calls == 120));
        assert_is_mended(&album);
    }
}
