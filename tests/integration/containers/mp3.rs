//! The NSV files and NHNT sets that `render` writes.

use super::{decode, ffmpeg, judge, pipe, sandbox};
use crate::common::{Wav, assert_pitch, pulse_hz};

/// The 2 s of the second track, with at most three frames of the encoder's delay and padding.
#[track_caller]
fn assert_is_second_track(wav: &[u8]) {
    let wav = Wav::parse(wav);
    assert!((96000..=96000 + 3 * 1152).contains(&wav.frames()), "{}", wav.frames());
    assert_pitch(&wav.span(0.5, 1.5), wav.rate, pulse_hz(126));
}

#[test]
fn ffmpeg_plays_nsv_and_reads_its_title() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 2 -o a.nsv").succeeds();
    ffmpeg(&sandbox, "-i a.nsv -c:a pcm_s16le file.wav");
    assert_is_second_track(&sandbox.read("file.wav"));
    let arguments = "-show_entries format=duration:format_tags=title -of csv=p=0 a.nsv";
    let probe = judge("ffprobe", &sandbox, arguments, std::process::Stdio::null());
    assert_eq!(probe.text(), "2.000000,Zweites Stück\n");
}

#[test]
fn ffmpeg_plays_nsv_from_a_pipe() {
    let sandbox = sandbox();
    pipe(&sandbox, "render a.nsfe -t 2 --format nsv -o -", "-i - -c:a pcm_s16le pipe.wav");
    assert_is_second_track(&sandbox.read("pipe.wav"));
}

#[test]
fn pcm_comes_back_out_of_nsv_unchanged() {
    let sandbox = sandbox();
    let render = "render a.nsfe -t 1 --rate 44100 --channels 2";
    sandbox.run(&format!("{render} --codec pcm -o a.nsv")).succeeds();
    sandbox.run(&format!("{render} -o a.wav")).succeeds();
    sandbox.run("demux a.nsv -o out").succeeds();
    assert!(decode(&sandbox, "out/a-00.wav") == decode(&sandbox, "a.wav"));
}

#[test]
fn an_nsv_stream_is_recognised_from_its_middle() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe --join -o a.nsv").succeeds();
    sandbox.write("capture", &sandbox.read("a.nsv")[3333..]);
    sandbox.run("demux a.nsv -o out").succeeds();
    sandbox.run("demux capture -o out").exits(0, &["capture", "first sync frame"]);
    let (whole, rest) = (sandbox.read("out/a-00.mp3"), sandbox.read("out/capture-00.mp3"));
    assert!(whole.ends_with(&rest) && rest.len() > whole.len() / 2);
}

#[test]
fn an_nhnt_set_lists_each_frame_of_its_mp3() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 2 -o set.nhnt").succeeds();
    assert_eq!(sandbox.list(""), ["a.nsfe", "set.media", "set.nhnt"]);
    sandbox.run("demux set.nhnt -o out").succeeds();
    assert!(sandbox.read("out/set-00.mp3") == sandbox.read("set.media"));

    ffmpeg(&sandbox, "-v error -i out/set-00.mp3 -c:a pcm_s16le set.wav");
    assert_is_second_track(&sandbox.read("set.wav"));
    let frames = Wav::read(sandbox.path("set.wav")).frames() / 1152;
    assert_eq!(sandbox.read("set.nhnt").len(), 24 + 16 * frames);
}

#[test]
fn an_nhnt_set_appears_whole_or_not_at_all() {
    let sandbox = sandbox();
    sandbox.write("set.media", "mine");
    sandbox.run("render a.nsfe -t 2 -o set.nhnt").exits(1, &["set.media"]);
    assert_eq!(sandbox.list(""), ["a.nsfe", "set.media"]);
}
