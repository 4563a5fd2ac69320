//! What changes when the program runs on a terminal.

use std::process::{Command, Stdio};

use super::{album, sandbox_with};
use crate::common::Outcome;

/// Renders under `script`, whose standard output is all that the terminal got.
fn render_on_terminal(arguments: &str) -> Outcome {
    let sandbox = sandbox_with(&album().strings("tlbl", &["\u{1b}]0;One\u{7}"]));
    let command = format!("\"$FAMIPLAY\" render a.nsfe {arguments}");
    let mut script = Command::new("script");
    script
        .args(["--quiet", "--return", "--command", &command, "/dev/null"])
        .env("FAMIPLAY", env!("CARGO_BIN_EXE_famiplay"))
        .envs([("TERM", "xterm"), ("SHELL", "/bin/sh")])
        .current_dir(sandbox.path("."))
        .stdin(Stdio::null());
    Outcome::of(&mut script)
}

#[test]
fn a_terminal_gets_progress_bars_free_of_a_titles_control_characters() {
    let outcome = render_on_terminal("--jobs 1").succeeds();
    let screen = outcome.text();
    assert!(screen.contains("0% 01 ]0;One.wav"), "{screen}");
    assert!(screen.contains("Wrote 3 files"), "{screen}");
    assert!(!screen.contains("\u{1b}]") && !screen.contains('\u{7}'));
}

#[test]
fn quiet_leaves_a_terminal_untouched() {
    assert_eq!(render_on_terminal("--quiet").succeeds().text(), "");
}

#[test]
fn samples_are_not_written_to_a_terminal() {
    let outcome = render_on_terminal("-t 1 -o -").exits(2, &[]);
    assert!(outcome.text().contains("is a terminal"));
}
