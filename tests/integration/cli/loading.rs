//! What is loaded and chosen, judged by ear.

use crate::common::{Sandbox, Tune, Wav, asm, assert_pitch, pulse_hz};

const PERIODS: [u16; 3] = [253, 200, 126];

fn render(file: &[u8], options: &str) -> Wav {
    let sandbox = Sandbox::new();
    sandbox.write("a", file);
    sandbox.run(&format!("render a --join -o out.wav {options}")).succeeds();
    Wav::read(sandbox.path("out.wav"))
}

/// Asserts that each period is heard for its number of seconds, and nothing more.
#[track_caller]
fn assert_heard(wav: &Wav, notes: &[(u16, f64)]) {
    let mut start = 0.0;
    for &(period, seconds) in notes {
        assert_pitch(&wav.span(start + 0.05, start + seconds), wav.rate, pulse_hz(period));
        start += seconds;
    }
    assert_eq!(wav.frames() as f64, start * f64::from(wav.rate));
}

#[test]
fn times_go_by_song_and_not_by_playlist_position() {
    let tune = Tune::tones(&PERIODS).times(&[1000, 2000, 3000]).chunk("plst", [2, 0]);
    assert_heard(&render(&tune.nsfe(), "--fade 0"), &[(126, 3.0), (253, 1.0)]);
}

#[test]
fn the_fade_follows_the_time() {
    let tune = Tune::tone(253).times(&[1000]).fades(&[500]);
    assert_eq!(render(&tune.nsfe(), "").frames(), 72_000);
}

#[test]
fn options_choose_songs_instead_of_the_playlist() {
    let file = Tune::tones(&PERIODS).chunk("plst", [2]).chunk("psfx", [1]).nsfe();
    let cases: [(_, &[u16]); 4] =
        [("", &[126]), ("--all", &PERIODS), ("--sfx", &[200]), ("-t 2,1", &[200, 253])];
    for (option, periods) in cases {
        let notes: Vec<_> = periods.iter().map(|&period| (period, 0.25)).collect();
        assert_heard(&render(&file, &format!("--length 0.25 --fade 0 {option}")), &notes);
    }
}

#[test]
fn bank_255_is_intact_when_metadata_follows_it() {
    let tune = Tune::new()
        .banks([0, 255, 0, 0, 0, 0, 0, 0])
        .init([asm::load(0x9FFF), asm::expect_a(0x5A)].concat())
        .in_bank(255, 0xFFF, [0x5A])
        .nsf2(0)
        .times(&[250])
        .fades(&[0]);
    assert_heard(&render(&tune.nsf(), ""), &[(253, 0.25)]);
}

#[test]
fn unbanked_data_past_ffff_is_ignored() {
    let tune = Tune::new().init([asm::load(0x0000), asm::expect_a(0)].concat()).in_bank(
        8,
        0,
        [0xFF; 0x1000],
    );
    assert_heard(&render(&tune.nsf(), "--length 0.25 --fade 0"), &[(253, 0.25)]);
}

#[test]
fn a_short_bank_chunk_is_filled_with_zeros() {
    let tune = Tune::new()
        .init([asm::load(0xAC00), asm::expect_a(0x5A)].concat())
        .at(0x8C00, [0x5A])
        .chunk("BANK", [0, 1]);
    assert_heard(&render(&tune.nsfe(), "--length 0.25 --fade 0"), &[(253, 0.25)]);
}
