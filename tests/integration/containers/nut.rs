//! The NUT files that `render` writes.

use serde_json::json;

use super::{column, decode, ffmpeg, ffprobe, pipe, sandbox};

#[test]
fn ffmpeg_decodes_the_samples_of_the_wav() {
    for options in ["", "--bits 24 --rate 44100", "--bits 32 --pan pulse1=-0.5 --rate 192000"] {
        let sandbox = sandbox();
        for file in ["a.wav", "a.nut"] {
            sandbox.run(&format!("render a.nsfe -t 1 {options} -o {file}")).succeeds();
        }
        assert!(decode(&sandbox, "a.nut") == decode(&sandbox, "a.wav"), "{options}");
    }
}

#[test]
fn a_pipe_carries_the_same_bytes_as_a_file() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe --join -o a.nut").succeeds();
    let render = "render a.nsfe --join --format nut -o -";
    assert!(sandbox.run(render).succeeds().stdout == sandbox.read("a.nut"));
    assert!(pipe(&sandbox, render, "-i - -f s32le -") == decode(&sandbox, "a.nut"));
}

#[test]
fn joined_tracks_are_chapters_that_begin_on_their_first_sample() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe --join -o a.nut").succeeds();
    let titles = json!(["First", "Zweites Stück"]);

    let probe = ffprobe(&sandbox, "a.nut");
    assert_eq!(column(&probe["chapters"], "/tags/Title"), titles);
    assert_eq!(column(&probe["chapters"], "/start"), json!([0, 72480]));
    assert_eq!(column(&probe["chapters"], "/end"), json!([72480, 168_480]));
    assert_eq!(probe["format"]["tags"]["Title"], "Game");
    assert_eq!(probe["format"]["tags"]["artist"], "Composer");
    assert!(probe["format"]["duration"].as_str().unwrap().starts_with("3.5099"));

    let info = &sandbox.run("info --json a.nut").succeeds().json()[0];
    assert_eq!(column(&info["chapters"], "/title"), titles);
    assert_eq!((&info["length_ms"], &info["warnings"]), (&json!(3510), &json!([])));
}

#[test]
fn stems_are_named_streams() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 1 --stems -o a.nut").succeeds();
    let names = column(&ffprobe(&sandbox, "a.nut")["streams"], "/tags/Title");
    assert_eq!(names, json!(["pulse1", "pulse2", "triangle", "noise", "dmc"]));
    let stem = |index| ffmpeg(&sandbox, &format!("-i a.nut -map 0:{index} -f s16le -"));
    assert!(stem(0).iter().any(|&byte| byte != 0));
    assert!(stem(1) == vec![0; 2 * 72480]);
}

#[test]
fn ffmpeg_seeks_to_the_sample() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 1 --length 20 -o a.nut").succeeds();
    let whole = decode(&sandbox, "a.nut");
    for second in [1, 11, 19] {
        let rest = ffmpeg(&sandbox, &format!("-ss {second} -i a.nut -f s32le -"));
        assert!(rest == whole[second * 48000 * 4..], "{second}");
    }
}

#[test]
fn overhead_is_under_a_fifth_of_a_percent() {
    let sandbox = sandbox();
    let size = |format| {
        let render = format!("render a.nsfe -t 1 --length 10 --format {format} -o -");
        sandbox.run(&render).succeeds().stdout.len()
    };
    assert!(size("nut") < size("raw") * 1002 / 1000);
}

#[test]
fn ffmpeg_can_start_within_a_second_of_any_time_even_at_a_low_rate() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 1 --length 9 --rate 8000 -o a.nut").succeeds();
    for second in 2..6 {
        let rest =
            ffmpeg(&sandbox, &format!("-noaccurate_seek -ss {second}.9 -i a.nut -f s16le -"));
        let start = 9.0 - rest.len() as f64 / 16_000.0;
        assert!((0.0..=0.9).contains(&(start - f64::from(second))), "{start}");
    }
}

#[test]
fn an_eor_frame_gives_ffmpeg_the_end_of_the_last_picture() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe -t 2 --video 32x16 -o a.nut").succeeds();
    let packets = "-select_streams v -show_entries packet=pts,size -of csv=p=0 a.nut";
    let probe = super::judge("ffprobe", &sandbox, packets, std::process::Stdio::null());
    assert!(probe.text().ends_with("119,768\n120,0\n"), "{}", probe.text());
}
