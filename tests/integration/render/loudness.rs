//! `--normalize` and ReplayGain, judged by ffmpeg's `ebur128`.

use super::readers::{decode, lufs, tags};
use super::{album, render, sandbox_with};
use crate::common::{Tune, Wav, peak, rms};

#[test]
fn normalize_brings_a_track_to_minus_18_lufs_plus_the_gain() {
    let sandbox = sandbox_with(&album());
    for (arguments, target) in [
        ("", -18.0),
        ("--channels 2 --rate 44100 --filter none", -18.0),
        ("--pan pulse1=-0.7 --rate 16000 --mix pulse=-30", -18.0),
        // This clips when it is not normalised.
        ("--mix pulse=30", -18.0),
        ("--gain 4", -14.0),
    ] {
        render(&sandbox, &format!("-t 1 --length 1 --fade 2 --normalize -f -o a.wav {arguments}"));
        let measured = lufs(&[sandbox.path("a.wav")]);
        assert!((measured - target).abs() < 0.15, "{measured} with {arguments}");
    }
}

#[test]
fn normalize_stops_short_of_clipping_and_leaves_silence_alone() {
    let sandbox = sandbox_with(&album());
    let run = |more| sandbox.run(&format!("render a.nsfe -t 1 --length 1 --normalize -o - {more}"));
    let loud = run("--gain 30").succeeds();
    assert_eq!(loud.stderr, "");
    assert!((0.98..0.995).contains(&peak(&Wav::parse(&loud.stdout).samples)));
    assert_eq!(peak(&Wav::parse(&run("--mute apu").succeeds().stdout).samples), 0.0);
}

#[test]
fn stems_take_the_gain_of_their_mix() {
    let sandbox = sandbox_with(&album());
    let level = |file| rms(&Wav::read(sandbox.path(file)).samples);
    let track = "-t 1 --length 1 --fade 0 --mix pulse=-20 --normalize";
    render(&sandbox, &format!("{track} -o mix.wav"));
    render(&sandbox, &format!("{track} --stems --name {{channel}} -o ."));
    assert!((level("pulse1.wav") / level("mix.wav") - 1.0).abs() < 0.01);
    assert!(level("pulse2.wav") < 1e-4);
}

/// The first word of a tag.
fn number(file: &std::path::Path, name: &str) -> f64 {
    tags(file)[&format!("replaygain_{name}")].split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn replay_gain_is_what_ffmpeg_measures_of_the_track_and_of_the_album() {
    let tune = Tune::tones(&[900, 126]).times(&[3000, 0]).fades(&[0, 5000]);
    let sandbox = sandbox_with(&tune.strings("tlbl", &["Low", "High"]));
    let mp3 = cfg!(feature = "mp3").then_some(("mp3", "--bitrate 128 --channels 2"));
    for (format, more) in [("flac", "--pan pulse1=0.5")].into_iter().chain(mp3) {
        render(&sandbox, &format!("--format {format} {more} -o ."));
        let files = ["01 Low", "02 High"].map(|name| sandbox.path(format!("{name}.{format}")));
        let album_gain = -18.0 - lufs(&files);
        for file in &files {
            let track_gain = -18.0 - lufs(std::slice::from_ref(file));
            assert!((number(file, "track_gain") - track_gain).abs() < 0.2, "{file:?}");
            assert!((number(file, "album_gain") - album_gain).abs() < 0.2, "{file:?}");
        }
    }
    let file = sandbox.path("02 High.flac");
    assert!((number(&file, "track_peak") - f64::from(peak(&decode(&file)))).abs() < 1e-6);
    assert!(number(&file, "album_peak") >= number(&file, "track_peak"));
}

#[test]
fn a_mono_file_has_the_replay_gain_of_the_same_track_in_stereo() {
    let sandbox = sandbox_with(&album());
    let [mono, stereo] = [1, 2].map(|channels| {
        render(&sandbox, &format!("-t 1 --length 1 --channels {channels} -f -o a.flac"));
        number(&sandbox.path("a.flac"), "track_gain")
    });
    assert!((mono - stereo).abs() < 0.02, "{mono}, {stereo}");
}

#[test]
fn an_album_with_a_failed_track_has_no_album_gain() {
    let sandbox = sandbox_with(&album());
    sandbox.write("02 Two.flac", "mine");
    sandbox.run("render a.nsfe --length 1 --format flac").exits(1, &["02 Two.flac"]);
    let tags = tags(&sandbox.path("01 One.flac"));
    assert!(tags.contains_key("replaygain_track_gain"));
    assert!(!tags.contains_key("replaygain_album_gain"));
}
