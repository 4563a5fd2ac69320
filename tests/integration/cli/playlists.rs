use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use serde_json::{Value, json};

use super::{column, info};
use crate::common::{Sandbox, Tune};

fn game(playlist: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("game.nsf", Tune::new().songs(4).nsf());
    sandbox.write("game.m3u", playlist);
    sandbox
}

/// The same whether the playlist is the input or the companion.
#[track_caller]
fn described(playlist: impl AsRef<[u8]>) -> Value {
    let sandbox = game(playlist);
    let (input, companion) = (info(&sandbox, "game.m3u"), info(&sandbox, "game.nsf"));
    for field in ["title", "playlist", "tracks"] {
        assert_eq!(input[field], companion[field]);
    }
    input
}

fn first_track(fields: &str) -> Value {
    described(format!("game.nsf::NSF,1,{fields}"))["tracks"][0].clone()
}

#[test]
fn decimal_counts_from_1_and_hex_from_0() {
    let info = described("game.nsf::NSF,3\ngame.nsf::nsf,$00\ngame.nsf::NSF, $03,,");
    assert_eq!((&info["playlist"], &info["warnings"]), (&json!([3, 1, 4]), &json!([])));
}

#[test]
fn hex_counts_from_1_if_it_reaches_the_song_count_and_has_no_0() {
    let info = described("game.nsf::NSF,$01\ngame.nsf::NSF,$04");
    assert_eq!(info["playlist"], json!([1, 4]));
    assert!(info["warnings"][0].as_str().unwrap().contains("from 1"));
    assert_eq!(described("game.nsf::NSF,$01\ngame.nsf::NSF,$03")["playlist"], json!([2, 4]));
}

#[test]
fn a_number_is_a_position_in_the_plst_chunk() {
    let sandbox = game("game.nsf::NSF,1,First");
    sandbox.write("game.nsf", Tune::new().songs(3).chunk("plst", [2, 0]).nsfe());
    assert_eq!(column(&info(&sandbox, "game.nsf"), "title"), json!([null, null, "First"]));
}

