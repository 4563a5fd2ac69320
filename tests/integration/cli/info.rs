use std::process::Command;

use serde_json::json;

use super::{column, info};
use crate::common::{Outcome, Sandbox, Tune, asm, chip};

fn album() -> Sandbox {
    let tune = Tune::new()
        .songs(3)
        .chips(chip::VRC6 | chip::SUNSOFT_5B)
        .region(3)
        .strings("auth", &["Game", "<?>", "1990", "Ripper"])
        .strings("tlbl", &["One", "かえる"])
        .strings("taut", &["", "Guest"])
        .times(&[1000, 0, -1])
        .fades(&[500, 0])
        .chunk("plst", [1, 0])
        .chunk("psfx", [2])
        .chunk("text", "Notes");
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", tune.nsfe());
    sandbox
}

#[test]
fn json_has_every_field_and_null_for_the_unknown() {
    let expected = json!({
        "path": "a.nsfe", "format": "nsfe", "title": "Game", "artist": null, "copyright": "1990",
        "ripper": "Ripper", "text": "Notes", "chips": ["vrc6", "5b"], "regions": ["ntsc", "pal"],
        "region": "pal", "playlist": [2, 1], "warnings": [],
        "tracks": [
            {"number": 1, "title": "One", "artist": null, "sfx": false, "length_ms": 1000,
             "fade_ms": 500, "intro_ms": null, "loop_ms": null, "length_source": "file"},
            {"number": 2, "title": "かえる", "artist": "Guest", "sfx": false, "length_ms": 0,
             "fade_ms": 0, "intro_ms": null, "loop_ms": null, "length_source": "file"},
            {"number": 3, "title": null, "artist": null, "sfx": true, "length_ms": 150_000,
             "fade_ms": 8000, "intro_ms": null, "loop_ms": null, "length_source": "default"},
        ],
    });
    assert_eq!(info(&album(), "a.nsfe"), expected);
}

#[test]
fn the_table_lines_up_under_wide_characters() {
    let outcome = album().run("info a.nsfe -t 1-2").succeeds();
    let table = "
  #  Title   Artist  Length      Fade  From
  1  One               0:01  0:00.500  file
  2  かえる  Guest     0:00  0:00.000  file
";
    assert!(outcome.text().contains(table), "{}", outcome.text());
}

#[test]
fn track_narrows_by_song_number() {
    assert_eq!(column(&info(&album(), "a.nsfe -t 3,1"), "number"), json!([3, 1]));
    album().run("info a.nsfe -t 2-4").exits(1, &["a.nsfe", "no track 4"]);
}

#[test]
fn files_are_recognised_by_content() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().nsfe());
    sandbox.write("b.m3u", Tune::new().nsf());
    sandbox.write("c", Tune::new().nsf2(0).nsf());
    for (name, format) in [("a.nsf", "nsfe"), ("b.m3u", "nsf"), ("c", "nsf2")] {
        assert_eq!(info(&sandbox, name)["format"], format);
    }
}

#[test]
fn a_named_encoding_decides() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().credits(b"\x83\x5C", "", "").nsf());
    assert_eq!(info(&sandbox, "a.nsf")["title"], "ソ");
    assert_eq!(info(&sandbox, "a.nsf --encoding windows-1252")["title"], "ƒ\\");
}

#[test]
fn a_scan_finds_where_a_track_falls_silent() {
    // The length counter starts at 254 and drops 120 times a second.
    let note = asm::writes(&[(0x4000, 0x9F), (0x4002, 253), (0x4003, 0x08)]);
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().init(note).nsf());
    let track = &info(&sandbox, "a.nsf --scan")["tracks"][0];
    assert_eq!((&track["length_source"], &track["fade_ms"]), (&json!("silence"), &json!(0)));
    assert!((2100..3200).contains(&track["length_ms"].as_u64().unwrap()), "{track}");
}

#[test]
fn a_container_is_described_by_its_streams_tags_and_chapters() {
    let sandbox = Sandbox::new();
    let chapter = "[CHAPTER]\nTIMEBASE=1/1000\nSTART=250\nEND=1000\ntitle=Part";
    sandbox.write("tags", format!(";FFMETADATA1\ntitle=Whole\n{chapter}\n"));
    let arguments =
        "-nostdin -f lavfi -i sine=r=8000:d=1 -i tags -map_metadata 1 -c pcm_s16le a.nut";
    let mut ffmpeg = Command::new("ffmpeg");
    Outcome::of(ffmpeg.args(arguments.split(' ')).current_dir(sandbox.path("."))).succeeds();

    let nut = info(&sandbox, "a.nut");
    assert_eq!(json!([nut["format"], nut["tags"]["title"]]), json!(["nut", "Whole"]));
    assert_eq!(nut["chapters"], json!([{"title": "Part", "start_ms": 250, "end_ms": 1000}]));
    let fields = ["codec", "sample_rate", "width", "bytes", "length_ms"];
    let stream = fields.map(|field| &nut["streams"][0][field]);
    assert_eq!(json!(stream), json!(["pcm_s16le", 8000, null, 16_000, 1000]));
    let table = sandbox.run("info a.nut").succeeds();
    assert!(["Whole", "8000 Hz, mono", "Part"].iter().all(|text| table.text().contains(text)));
}
