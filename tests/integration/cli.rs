//! The command line's inputs, and the commands that describe and tag them.

mod archive_builder;
mod archive_limits;
mod archives;
mod bad_input;
mod info;
mod loading;
mod pairing;
mod playlists;
mod queue;
mod released;
mod tag;
mod usage;

use crate::common::{Outcome, Sandbox, Tune};
use serde_json::{Value, json};

/// The one object that `info --json` prints.
#[track_caller]
fn info(sandbox: &Sandbox, arguments: &str) -> Value {
    let mut objects = sandbox.run(&format!("info --json {arguments}")).succeeds().json();
    assert_eq!(objects.len(), 1);
    objects.remove(0)
}

/// The `path` of each object that `info --json` printed.
fn paths(outcome: &Outcome) -> Vec<String> {
    let path = |object: &Value| object["path"].as_str().unwrap().replace('\\', "/");
    outcome.json().iter().map(path).collect()
}

/// Runs the program with its heap limited.
#[cfg(unix)]
fn run_within(megabytes: u32, sandbox: &Sandbox, arguments: &str) -> Outcome {
    let mut shell = std::process::Command::new("sh");
    let script = format!(r#"ulimit -d {} && exec "$0" {arguments}"#, megabytes * 1_000_000 / 1024);
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_famiplay")]).current_dir(sandbox.path(""));
    // Each thread's stack counts.
    Outcome::of(shell.env("RAYON_NUM_THREADS", "1"))
}

const OPENING: &str = "quest.nsf::NSF,3,Opening,0:02,,0\r\n";
const CAVE: &str = "quest.nsf::NSF,1,Cave,0:03,,0\r\n";

fn quest() -> Vec<u8> {
    Tune::new().songs(3).nsf()
}

/// Asserts that the input is one album, of [`OPENING`] and then [`CAVE`].
#[track_caller]
fn assert_quest(sandbox: &Sandbox, arguments: &str) {
    let album = info(sandbox, arguments);
    let lengths = column(&album, "length_ms");
    assert_eq!(
        json!([
            album["playlist"],
            column(&album, "title"),
            lengths[2],
            lengths[0],
            album["warnings"]
        ]),
        json!([[3, 1], ["Cave", null, "Opening"], 2000, 3000, []]),
        "{arguments}"
    );
}

/// One field of every track.
fn column(info: &Value, field: &str) -> Value {
    let tracks = info["tracks"].as_array().unwrap();
    tracks.iter().map(|track| track[field].clone()).collect()
}