#[test]
fn a_comma_ends_a_title_only_before_another_field() {
    let cases = [
        (r"Stage 1\, 2\\,10", r"Stage 1, 2\"),
        ("Fire, Water,10", "Fire, Water"),
        ("Boss, 10", "Boss"),
        ("Boss,,,5", "Boss"),
        ("Boss,", "Boss"),
    ];
    for (fields, title) in cases {
        assert_eq!(first_track(fields)["title"], title);
    }
}

#[test]
fn times_have_up_to_three_parts_and_a_fraction() {
    let cases = [
        ("38", 38_000),
        ("1:94", 154_000),
        ("1:00:01", 3_601_000),
        ("2.5", 2500),
        ("0:02'05", 2050),
    ];
    for (time, milliseconds) in cases {
        let track = first_track(&format!("T,{time}"));
        assert_eq!(
            (&track["length_ms"], &track["length_source"]),
            (&json!(milliseconds), &json!("m3u"))
        );
    }
}

#[test]
fn each_further_pass_adds_the_loop_to_the_time() {
    let cases = [
        ("40,,,3", json!([40_000, null, null, 8000])),
        ("40,0:30,0", json!([70_000, 10_000, 30_000, 0])),
        ("40,0:30-,5,4", json!([70_000, 30_000, 10_000, 5000])),
        ("40,-,,0", json!([80_000, 0, 40_000, 8000])),
        ("40, -, 1, 1", json!([40_000, 0, 40_000, 1000])),
    ];
    for (fields, expected) in cases {
        let track = first_track(&format!("T,{fields}"));
        let times = ["length_ms", "intro_ms", "loop_ms", "fade_ms"].map(|field| &track[field]);
        assert_eq!(json!(times), expected, "{fields}");
    }
}

#[test]
fn what_a_line_leaves_empty_comes_from_the_file() {
    let sandbox = game("game.nsf::NSF,1,,5\ngame.nsf::NSF,2,New");
    let tune = Tune::new().songs(2).strings("tlbl", &["A", "B"]).times(&[1, 2]).fades(&[3, 4]);
    sandbox.write("game.nsf", tune.nsfe());
    let merged = info(&sandbox, "game.nsf");
    assert_eq!(column(&merged, "title"), json!(["A", "New"]));
    assert_eq!(column(&merged, "length_ms"), json!([5000, 2]));
    assert_eq!(column(&merged, "fade_ms"), json!([3, 4]));
    assert_eq!(column(&info(&sandbox, "game.nsf --no-m3u"), "title"), json!(["A", "B"]));
}

#[test]
fn a_bad_line_gets_a_warning_and_the_rest_play() {
    let sandbox = game(
        "game.nsf::NSF,x\n\ngame.nsf::NSF,2\ngame.nsf::NSF,5\ngone.nsf\ngame.nsf::NSF,1,T,1:x",
    );
    for input in ["game.m3u", "game.nsf"] {
        let outcome = sandbox.run(&format!("info --json {input}"));
        let outcome = outcome.exits(0, &["game.m3u: line 1", "line 4", "line 5", "line 6"]);
        assert_eq!(outcome.json()[0]["playlist"], json!([2]));
    }
}

#[test]
fn comments_carry_tags() {
    for comments in [
        "# @TITLE  Quest\n# @ARTIST A\n# @COMPOSER B\n# @DATE 1987\n# @RIPPER R",
        "# Game: Quest\n#composer: A\n# Copyright: 1987\n# Ripping: R",
    ] {
        let info = described(format!("{comments}\ngame.nsf::NSF,1"));
        let tags = ["title", "artist", "copyright", "ripper"].map(|field| &info[field]);
        assert_eq!(json!(tags), json!(["Quest", "A", "1987", "R"]));
    }
}

#[test]
fn a_playlist_means_the_same_however_it_was_saved() {
    for (title, legacy) in [
        ("ソ, ラソ", SHIFT_JIS),
        ("Pokémon’s Café", WINDOWS_1252),
        ("Тема подземелья и последняя битва", WINDOWS_1251),
        ("地下城的主题曲和最后的战斗", GBK),
        ("지하 감옥의 주제곡과 마지막 전투", EUC_KR),
    ] {
        let text = format!("game.nsf::NSF,2,{title},5\ngame.nsf::NSF,1,B,6\n");
        let marked = format!("\u{FEFF}{text}");
        let expected = described(&text);
        assert_eq!(expected["tracks"][1]["title"], title);
        let variants = [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            legacy.encode(&text).0.into_owned(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \r\n\r\n\t").into_bytes(),
            text.replace("game.nsf::NSF", "GAME.NSF::nsf").into_bytes(),
        ];
        for variant in variants {
            assert_eq!(described(variant), expected);
        }
    }
}

#[test]
fn a_line_in_another_encoding_leaves_the_others_alone() {
    let info = described(b"game.nsf::NSF,1,Ch\xC3\xA2teau\r\ngame.nsf::NSF,2,For\xEAt\r\n");
    assert_eq!(column(&info, "title"), json!(["Château", "Forêt", null, null]));
}

#[test]
fn a_pls_goes_by_its_keys_whose_titles_and_lengths_fill_in_for_the_lines() {
    let info = described(
        "; A comment\n[Playlist]\nfile10 = game.nsf::NSF,1,Own,3\nTitle10=No\nLength10=9\n\
         Title2=Keyed\nFile2=game.nsf::NSF,2\nLength2=7\nFile3=game.nsf::NSF,4\nLength3=-1\n\
         NumberOfEntries=1\nVersion=2",
    );
    assert_eq!((&info["playlist"], &info["warnings"]), (&json!([2, 4, 1]), &json!([])));
    assert_eq!(column(&info, "title"), json!(["Own", "Keyed", null, null]));
    assert_eq!(column(&info, "length_ms"), json!([3000, 7000, 150_000, 150_000]));
}

#[test]
fn paths_are_relative_to_the_playlist_and_may_be_written_for_windows() {
    let sandbox = Sandbox::new();
    sandbox.write("Music/a.nsf", Tune::new().songs(2).nsf());
    sandbox.write("lists/best", r"..\MUSIC\A.NSF::NSF,2");
    assert_eq!(info(&sandbox, "lists/best")["playlist"], json!([2]));
}

#[test]
fn a_companion_may_differ_in_case_or_use_the_old_name_of_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("new.nsf", Tune::new().songs(2).nsf());
    sandbox.write("NEW.M3U", "old.nsf::NSF,2");
    assert_eq!(info(&sandbox, "new.nsf")["playlist"], json!([2]));
}

#[test]
fn a_companion_says_nothing_about_another_file_of_its_stem() {
    let sandbox = game("game.nsf::NSF,2");
    sandbox.write("game.nsfe", Tune::new().songs(2).nsfe());
    assert_eq!(info(&sandbox, "game.nsfe")["playlist"], json!([1, 2]));
}

#[test]
fn a_plain_path_is_all_of_its_file() {
    assert_eq!(described("game.nsf")["playlist"], json!([1, 2, 3, 4]));
}

#[test]
fn playlists_that_name_themselves_or_each_other_end() {
    let sandbox = game("game.m3u\nother.m3u");
    sandbox.write("other.m3u", "game.m3u\ngame.nsf::NSF,3");
    assert_eq!(info(&sandbox, "game.m3u")["playlist"], json!([3]));
    sandbox.write("self.m3u", "./self.m3u");
    sandbox.run("info self.m3u").exits(1, &["self.m3u", "line 1"]);
}

#[test]
fn a_line_may_be_a_url_unless_a_file_has_that_very_name() {
    let sandbox = Sandbox::new();
    let rooted = sandbox.write("d/é one.nsf", super::quest()).with_file_name("%C3%A9%20one.nsf");
    sandbox.write("a.m3u", format!("file://{}\nd/%C3%A9%20one.nsf", rooted.display()));
    let titles = || -> Vec<_> {
        let albums = sandbox.run("info --json a.m3u").succeeds().json();
        albums.iter().map(|album| album["title"].clone()).collect()
    };
    assert_eq!(titles().len(), 1);
    sandbox.write("d/%C3%A9%20one.nsf", include_bytes!("../../../roms/demo.nsfe"));
    assert_eq!(titles()[1], "Seven Chips");
}
