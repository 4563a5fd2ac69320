//! The queue, with standard output in a file.

use std::fs;

use super::recorder::Recorder;
use super::studio::{HIGH, LOW, MIDDLE, Studio, three_tones};
use crate::common::{Tune, Wav, asm, assert_near, assert_pitch, peak, pulse_hz, span};

const RATE: u32 = 48_000;

fn seconds(sound: &[f32]) -> f64 {
    sound.len() as f64 / f64::from(RATE)
}

fn plays_a_playlist_sample_for_sample(device: &str) {
    let studio = Studio::new();
    studio.files.write(
        "a.nsfe",
        Tune::tones(&[LOW, HIGH]).times(&[700, 1000]).fades(&[0, 0]).chunk("plst", [1, 0]).nsfe(),
    );
    let recorder = Recorder::new(&studio);
    let outcome = studio.run(&format!("play a.nsfe --device {device}")).succeeds();
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.text(), "a.nsfe, track 2 (0:01)\na.nsfe, track 1 (0:00)\n");

    let sound = recorder.finish();
    assert_pitch(span(&sound, RATE, 0.05, 0.95), RATE, pulse_hz(HIGH));
    assert_pitch(span(&sound, RATE, 1.05, 1.65), RATE, pulse_hz(LOW));
    assert_near(seconds(&sound), 1.7, 0.005);

    // A gap, a dropout or a lost ending would put the rest out of step with a render.
    studio.run("render a.nsfe --join --bits 32 -o a.wav").succeeds();
    let rendered = Wav::parse(&studio.files.read("a.wav")).samples;
    let rendered = &rendered[rendered.iter().position(|sample| sample.abs() > 1e-4).unwrap()..];
    assert!(sound.len() >= rendered.len());
    let alike = sound.iter().zip(rendered).take_while(|(a, b)| (*a - *b).abs() <= 1e-4);
    assert_eq!(alike.count(), rendered.len());
}

#[test]
fn pulseaudio_plays_a_playlist_in_order_without_a_gap() {
    plays_a_playlist_sample_for_sample("pulseaudio:main");
}

#[test]
fn alsa_plays_a_playlist_in_order_without_a_gap() {
    plays_a_playlist_sample_for_sample("alsa:default");
}

#[test]
fn blank_tracks_are_passed_over_unless_asked_for() {
    let studio = Studio::new();
    // Song 2 is a note that its length counter ends.
    let note = asm::writes(&[(0x4000, 0x9F), (0x4002, 253), (0x4003, 0)]);
    studio.files.write("a.nsf", Tune::new().init(asm::if_a_is(1, &note, &[])).songs(40).nsf());
    let began = std::time::Instant::now();
    let outcome = studio.run("play a.nsf").exits(0, &["a.nsf: track 1: no sound: simply blank"]);
    // Playing the blanks would take a second each.
    assert!(began.elapsed().as_secs() < 30);
    assert_eq!(outcome.stderr.matches("no sound").count(), 1);
    assert!(outcome.text().contains("track 2"));
    let outcome = studio.run("play a.nsf --length 2 --fade 0").exits(0, &["passing over"]);
    assert!(outcome.text().contains("track 2") && !outcome.text().contains("track 40"));
    let outcome = studio.run("play a.nsf -t 3").exits(0, &["track 3: no sound"]);
    assert!(outcome.text().contains("track 3"));
}

#[test]
fn a_bad_file_is_reported_and_skipped() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(50).nsfe());
    studio.files.write("bad.nsf", "not music");
    let outcome = studio
        .run("play missing.nsf a.nsfe bad.nsf a.nsfe -t 2")
        .exits(1, &["missing.nsf", "bad.nsf"]);
    assert_eq!(outcome.text(), "Tones, track 2: High, by Oscillator (0:00)\n".repeat(2));
}

#[test]
fn shuffle_mixes_the_tracks_of_all_files() {
    let studio = Studio::new();
    for name in ["music/a.nsf", "music/b.nsf"] {
        studio.files.write(name, Tune::tone(LOW).songs(30).nsf());
    }
    let lines = |options| {
        let outcome =
            studio.run(&format!("play music --length 0.005 --fade 0{options}")).succeeds();
        outcome.text().lines().map(String::from).collect::<Vec<_>>()
    };
    let (mut ordered, mut shuffled) = (lines(""), lines(" --shuffle"));
    assert_eq!(ordered.len(), 60);
    // Fair shuffles keep the files apart once in 10^16 runs.
    let files_change =
        |lines: &[String]| lines.windows(2).filter(|pair| pair[0][..1] != pair[1][..1]).count();
    assert_eq!(files_change(&ordered), 1);
    assert!(files_change(&shuffled) > 1);
    ordered.sort();
    shuffled.sort();
    assert_eq!(ordered, shuffled);
}

