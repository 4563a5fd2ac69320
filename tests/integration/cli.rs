//! The command line's inputs, and the commands that describe and tag them.

mod bad_input;
mod info;
mod loading;
mod playlists;
mod queue;
mod released;
mod tag;
mod usage;

use crate::common::Sandbox;
use serde_json::Value;

/// The one object that `info --json` prints.
#[track_caller]
fn info(sandbox: &Sandbox, arguments: &str) -> Value {
    let mut objects = sandbox.run(&format!("info --json {arguments}")).succeeds().json();
    assert_eq!(objects.len(), 1);
    objects.remove(0)
}

/// One field of every track.
fn column(info: &Value, field: &str) -> Value {
    let tracks = info["tracks"].as_array().unwrap();
    tracks.iter().map(|track| track[field].clone()).collect()
}
