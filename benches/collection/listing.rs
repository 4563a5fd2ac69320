//! `famiplay info` against `7z t`, which only unpacks the same files.

use std::path::Path;
use std::process::{Command, Stdio};

const FAMIPLAY: &str = env!("CARGO_BIN_EXE_famiplay");
/// The two take turns this often, and each one's least time counts.
const ROUNDS: usize = 3;

pub fn report(small: &Path, large: &Path) {
    let list = |folder| usage(folder, &[FAMIPLAY, "info", "."]);
    let rounds = [(); ROUNDS].map(|()| [list(small), usage(small, &["7z", "t", "*.7z"])]);
    let least = |side: usize| rounds.iter().map(|round| round[side].0).fold(f64::MAX, f64::min);
    let (ours, theirs, megabytes) = (least(0), least(1), rounds[0][0].1);
    println!("listing: {ours:.2} s, {:.2} times `7z t`, in {megabytes:.0} MB", ours / theirs);
    let (seconds, megabytes) = list(large);
    println!("ten times the sets: {:.1} times as long, in {megabytes:.0} MB", seconds / ours);
}

/// Runs a command, and returns its seconds of processor time and its peak resident megabytes.
fn usage(folder: &Path, command: &[&str]) -> (f64, f64) {
    let mut timed = Command::new("time");
    timed.args(["-f", "%U %S %M"]).args(command).current_dir(folder).stdout(Stdio::null());
    let output = timed.output().expect("GNU time is needed");
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{report}");
    let figures: Vec<f64> = report.split_whitespace().map(|it| it.parse().unwrap()).collect();
    (figures[0] + figures[1], figures[2] / 1000.0)
}
