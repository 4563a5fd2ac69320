use super::readers::tags;
use super::{PERIODS, album, render, sandbox_with};
use crate::common::{Tune, Wav, assert_pitch, pulse_hz};

#[test]
fn tracks_go_to_the_current_folder_by_number_and_title() {
    let sandbox = sandbox_with(&album());
    assert!(render(&sandbox, "").is_empty());
    let expected = ["01 One.wav", "02 Two.wav", "03 Three.wav", "a.nsfe"];
    assert_eq!(sandbox.list("."), expected);
}

#[test]
fn a_playlist_numbers_its_tracks_in_order_and_picked_songs_keep_their_numbers() {
    let sandbox = sandbox_with(&album().chunk("plst", [2, 0]));
    render(&sandbox, "-o listed/");
    assert_eq!(sandbox.list("listed"), ["01 Three.wav", "02 One.wav"]);
    let first = sandbox.path("listed/01 Three.wav");
    assert_pitch(&Wav::read(&first).samples, 48000, pulse_hz(PERIODS[2]));
    assert_eq!(tags(&first)["track"], "1");

    render(&sandbox, "-t 3 -o picked/");
    assert_eq!(sandbox.list("picked"), ["03 Three.wav"]);
}

#[test]
fn several_albums_get_a_folder_each_even_with_one_title() {
    let sandbox = sandbox_with(&album());
    sandbox.write("b.nsfe", album().credits("ALBUM", "", "").nsfe());
    sandbox.write("untitled.nsf", Tune::tone(253).credits("<?>", "", "").nsf());
    render(&sandbox, "b.nsfe untitled.nsf -t 1 --length 0.1 --fade 0 -o out/");
    assert_eq!(sandbox.list("out"), ["ALBUM (2)", "Album", "untitled"]);
    assert_eq!(sandbox.list("out/Album"), ["01 One.wav"]);
    assert_eq!(sandbox.list("out/untitled"), ["01 untitled.wav"]);
}

#[test]
fn a_pattern_names_files_and_folders() {
    let sandbox = sandbox_with(&album().chunk("plst", [2]));
    render(&sandbox, "--name {artist}/{album}/{file}-{number}-{track}-{title}.raw --format raw");
    assert_eq!(sandbox.list("Composer/Album"), ["a-01-03-Three.raw"]);
}

#[test]
fn a_title_cannot_leave_the_folder_collide_or_be_illegal() {
    let long = "曲".repeat(300);
    let titles = ["../../up", "/abs", "..", "a\\b:c*\u{1b}?", "nul", "Same", "SAME.", &long];
    let tune = Tune::tones(&[253; 8]).credits("..", "", "");
    let sandbox = sandbox_with(&tune.strings("tlbl", &titles));
    render(&sandbox, "--name {album}/{title} --length 0.01 --fade 0 -o out/");

    assert_eq!(sandbox.list("."), ["a.nsfe", "out"]);
    assert_eq!(sandbox.list("out"), ["_"]);
    let cut = "曲".repeat(66);
    let expected = ["SAME (2)", "Same", "_.._up", "_", "_abs", "_nul", "a_b_c_ _", &cut];
    assert_eq!(sandbox.list("out/_"), expected.map(|name| format!("{name}.wav")));
}
