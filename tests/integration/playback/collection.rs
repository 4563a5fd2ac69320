//! Albums, search, favourites, resuming and the mouse.

use super::studio::{LOW, Studio, eventually, three_tones};
use super::terminal::Terminal;
use crate::common::{Tune, chip};

const FAVOURITES: &str = ".local/share/famiplay/favourites.m3u";

/// The folder `d`, with the albums Tones and Quest.
fn with_two_albums() -> Studio {
    let studio = Studio::new();
    studio.files.write("d/a.nsfe", three_tones(600_000).nsfe());
    let quest = Tune::tones(&[LOW; 3]).chips(chip::VRC6).credits("Quest", "Bard", "");
    studio.files.write("d/b.nsfe", quest.chunk("plst", [2, 0, 1]).nsfe());
    let line = |number, song| {
        format!("b.nsfe::NSF,{number},Quest - A Bard\\, Another Bard - {song},9:00\n")
    };
    studio.files.write("d/b.m3u", [line(1, "Opening"), line(3, "Cave")].concat());
    studio
}

fn quit(terminal: &Terminal) {
    terminal.press("q");
    terminal.until(|screen| screen.trim_end().ends_with("ready>"));
}

#[test]
fn albums_are_listed_searched_and_played() {
    let studio = with_two_albums();
    let terminal = Terminal::run(&studio, "famiplay d");
    terminal.shows("1 of 5");
    terminal.press("a");
    terminal.shows_row(&["♪", "Tones", "Oscillator", "2A03", "3 tracks"]);
    terminal.shows_row(&["Quest", "Bard", "2A03 VRC6", "2 tracks"]);
    terminal.press("Down Enter");
    terminal.shows("▶ Opening");
    terminal.press("/ t o n e s Space m i d Enter");
    terminal.until(|screen| screen.contains("1 match") && !screen.contains("2 tracks"));
    terminal.press("Enter Escape");
    terminal.shows("▶ Middle");
    terminal.press("a");
    assert!(!terminal.shows_row(&["Cave", "Quest", "Bard"]).contains("Another"));
}

#[test]
fn the_mouse_picks_a_row_and_seeks() {
    let studio = with_two_albums();
    let terminal = Terminal::run(&studio, "famiplay d");
    let click = |text: &str, column: usize| {
        let row = 1 + terminal.shows(text).lines().position(|row| row.contains(text)).unwrap();
        terminal.tmux(&[
            "send-keys",
            "-l",
            &format!("\x1B[<0;{column};{row}M\x1B[<0;{column};{row}m"),
        ]);
    };
    // The rows move until both albums are listed and the channels are shown.
    terminal.until(|screen| screen.contains("Cave") && screen.contains("pulse1"));
    click("Middle", 12);
    terminal.shows_row(&["›", "Middle"]);
    click("Middle", 12);
    terminal.shows("▶ Middle");
    click("─ 10:00", 43);
    terminal.shows_row(&[" 5:", "━"]);
    terminal.tmux(&["send-keys", "-l", "\x1B[<65;9;5M"]);
    terminal.shows_row(&["›", "Cave"]);
}

#[test]
fn favourites_are_a_list_that_keeps_the_lines_of_others() {
    let studio = with_two_albums();
    let own = b"# mine \xFF\r\n/gone.nsf::NSF,1";
    studio.files.write(FAVOURITES, own);
    let terminal = Terminal::run(&studio, "famiplay d");
    terminal.shows("▶ Low");
    terminal.shows("Cave");
    terminal.press("f End Enter");
    terminal.shows("▶ Cave");
    terminal.press("f");
    terminal.shows_row(&["★", "Cave", "9:08"]);
    quit(&terminal);

    terminal.enter("famiplay --favourites");
    terminal.shows_row(&["★", " 2 ", "Cave", "9:08"]);
    terminal.shows("▶ Low ★");
    // Another player adds a line meanwhile.
    let list = [&studio.files.read(FAVOURITES)[..], b"# later\n"].concat();
    studio.files.write(FAVOURITES, list);
    terminal.press("f");
    let cave = format!(
        "{}::NSF,3,Quest - A Bard\\, Another Bard - Cave,9:00",
        studio.files.path("d/b.nsfe").display()
    );
    let expected = [&own[..], b"\n", cave.as_bytes(), b"\n# later\n"].concat();
    eventually(|| match studio.files.read(FAVOURITES) {
        list if list == expected => Ok(()),
        list => Err(String::from_utf8_lossy(&list).into()),
    });
    studio.run(&format!("render {FAVOURITES} --length 0.1 -o out/")).succeeds();
    assert_eq!(studio.files.list("out").len(), 1);
}

#[test]
fn resume_goes_back_to_the_place_and_the_modes() {
    let studio = with_two_albums();
    studio.run("--resume").exits(1, &["nothing to resume"]);
    let terminal = Terminal::run(&studio, "famiplay d/a.nsfe d/b.nsfe -t 2,3");
    terminal.shows("▶ High");
    terminal.press("n r . .");
    terminal.shows_row(&[" 2:0", "━"]);
    quit(&terminal);

    std::fs::remove_file(studio.files.path("d/b.nsfe")).unwrap();
    terminal.enter("cd /; famiplay --resume");
    terminal.shows_row(&["▶ Middle", "repeat all"]);
    terminal.shows_row(&[" 2:", "━"]);
    terminal.shows("2 of 2");
    quit(&terminal);
    terminal.shows("b.nsfe: gone since the last time");
}

#[test]
fn min_length_passes_over_short_tracks_unless_they_are_named() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(0).times(&[100, 400, 100]).nsfe());
    studio.files.write(".config/famiplay/config.toml", "min-length = 0.3");
    let played = |arguments| studio.run(arguments).succeeds().text().lines().count();
    assert_eq!([played("a.nsfe"), played("a.nsfe -t 1,3")], [1, 2]);
    studio.run("a.nsfe --min-length 9 --repeat all").exits(0, &["no track reaches"]);
}

#[test]
fn half_width_kana_have_no_gaps_and_leave_nothing_behind() {
    const KANA: &str = "ﾀﾞﾝｼﾞｮﾝ ﾊﾟｽﾜｰﾄﾞ";
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(600_000).strings("tlbl", &["first", KANA]).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows(KANA);
    terminal.press("n");
    terminal.shows(&format!("▶ {KANA}  Oscillator"));
    terminal.press("p / f i r s t");
    terminal.until(|screen| {
        screen.contains("1 match") && !screen.contains(|it| KANA.contains(it) && it != ' ')
    });
}

#[test]
fn a_light_terminal_gets_dark_colours_and_a_narrow_one_whole_headings() {
    let studio = with_two_albums();
    let terminal =
        Terminal::run(&studio, "tmux set window-style fg=#000000,bg=#ffffff; famiplay d");
    terminal.shows("pulse1");
    assert!(terminal.tmux(&["capture-pane", "-pe"]).contains("38;5;160"));
    terminal.resize(30, 24);
    terminal.shows_row(&["Channels ─", "w shows"]);
    quit(&terminal);
    terminal.enter("famiplay d --theme dark");
    terminal.shows("pulse1");
    assert!(terminal.tmux(&["capture-pane", "-pe"]).contains("38;5;203"));
}
