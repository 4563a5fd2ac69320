use std::fs;
use std::process::Command;

use serde_json::json;

use super::{column, info};
use crate::common::{
    Outcome, Sandbox, Tune, Wav, asm, assert_pitch, chip, chunk, pulse_hz, suites,
};

#[track_caller]
fn assert_same_sound(sandbox: &Sandbox, source: &str, options: &str) {
    // These periods are dropped, for the frame rates that they round. Zero means those too.
    let mut file = sandbox.read(source);
    for (offset, frame) in [(0x6E, 16_639_u16), (0x78, 19_997)] {
        if file.starts_with(b"NESM") && file[offset..].starts_with(&frame.to_le_bytes()) {
            file[offset..][..2].fill(0);
        }
    }
    sandbox.write(source, file);
    sandbox.run(&format!("tag {source} -o tagged.nsfe --force")).succeeds();
    let sound = |name| {
        sandbox.run(&format!("render {name} --join --format raw -o - {options}")).succeeds().stdout
    };
    let expected = sound(source);
    assert!(expected.iter().any(|&byte| byte != 0));
    assert!(sound("tagged.nsfe") == expected, "{source} {options}");
}

/// Sweeps pulse 1 through 256 periods, one for each PLAY.
fn siren() -> Tune {
    let play = [asm::increment(0), asm::load(0), asm::store(0x4002)].concat();
    Tune::tone(0x100).play(play)
}

#[test]
fn a_companion_gives_titles_order_and_times() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::tones(&[253, 126]).credits(b"\x83\x5C", "Name", "").nsf());
    sandbox.write("a.m3u", "a.nsf::NSF,2,Second,1,0.5,0.25,3\na.nsf::NSF,1,First,0.5,,0");
    assert_same_sound(&sandbox, "a.nsf", "");
    let tagged = info(&sandbox, "tagged.nsfe");
    assert_eq!((&tagged["title"], &tagged["playlist"]), (&json!("ソ"), &json!([2, 1])));
    assert_eq!(column(&tagged, "title"), json!(["First", "Second"]));
    assert_eq!(column(&tagged, "length_ms"), json!([500, 2000]));
    assert_eq!(column(&tagged, "fade_ms"), json!([0, 250]));
}

#[test]
fn detected_lengths_are_stored_and_sound_the_same() {
    let note = asm::writes(&[(0x4000, 0x9F), (0x4002, 253), (0x4003, 0x08)]);
    let sandbox = Sandbox::new();
    for tune in [siren(), Tune::new().init(note)] {
        sandbox.write("a.nsf", tune.nsf());
        assert_same_sound(&sandbox, "a.nsf", "");
        assert_eq!(column(&info(&sandbox, "tagged.nsfe"), "length_source"), json!(["file"]));
    }
}

#[test]
fn rates_regions_and_levels_survive() {
    let tune =
        siren().periods(10_000, 0).chips(chip::FDS).banks([0, 1, 0, 0, 0, 0, 0, 0]).times(&[500]);
    let tune = tune.nsf2(0).chunk("regn", [7, 1]).chunk("mixe", [0, 0x00, 0xFE]);
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", tune.nsf());
    for region in ["", "--region ntsc", "--region dendy"] {
        assert_same_sound(&sandbox, "a.nsf", region);
    }
}

#[test]
fn options_set_album_and_track_fields() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().songs(3).credits("Old", "Kept", "Gone").nsf());
    let album = "--title New --copyright= --ripper R --text Notes --playlist 2,1 --sfx 3";
    let tracks = "--track-title 1=A=B --track-artist 2-3=X --track-length 1=1:30 --track-fade 1=0";
    sandbox.run(&format!("tag a.nsf -o b.nsfe --no-scan {album} {tracks}")).succeeds();
    let tagged = info(&sandbox, "b.nsfe");
    let fields = ["title", "artist", "copyright", "ripper", "text", "playlist"];
    assert_eq!(
        json!(fields.map(|field| &tagged[field])),
        json!(["New", "Kept", null, "R", "Notes", [2, 1]])
    );
    assert_eq!(column(&tagged, "title"), json!(["A=B", null, null]));
    assert_eq!(column(&tagged, "artist"), json!([null, "X", "X"]));
    assert_eq!(column(&tagged, "sfx"), json!([false, false, true]));
    assert_eq!(column(&tagged, "length_ms"), json!([90_000, 150_000, 150_000]));
    assert_eq!(column(&tagged, "fade_ms"), json!([0, 8000, 8000]));
    sandbox.run("tag a.nsf -o c.nsfe --track-title 4=X").exits(1, &["no track 4"]);
}

