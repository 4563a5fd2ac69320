//! `render --video`.

use serde_json::json;

use super::{column, decode, ffmpeg, ffprobe, pipe, sandbox};
use crate::common::{Sandbox, Tune, Wav, asm};

const WIDTH: usize = 320;
const HEIGHT: usize = 180;
/// The rows of the title, clock and progress bar.
const HEADING: usize = 28;

/// The brightness of each picture of a tune.
fn pictures(tune: &Tune, options: &str) -> Vec<Vec<u8>> {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", tune.nsfe());
    let render =
        format!("render a.nsfe --fade 0 {options} --video {WIDTH}x{HEIGHT} --format nut -o -");
    let bytes = pipe(&sandbox, &render, "-i - -f rawvideo -pix_fmt gray -");
    bytes.chunks(WIDTH * HEIGHT).map(<[u8]>::to_vec).collect()
}

fn traces(picture: &[u8]) -> &[u8] {
    &picture[WIDTH * HEADING..]
}

/// The pixels that differ plainly.
fn difference(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).filter(|(a, b)| a.abs_diff(**b) > 64).count()
}

/// Pulse 1 and the triangle at one pitch; pulse 2 and the noise are silent, and the DMC clicks.
fn duet() -> Tune {
    let triangle = [(0x4015, 5), (0x4008, 0xFF), (0x400A, 126), (0x400B, 0), (0x4011, 40)];
    Tune::new().init([asm::tone(253), asm::writes(&triangle)].concat())
}

#[test]
fn ffmpeg_makes_a_playable_mp4_from_the_pipe() {
    let sandbox = sandbox();
    let render = "render a.nsfe -t 1 --length 0.5 --video 320x180 --format nut -o -";
    pipe(&sandbox, render, "-i - out.mp4");
    let streams = &ffprobe(&sandbox, "out.mp4")["streams"];
    assert_eq!(column(streams, "/codec_name"), json!(["h264", "aac"]));
    let video = ["pix_fmt", "r_frame_rate", "nb_frames"].map(|key| &streams[0][key]);
    assert_eq!(video, ["yuv420p", "60/1", "30"]);
}

#[test]
fn pictures_last_to_the_end_of_the_unchanged_sound() {
    let sandbox = sandbox();
    sandbox.run("render a.nsfe --join --rate 44100 --video 64x36 -o a.nut").succeeds();
    sandbox.run("render a.nsfe --join --rate 44100 -o a.wav").succeeds();
    assert!(decode(&sandbox, "a.nut") == decode(&sandbox, "a.wav"));
    // 3.51 s is 210.6 pictures.
    assert_eq!(ffmpeg(&sandbox, "-i a.nut -f rawvideo -").len(), 211 * 64 * 36 * 3 / 2);
}

#[test]
fn a_steady_note_stands_still_while_the_progress_moves() {
    let pictures = pictures(&duet(), "--length 1");
    for picture in &pictures[11..50] {
        assert!(difference(traces(picture), traces(&pictures[10])) < 10);
    }
    assert!(difference(&pictures[10], &pictures[50]) > WIDTH / 2);
}

#[test]
fn a_note_appears_within_two_pictures_of_its_sound() {
    // PLAY counts its calls and starts the note on the 120th.
    let start = asm::if_a_is(120, &asm::tone(253), &[]);
    let tune = Tune::new().play([asm::increment(0), asm::load(0), start].concat());
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", tune.nsfe());
    sandbox.run("render a.nsfe --length 2.5 --fade 0 -o a.wav").succeeds();
    let samples = Wav::read(sandbox.path("a.wav")).samples;
    let onset = samples.iter().position(|sample| sample.abs() > 0.01).unwrap() / 800;
    for (options, due) in [("", onset), ("--start 1.5 --rate 8000", onset - 90)] {
        let pictures = pictures(&tune, &format!("--length 2.5 {options}"));
        let has_note =
            |picture: &Vec<u8>| difference(traces(picture), traces(&pictures[9])) > WIDTH;
        let first = pictures.iter().position(has_note).unwrap();
        assert!(first.abs_diff(due) <= 2, "{first}");
    }
}

#[test]
fn only_channels_that_sound_have_a_panel() {
    let panels = |options| {
        let picture = &pictures(&duet(), &format!("--length 0.3 {options}"))[9];
        let column: Vec<u8> = traces(picture)[WIDTH / 2..].iter().step_by(WIDTH).copied().collect();
        let is_panel = |level: u8| level > picture[0] + 4;
        column.array_windows().filter(|[a, b]| is_panel(*a) && !is_panel(*b)).count()
    };
    assert_eq!(["", "--mute triangle", "--mute apu"].map(panels), [2, 1, 0]);
}

#[test]
fn a_size_that_no_encoder_takes_is_wrong_usage() {
    for size in ["720", "321x180", "0x0", "99998x720"] {
        sandbox().run(&format!("render a.nsfe -t 1 --video {size} -o a.nut")).exits(2, &[size]);
    }
}

#[test]
fn the_roll_shows_a_note_before_it_sounds() {
    // The tone begins on frame 40.
    let tune = Tune::new()
        .play([asm::increment(0), asm::load(0), asm::if_a_is(40, &asm::tone(253), &[])].concat());
    let roll = pictures(&tune, "--length 1 --view roll");
    let lowest_lit_row = |picture: &[u8]| {
        let field = picture.chunks(WIDTH).take(155);
        field.rev().position(|row| row.iter().any(|&level| level > 64)).unwrap()
    };
    let heights = [0, 20, 45].map(|frame| lowest_lit_row(&roll[frame]));
    assert!(heights[0] > heights[1] + 10 && heights[1] > 5 && heights[2] == 0, "{heights:?}");
    let keyboard = |frame: usize| &roll[frame][WIDTH * 158..];
    assert_eq!(keyboard(0), keyboard(38));
    assert_ne!(keyboard(0), keyboard(41));
}
