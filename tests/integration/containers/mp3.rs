//! The NSV files, NHNT sets and MP3 in NUT that `render` writes.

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

#[test]
fn mp3_in_nut_decodes_rightly_from_each_key_frame() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe --join --codec mp3 --bitrate 64 -o a.nut").succeeds();
    sandbox.run("demux a.nut -o whole").succeeds();
    let whole = decode(&sandbox, "whole/a-00.mp3 -v error");
    for start in [0.9, 1.7, 3.0] {
        sandbox.run(&format!("demux a.nut --start {start} --force -o part")).succeeds();
        let part = decode(&sandbox, "part/a-00.mp3 -v error");
        let early = start - (whole.len() - part.len()) as f64 / (4.0 * 48000.0);
        assert!((0.0..0.55).contains(&early), "{early}");
        // Only the first frame lacks anything: its overlap with the one before.
        assert!(whole.ends_with(&part[4 * 1152..]), "{start}");
    }
    let sought = ffmpeg(&sandbox, "-ss 1.7 -i a.nut -f s32le -");
    assert!(whole.ends_with(&sought) && sought.len() > 4 * 85_000);
}

#[test]
fn nsv_holds_the_same_pictures_as_nut_and_the_same_sound_as_without_them() {
    let sandbox = sandbox();
    for arguments in ["--video 64x48 -o a.nsv", "--video 64x48 -o a.nut", "-o sound.nsv"] {
        sandbox.run(&format!("render a.nsfe -t 2 {arguments}")).succeeds();
    }
    let pictures = |input| ffmpeg(&sandbox, &format!("{input} -f rawvideo -pix_fmt yuv420p -"));
    assert!(pictures("-c:v rawvideo -i a.nsv") == pictures("-i a.nut"));
    assert!(ffmpeg(&sandbox, "-c:v rawvideo -i a.nsv -f s32le -") == decode(&sandbox, "sound.nsv"));
}

#[test]
fn a_seek_in_nsv_goes_by_the_table_and_lands_where_counting_does() {
    for video in ["", "--video 32x16"] {
        let sandbox = sandbox();
        let render = format!("render a.nsfe -t 2 --length 5 --rate 44100 {video} --format nsv");
        sandbox.write("piped.nsv", sandbox.run(&format!("{render} -o -")).succeeds().stdout);
        sandbox.run(&format!("{render} -o a.nsv")).succeeds();
        // A reader that began at the start would meet this hole.
        let mut bytes = sandbox.read("a.nsv");
        bytes[30_000..35_000].fill(0);
        sandbox.write("a.nsv", bytes);
        for name in ["a", "piped"] {
            let outcome = sandbox.run(&format!("demux {name}.nsv --start 3.5 -o {name}"));
            assert!(!outcome.succeeds().stderr.contains("damaged"));
        }
        let streams = |folder| {
            let names = sandbox.list(folder).into_iter();
            names.map(|name| sandbox.read(format!("{folder}/{name}"))).collect::<Vec<_>>()
        };
        assert!(streams("a") == streams("piped"), "{video}");
    }
}
