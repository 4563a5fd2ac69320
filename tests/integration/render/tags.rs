use super::readers::{tags, tool};
use super::{PERIODS, album, render, sandbox_with};
use crate::common::Tune;

#[test]
fn ffprobe_reads_every_tag_in_japanese_too() {
    let tune = Tune::tones(&PERIODS)
        .credits("悪魔の城", "Album Artist", "© 1987 ソフト")
        .strings("tlbl", &["One", "かえるの合唱 🐸"])
        .strings("taut", &["", "Éloïse"])
        .times(&[200, 200]);
    let sandbox = sandbox_with(&tune);
    let mp3 = cfg!(feature = "mp3").then_some("out.mp3");
    for file in ["out.wav", "out.flac", "out.nut", "out.ogg", "out.m4a"].into_iter().chain(mp3) {
        render(&sandbox, &format!("-t 2 --fade 0 -o {file}"));
        let tags = tags(&sandbox.path(file));
        assert_eq!(tags["title"], "かえるの合唱 🐸", "{file}");
        assert_eq!(tags["artist"], "Éloïse", "{file}");
        // NUT has no standard names for these two.
        let prefix = if file == "out.nut" { "x-" } else { "" };
        assert_eq!(tags[&format!("{prefix}album")], "悪魔の城", "{file}");
        assert_eq!(tags[&format!("{prefix}track")], "2", "{file}");
        assert_eq!(tags["copyright"], "© 1987 ソフト", "{file}");
    }
}

#[test]
fn a_track_without_an_author_has_the_albums() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "-t 1 -o out.flac");
    assert_eq!(tags(&sandbox.path("out.flac"))["artist"], "Composer");
}

#[test]
fn joined_tracks_are_named_and_titled_after_their_album() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "--join -o out/");
    let tags = tags(&sandbox.path("out/Album.wav"));
    assert_eq!(tags["title"], "Album");
    assert!(!tags.contains_key("track"));
}

#[test]
fn mediainfo_reads_the_accents_and_japanese_in_a_wav() {
    let tune = album().credits("悪魔の城", "Café", "").strings("tlbl", &["かえる"]);
    let sandbox = sandbox_with(&tune);
    render(&sandbox, "-t 1 -o out.wav");
    let report = tool("env LC_ALL=C.UTF-8 mediainfo --Output=JSON FILE", &sandbox.path("out.wav"));
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    let general = &report["media"]["track"][0];
    assert_eq!(
        ["Title", "Performer", "Album"].map(|key| &general[key]),
        ["かえる", "Café", "悪魔の城"]
    );
}
