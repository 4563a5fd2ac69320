//! What the screen shows, and how it leaves the terminal.

use std::fs;

use super::recorder::Recorder;
use super::studio::{HIGH, LOW, Studio, eventually, send_signal, three_tones};
use super::terminal::Terminal;
use crate::common::{Tune, asm, chip};

fn with_three_tones() -> Studio {
    let studio = Studio::new();
    studio
        .files
        .write("a.nsfe", three_tones(90_000).chunk("text", "Liner\x1B[2J\r\nnotes\0").nsfe());
    studio
}

#[test]
fn the_screen_shows_the_album_its_tracks_and_each_channel() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows_row(&["Tones", "2A03", "NTSC"]);
    terminal.shows_row(&["Oscillator", "2020"]);
    terminal.shows_row(&["3", "Middle", "1:30"]);
    terminal.shows_row(&["pulse1", "A4", "■■■■■■■■"]);
    for channel in ["pulse2", "triangle", "noise", "dmc"] {
        assert!(!terminal.shows_row(&[channel]).contains('■'));
    }
    terminal.shows("underruns");
    terminal.press("t");
    terminal.shows("Liner�[2J\n notes");
    terminal.press("?");
    terminal.shows_row(&["space", "pause or resume"]);
    assert!(!terminal.shows("this help").contains("more ↓"));
    terminal.press("Escape");
    terminal.shows("Channels");
}

#[test]
fn a_steady_note_stands_still_in_its_scope() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows(" 0:01 ");
    let before = terminal.shows_row(&["pulse1"]);
    terminal.shows(" 0:02 ");
    let after = terminal.shows_row(&["pulse1"]);
    let blank = |row: &str| row.chars().map(char::is_whitespace).collect::<Vec<_>>();
    let moved = blank(&before).iter().zip(blank(&after)).filter(|&(&a, b)| a != b).count();
    assert!(moved <= 4, "{before}\n{after}");
    assert_ne!(before.chars().skip(40).collect::<String>().trim().find(' '), None, "{before}");
}

#[test]
fn lengths_are_filled_in_and_the_loop_is_marked() {
    let studio = Studio::new();
    // A byte counts frames, so the pitch goes round every 256: two passes and a fade take 16.5 s.
    let slide = [asm::increment(0), asm::load(0), asm::store(0x4002)].concat();
    studio.files.write("a.nsf", Tune::tone(0x100).play(slide).songs(2).nsf());
    let terminal = Terminal::run(&studio, "famiplay a.nsf");
    terminal.shows_row(&["Track 2", "0:16"]);
    terminal.shows_row(&["◆", "┄", "0:16"]);
}

#[test]
fn all_29_channels_fit_80_by_24_and_any_size_is_survived() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(90_000).chips(chip::ALL_SIX).nsfe());
    let album = three_tones(0).chips(chip::ALL_SIX).album();
    let renderer =
        famiplay::Renderer::new(&album, &album.tracks()[0], &famiplay::Options::default()).unwrap();
    assert_eq!(renderer.channels().len(), 29);
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    let shows_everything = || {
        terminal.until(|screen| {
            renderer.channels().iter().all(|channel| screen.contains(channel.name()))
        });
        terminal.shows_row(&["Middle", "1:30"]);
    };
    shows_everything();
    terminal.press("v");
    terminal.shows_row(&["pulse1", "A4", "vrc7", "n163"]);
    shows_everything();
    for (width, height) in [(1, 1), (7, 40), (200, 3), (30, 9), (250, 70)] {
        terminal.resize(width, height);
        terminal.press("? ? Tab End Home Tab");
    }
    terminal.until(|screen| screen.contains(&"─".repeat(230)));
    shows_everything();
}

#[test]
fn japanese_titles_keep_the_columns_straight() {
    let studio = Studio::new();
    let titles = ["かえるの合唱".to_owned(), "Frog".to_owned(), "あ".repeat(60)];
    let tune = Tune::tones(&[LOW, HIGH, LOW]).strings("tlbl", &titles).times(&[90_000; 3]);
    studio.files.write("a.nsfe", tune.fades(&[0; 3]).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    let is_wide = |character: &char| ('\u{3040}'..='\u{9FFF}').contains(character);
    let cells = |row: String| row.chars().count() + row.chars().filter(is_wide).count();
    let widths =
        ["かえるの合唱", "Frog", "ああ…"].map(|title| cells(terminal.shows_row(&[title, "1:30"])));
    assert_eq!(widths, [79; 3]);
}

#[test]
fn no_color_leaves_out_all_colour() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "");
    for (variable, coloured) in [("NO_COLOR=", true), ("NO_COLOR=1", false)] {
        terminal.enter(&format!("{variable} famiplay a.nsfe"));
        terminal.shows_row(&["pulse1", "A4"]);
        let screen = terminal.tmux(&["capture-pane", "-p", "-e"]);
        assert_eq!(screen.contains("38;5;"), coloured);
        terminal.press("q");
        terminal.assert_restored();
    }
}

#[test]
fn plain_gives_lines_on_a_terminal() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "famiplay --plain a.nsfe");
    terminal.shows("a.nsfe\nTones, track 1: Low, by Oscillator (1:30)\n");
    terminal.press("C-c");
    terminal.assert_restored();
}

#[test]
fn the_terminal_is_restored_after_keys_and_signals() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "");
    for way in ["q", "C-c", "INT", "TERM", "HUP", "QUIT"] {
        terminal.enter("printf '\\033[H\\033[J'; famiplay a.nsfe");
        terminal.shows("pulse1");
        match way {
            "q" | "C-c" => terminal.press(way),
            signal => send_signal(terminal.program(), signal),
        }
        terminal.assert_restored();
        terminal.shows("status 0");
    }
}

#[test]
fn problems_are_printed_again_when_the_queue_ends() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(200).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe missing.nsf");
    terminal.shows("famiplay: missing.nsf");
    terminal.assert_restored();
    terminal.shows("status 1");
}

#[test]
fn control_z_returns_to_the_shell_and_fg_carries_on() {
    let studio = with_three_tones();
    let recorder = Recorder::new(&studio);
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows("pulse1");
    terminal.press("C-z");
    terminal.shows("Stopped");
    terminal.assert_restored();
    recorder.hears_silence();
    terminal.enter("fg");
    terminal.shows_row(&["Tones", "NTSC"]);
    terminal.press("n");
    recorder.hears_tone(HIGH);
}

#[test]
fn closing_the_terminal_ends_the_program() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows("pulse1");
    let status = format!("/proc/{}/status", terminal.program());
    drop(terminal);
    eventually(|| match fs::read_to_string(&status) {
        Ok(status) if !status.contains("zombie") => Err(status),
        _ => Ok(()),
    });
}

#[test]
fn the_roll_marks_the_key_that_sounds_and_survives_any_size() {
    let studio = with_three_tones();
    let terminal = Terminal::run(&studio, "NO_COLOR=1 famiplay a.nsfe --view roll");
    // The A above middle C, between its black neighbours.
    let column = |row: String, text| row[..row.find(text).unwrap()].chars().count();
    let pressed = column(terminal.shows_row(&["▄1▄"]), "1");
    assert_eq!(pressed, column(terminal.shows_row(&["C3", "C4"]), "C4") + 9);
    terminal.shows_row(&["1 pulse1", "5 dmc"]);
    for (width, height) in [(1, 1), (6, 12), (9, 9), (300, 70), (80, 24)] {
        terminal.resize(width, height);
    }
    terminal.shows("▄1▄");
    terminal.press("w");
    terminal.shows("Channels");
}
