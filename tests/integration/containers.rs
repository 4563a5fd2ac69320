//! NUT, NSV, NHNT and video through the command line, judged by ffmpeg.

mod demux;
#[cfg(feature = "mp3")]
mod mp3;
mod nut;
mod video;

use std::process::{Command, Stdio};

use crate::common::{Outcome, Sandbox, Tune};
use serde_json::Value;

/// A sandbox with `a.nsfe`: 440 Hz for 1.51 s, then 881 Hz for 2 s.
fn sandbox() -> Sandbox {
    let album = Tune::tones(&[253, 126])
        .strings("auth", &["Game", "Composer", "", ""])
        .strings("tlbl", &["First", "Zweites Stück"])
        .times(&[1510, 2000])
        .fades(&[0, 0]);
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", album.nsfe());
    sandbox
}

/// Runs ffmpeg or ffprobe, which must succeed without a warning.
#[track_caller]
fn judge(program: &str, sandbox: &Sandbox, arguments: &str, stdin: Stdio) -> Outcome {
    let mut command = Command::new(program);
    command.current_dir(sandbox.path("")).stdin(stdin);
    command.args(["-v", "warning"]).args(arguments.split_whitespace());
    let outcome = Outcome::of(&mut command).succeeds();
    // It says the first of all PCM in NUT, and the second at the end of every NSV.
    let is_habit = |line: &str| {
        line.starts_with("Guessed Channel Layout") || line.ends_with(": Operation not permitted")
    };
    assert!(outcome.stderr.lines().all(is_habit), "{}", outcome.stderr);
    outcome
}

#[track_caller]
fn ffmpeg(sandbox: &Sandbox, arguments: &str) -> Vec<u8> {
    judge("ffmpeg", sandbox, arguments, Stdio::null()).stdout
}

/// Pipes what famiplay renders into ffmpeg.
#[track_caller]
fn pipe(sandbox: &Sandbox, render: &str, arguments: &str) -> Vec<u8> {
    let mut famiplay = sandbox.command(render).stdout(Stdio::piped()).spawn().unwrap();
    let outcome = judge("ffmpeg", sandbox, arguments, famiplay.stdout.take().unwrap().into());
    assert!(famiplay.wait().unwrap().success());
    outcome.stdout
}

#[track_caller]
fn ffprobe(sandbox: &Sandbox, file: &str) -> Value {
    let arguments = format!("-of json -show_format -show_streams -show_chapters {file}");
    let outcome = judge("ffprobe", sandbox, &arguments, Stdio::null());
    outcome.text().parse().unwrap()
}

/// The samples of a file, as ffmpeg decodes them to 32 bits.
#[track_caller]
fn decode(sandbox: &Sandbox, file: &str) -> Vec<u8> {
    let samples = ffmpeg(sandbox, &format!("-i {file} -f s32le -"));
    assert!(samples.iter().any(|&byte| byte != 0));
    samples
}

/// What stands at `pointer` in each item of a list.
fn column(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item.pointer(pointer).cloned()).collect()
}