#[test]
fn repeat_goes_on_until_interrupted() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(50).nsfe());
    for (what, expected) in [("all", "12312"), ("one", "11111")] {
        let playing = studio.start(&format!("play a.nsfe --repeat {what}"));
        let songs: String =
            playing.lines(5).iter().map(|line| &line["Tones, track ".len()..][..1]).collect();
        assert_eq!(songs, expected);
        playing.process.signal("INT");
        playing.finish().succeeds();
    }
}

#[test]
fn a_queue_without_sound_does_not_repeat() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(1000).nsfe());
    for what in ["one", "all"] {
        studio
            .run(&format!("play a.nsfe --start 5 --repeat {what}"))
            .exits(0, &["track 3", "--start"]);
    }
}

/// A tone that stops after 60 frames.
fn one_second_jingle() -> Tune {
    let stop = asm::if_a_is(61, &asm::silence(), &[]);
    Tune::tone(MIDDLE).play([asm::increment(0), asm::load(0), stop].concat())
}

#[test]
fn a_track_with_no_stated_time_ends_with_its_sound() {
    let studio = Studio::new();
    studio.files.write("a.nsf", one_second_jingle().nsf());
    assert_eq!(studio.run("play a.nsf").succeeds().text().lines().count(), 1);
}

#[test]
fn endless_keeps_a_loop_going_but_lets_a_jingle_end() {
    let studio = Studio::new();
    studio.files.write("a.nsf", one_second_jingle().nsf());
    studio.files.write("b.nsfe", three_tones(50).nsfe());
    let recorder = Recorder::new(&studio);
    let _playing = studio.start("play a.nsf b.nsfe --endless");
    let level = recorder.hears_tone(LOW);
    for _ in 0..3 {
        assert_near(recorder.hears_tone(LOW), level, level / 100.0);
    }
}

#[test]
fn start_leaves_the_rest_of_the_track() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(200_000).nsfe());
    let recorder = Recorder::new(&studio);
    studio.run("play a.nsfe -t 1 --start 3:19.5").succeeds();
    assert_near(seconds(&recorder.finish()), 0.5, 0.005);
}

#[test]
fn control_characters_are_not_printed() {
    let studio = Studio::new();
    let tune = Tune::tone(LOW).strings("tlbl", &["a\x1B]0;b\x07\nc"]).times(&[10]).fades(&[0]);
    studio.files.write("music/\x1B[2J.nsfe", tune.nsfe());
    studio.files.write("music/\x1B[3J.nsfe", "NSFE");
    let outcome = studio.run("play music").exits(1, &["[3J.nsfe"]);
    for text in [outcome.text(), &outcome.stderr] {
        assert!(!text.trim_end().contains(char::is_control), "{text:?}");
    }
}

#[test]
fn a_large_folder_is_played_without_being_held_in_memory() {
    let studio = Studio::new();
    let tune = Tune::tone(LOW).banks([0; 8]).in_bank(63, 0, [0]);
    let original = studio.files.write("music/0.nsf", tune.nsf());
    for number in 1..1000 {
        fs::hard_link(&original, studio.files.path(format!("music/{number}.nsf"))).unwrap();
    }
    let recorder = Recorder::new(&studio);
    let playing = studio.start("play music --length 0.001 --fade 0 --repeat all");
    assert!(playing.lines(1000)[999].starts_with("999.nsf"));
    recorder.hears("sound", |sound| peak(sound) > 0.01);
    let status = fs::read_to_string(format!("/proc/{}/status", playing.process.0.id())).unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(peak.parse::<u32>().unwrap() < 100_000, "{peak} kB for 250 MB of files");
}

#[test]
fn underruns_are_reported_at_exit() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(60_000).nsfe());
    let recorder = Recorder::new(&studio);
    let playing = studio.start("play a.nsfe");
    recorder.hears_tone(LOW);
    playing.process.signal("STOP");
    recorder.hears_silence();
    playing.process.signal("CONT");
    recorder.hears_tone(LOW);
    playing.process.signal("TERM");
    playing.finish().exits(0, &["underrun"]);
}

#[test]
fn a_channel_that_no_file_has_is_wrong_usage() {
    let studio = Studio::silent();
    studio.files.write("a.nsfe", three_tones(50).nsfe());
    studio.run("play a.nsfe --mute vrc6-saw").exits(2, &["a.nsfe", "pulse1, pulse2"]);
}