#[test]
fn unknown_optional_chunks_are_kept() {
    let sandbox = Sandbox::new();
    let tune = Tune::new().chunk("xtra", "kept");
    for file in [tune.nsfe(), tune.nsf2(0).nsf()] {
        sandbox.write("a", file);
        let written = sandbox.run("tag a -o - --no-scan").succeeds().stdout;
        assert!(written.ends_with(&[chunk("xtra", "kept"), chunk("NEND", [])].concat()));
    }
}

#[test]
fn an_existing_file_is_replaced_only_with_force() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", Tune::new().nsfe());
    sandbox.run("tag a.nsfe -o a.nsfe --title New").exits(1, &["a.nsfe", "--force"]);
    assert_eq!(sandbox.read("a.nsfe"), Tune::new().nsfe());
    sandbox.run("tag a.nsfe -o a.nsfe --title New --force").succeeds();
    assert_eq!(info(&sandbox, "a.nsfe")["title"], "New");
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
fn a_companion_that_would_reorder_the_result_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", Tune::new().songs(2).nsfe());
    sandbox.write("a.m3u", "a.nsfe::NSF,2,,1\na.nsfe::NSF,1,,1");
    assert_eq!(sandbox.run("tag a.nsfe -o b.nsfe").succeeds().stderr, "");
    sandbox.run("tag a.m3u -o a.m3u --force").exits(1, &["a.m3u"]);
    sandbox.run("tag a.nsfe -o a.nsfe --force").exits(0, &["M3U"]);
}

#[test]
fn libgme_plays_the_result_in_playlist_order() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::tones(&[253, 126]).credits("Quest", "", "").nsf());
    sandbox.write("a.m3u", "a.nsf::NSF,2,Second,2\na.nsf::NSF,1,First,2");
    sandbox.run("tag a.nsf -o b.nsfe").succeeds();
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args("-nostdin -f libgme -i b.nsfe -t 1 b.wav".split(' '));
    Outcome::of(ffmpeg.current_dir(sandbox.path("."))).exits(0, &["Quest", "Second"]);
    let wav = Wav::read(sandbox.path("b.wav"));
    assert_pitch(&wav.span(0.2, 0.9), wav.rate, pulse_hz(126));
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn real_tunes_sound_the_same_when_tagged() {
    let index = fs::read_to_string(suites().join("music/index.tsv")).unwrap();
    let sandbox = Sandbox::new();
    for row in index.lines().skip(1) {
        let [name, track, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        sandbox.write(name, fs::read(suites().join("music").join(name)).unwrap());
        assert_same_sound(&sandbox, name, &format!("-t {track} --length 5 --fade 0"));
    }
}

#[test]
fn rate_is_written_only_for_other_periods_than_a_frames_and_never_holds_zero() {
    let sandbox = Sandbox::new();
    for (ntsc, pal, expected) in [
        (16_639, 19_997, None),
        (16_639, 0, None),
        (10_000, 0, Some(vec![10_000])),
        (0, 12_000, Some(vec![16_639, 12_000])),
    ] {
        sandbox.write("a.nsf", siren().periods(ntsc, pal).times(&[100]).nsf());
        let file = sandbox.run("tag a.nsf -o -").succeeds().stdout;
        let periods = file.windows(4).position(|id| id == b"RATE").map(|at| {
            let (words, _) = file[at + 4..][..file[at - 4].into()].as_chunks();
            words.iter().copied().map(u16::from_le_bytes).collect::<Vec<_>>()
        });
        assert_eq!(periods, expected);
    }
}
