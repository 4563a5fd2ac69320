//! The formats that ffmpeg encodes.

use super::readers::{decode, probe, tags, tool};
use super::{PERIODS, album, render, sandbox_with};
use crate::common::{Outcome, assert_pitch, pulse_hz};

#[test]
fn a_file_is_in_the_format_that_its_name_says() {
    let sandbox = sandbox_with(&album());
    for (file, container, codecs) in [
        ("a.ogg", "ogg", &["vorbis"][..]),
        ("a.opus", "ogg", &["opus"]),
        ("a.m4a", "m4a", &["aac"]),
        ("a.mp4", "mp4", &["h264", "aac"]),
        ("a.mkv", "matroska", &["h264", "aac"]),
        ("a.webm", "webm", &["vp9", "opus"]),
    ] {
        let video = if codecs.len() > 1 { "--video 64x36" } else { "" };
        render(&sandbox, &format!("-t 2 --length 0.5 {video} -o {file}"));
        let (probe, sound) = (probe(&sandbox.path(file)), decode(&sandbox.path(file)));
        assert!(probe["format"]["format_name"].as_str().unwrap().contains(container), "{file}");
        let streams = probe["streams"].as_array().unwrap();
        assert!(streams.iter().map(|stream| &stream["codec_name"]).eq(codecs), "{file}");
        assert!(video.is_empty() || streams[0]["pix_fmt"] == "yuv420p", "{file}");
        assert!(sound.len().abs_diff(24000) <= 2048, "{file}: {}", sound.len());
        assert_pitch(&sound[4800..20000], 48000, pulse_hz(PERIODS[1]));
    }
}

#[test]
fn no_title_or_path_becomes_an_option_or_a_url() {
    let title = "-f null -y evil.wav";
    let sandbox = sandbox_with(&album().strings("tlbl", &[title]));
    for folder in ["-y", "pipe:1"] {
        render(&sandbox, &format!("-t 1 --format opus --name {{title}} --output={folder}/"));
        assert_eq!(tags(&sandbox.path(format!("{folder}/{title}.opus")))["title"], title);
    }
    assert_eq!(sandbox.list("."), ["-y", "a.nsfe", "pipe:1"]);
}

#[test]
fn joined_tracks_are_chapters_and_a_pipe_gets_the_same_opus() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "--join -o a.opus");
    let ffprobe = "ffprobe -v warning -of csv=p=0 -show_entries chapter_tags=title FILE";
    assert_eq!(tool(ffprobe, &sandbox.path("a.opus")), b"One\nTwo\nThree\n");
    assert!(render(&sandbox, "--join --format opus -o -") == sandbox.read("a.opus"));
    let piped = sandbox.write("a.m4a", render(&sandbox, "--join --format m4a -o -"));
    assert!(decode(&piped).len() >= 38400);
}

#[test]
fn without_ffmpeg_nothing_is_rendered() {
    let sandbox = sandbox_with(&album());
    let mut command = sandbox.command("render a.nsfe --format opus -o out/");
    Outcome::of(command.env("PATH", sandbox.path("nowhere"))).exits(2, &["opus", "ffmpeg"]);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
#[cfg(unix)]
fn a_failure_of_ffmpeg_is_told_and_harms_no_old_file() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::PermissionsExt;

    let sandbox = sandbox_with(&album());
    sandbox.write("a.opus", "mine");
    // This ffmpeg passes the check for its version, and has no encoders.
    let script = "#!/bin/sh\n[ \"$1\" = -version ] || { echo Unknown encoder >&2; exit 1; }\n";
    let tools = crate::common::Sandbox::new();
    fs::set_permissions(tools.write("ffmpeg", script), Permissions::from_mode(0o755)).unwrap();
    let mut command = sandbox.command("render a.nsfe -t 1 --length 9 -f -o a.opus");
    let outcome = Outcome::of(command.env("PATH", tools.path("")));
    outcome.exits(1, &["a.opus", "ffmpeg failed: Unknown encoder"]);
    assert_eq!(sandbox.read("a.opus"), b"mine");
    assert_eq!(sandbox.list("."), ["a.nsfe", "a.opus"]);
}

#[test]
fn a_length_of_zero_is_refused_in_plain_words() {
    let sandbox = sandbox_with(&album());
    let outcome = sandbox.run("render a.nsfe -t 1 --length 0 --fade 0 -o a.opus");
    outcome.exits(1, &["a.opus: the length is zero"]);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
fn ogg_chapters_start_where_their_tracks_do() {
    let sandbox = sandbox_with(&album().times(&[1500, 1100, 300]));
    for file in ["a.ogg", "a.opus"] {
        render(&sandbox, &format!("--join -o {file}"));
        let ffprobe =
            "ffprobe -v warning -of csv=p=0 -show_entries chapter=start_time:chapter_tags FILE";
        let chapters = String::from_utf8(tool(ffprobe, &sandbox.path(file))).unwrap();
        assert_eq!(chapters, "0.000000,One\n1.600000,Two\n2.700000,Three\n");
    }
}

#[test]
fn the_bitrates_at_an_encoders_limits_are_taken_and_those_beyond_are_named() {
    let sandbox = sandbox_with(&album());
    for (arguments, most) in [
        ("-o a.ogg", 240),
        ("--channels 2 -o a.ogg", 500),
        ("--rate 22050 -o a.ogg", 90),
        ("-o a.opus", 256),
    ] {
        render(&sandbox, &format!("-t 1 -f --bitrate {most} {arguments}"));
        let beyond = format!("render a.nsfe -t 1 -f --bitrate {} {arguments}", most + 1);
        sandbox.run(&beyond).exits(2, &[&format!("to {most}")]);
    }
}
