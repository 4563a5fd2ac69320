use std::process::Command;

use crate::common::{Outcome, Sandbox, Tune};

const COMMANDS: [&str; 8] =
    ["play", "render", "info", "tag", "demux", "devices", "completions", "man"];

#[test]
fn wrong_usage_gets_status_2() {
    let options = [
        "--bogus",
        "-t 0",
        "-t 3-1",
        "-t 1 --all",
        "--length 1:x",
        "--speed 0",
        "--speed NaN",
        "--pan pulse1=2",
        "--mix sid=0",
        "--gain inf",
        "--loops 0",
        "--region secam",
        "--encoding x",
    ];
    let sandbox = Sandbox::new();
    let renders = options.map(|option| format!("render a.nsf {option}"));
    for arguments in renders.iter().map(String::as_str).chain(["", "info", "tag a.nsf", "--all"]) {
        assert!(sandbox.run(arguments).exits(2, &[]).stdout.is_empty(), "{arguments}");
    }
}

#[test]
fn a_file_without_a_command_is_played() {
    let sandbox = Sandbox::new();
    let explicit = sandbox.run("play -t 1 gone.nsf").exits(1, &["gone.nsf"]);
    assert_eq!(sandbox.run("-t 1 gone.nsf").stderr, explicit.stderr);
}

#[test]
fn help_gives_examples() {
    for command in ["", "play", "render", "info", "tag", "demux", "completions"] {
        let outcome = Sandbox::new().run(&format!("{command} --help")).succeeds();
        assert!(outcome.text().contains("Example"), "{command}");
    }
}

#[test]
fn completions_cover_every_command() {
    let sandbox = Sandbox::new();
    for shell in ["zsh", "fish", "bash"] {
        let outcome = sandbox.run(&format!("completions {shell}")).succeeds();
        assert!(COMMANDS.iter().all(|command| outcome.text().contains(command)));
        sandbox.write(shell, outcome.stdout);
    }
    Outcome::of(Command::new("bash").arg("-n").arg(sandbox.path("bash"))).succeeds();
}

#[test]
fn the_manual_page_covers_every_command_and_its_options() {
    let outcome = Sandbox::new().run("man").succeeds();
    assert!(outcome.text().contains(".TH famiplay 1"));
    assert!(outcome.text().contains(r"\-\-stems"));
    for command in COMMANDS {
        assert!(outcome.text().contains(&format!("FAMIPLAY {}", command.to_uppercase())));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().nsf());
    for arguments in ["info a.nsf", "tag a.nsf -o - --no-scan", "man", "completions bash", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Outcome::of(sandbox.command(arguments).stdout(writer)).succeeds().stderr, "");
    }
}
