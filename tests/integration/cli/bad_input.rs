use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::common::{Outcome, Sandbox, Tune};

#[test]
fn a_bad_file_gets_status_1_with_its_name_and_the_cause() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("cut.nsfe", &Tune::new().nsfe()[..100], "cut off inside chunk \"DATA\" at byte 22"),
        ("cut.nsf", &Tune::new().nsf()[..100], "cut off"),
        ("empty.nsf", b"", "empty"),
        ("empty.m3u", b"# Nothing\n", "empty"),
        ("foreign.nsf", b"RIFF\0\0\0\0WAVE", "not an NSFe or NSF file"),
        ("new.nsfe", &Tune::new().chunk("WHAT", []).nsfe(), "needs a newer player"),
    ];
    let sandbox = Sandbox::new();
    for (name, content, cause) in cases {
        sandbox.write(name, content);
        for command in ["info", "render -o out.wav", "tag -o out.nsfe"] {
            let outcome = sandbox.run(&format!("{command} {name}")).exits(1, &[name, cause]);
            assert!(outcome.stdout.is_empty());
        }
    }
    assert_eq!(sandbox.list(".").len(), cases.len());
}

#[cfg(unix)]
#[test]
fn a_file_over_its_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    let cases = [
        ("a.nsf", Tune::new().nsf(), 1 << 30, "16 MiB"),
        ("b.nsfe", Vec::new(), (16 << 20) + 1, "16 MiB"),
        ("c.m3u", b"a.nsf\n".to_vec(), (4 << 20) + 1, "4 MiB"),
    ];
    for (name, start, size, limit) in cases {
        let file = File::options().write(true).open(sandbox.write(name, start));
        file.unwrap().set_len(size).unwrap();
        super::run_within(256, &sandbox, &format!("info {name}")).exits(1, &[name, limit]);
    }
}

#[cfg(unix)]
#[test]
fn a_file_within_its_limit_cannot_exhaust_memory() {
    let sandbox = Sandbox::new();
    let title = "é".repeat(1 << 20);
    let tune = Tune::new().strings("tlbl", &[&title]).strings("taut", &[&title]);
    sandbox.write("a.nsfe", tune.chunk("plst", vec![0; 8 << 20]).nsfe());
    sandbox.write("many.m3u", "a.nsfe\n".repeat(500_000));
    sandbox.write("cues.m3u", "a.nsfe::NSF,1\n".repeat(250_000));
    for name in ["a.nsfe", "many.m3u", "cues.m3u"] {
        super::run_within(256, &sandbox, &format!("info {name}")).exits(0, &["cut"]);
    }
}

#[cfg(unix)]
#[test]
fn large_notes_do_not_pile_up_in_a_queue_and_are_still_shown_whole() {
    let sandbox = Sandbox::new();
    let text = "x".repeat(4 << 20);
    let file = Tune::new().chunk("text", &text).nsfe();
    for number in 1..=30 {
        sandbox.write(format!("d/{number}.nsfe"), &file);
    }
    super::run_within(80, &sandbox, "render d --length 0.01 --fade 0 -j 1 -o out/").succeeds();
    let albums = sandbox.run("info --json d/1.nsfe d/2.nsfe d/3.nsfe d/4.nsfe d/5.nsfe d/6.nsfe");
    assert!(albums.succeeds().json()[5]["text"] == text);
}

#[cfg(unix)]
#[test]
fn a_fifo_or_a_device_is_refused_without_waiting() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().nsf());
    Outcome::of(Command::new("mkfifo").arg(sandbox.path("a.m3u"))).succeeds();
    sandbox.run("info a.m3u").exits(1, &["a.m3u: not a regular file"]);
    sandbox.run("info /dev/zero").exits(1, &["not a regular file"]);
    sandbox.run("info .").exits(0, &["warning", "a.m3u"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_from_the_shell_is_read() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("info /dev/stdin");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&Tune::new().nsf()).unwrap();
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn control_characters_never_reach_the_terminal() {
    let evil = "\x1B]0;x\x07\u{9B}2J\x7F\x08";
    let tune = Tune::new().credits(evil, evil, evil).strings("tlbl", &[evil]).chunk("text", evil);
    let sandbox = Sandbox::new();
    sandbox.write(format!("{evil}.nsfe"), tune.nsfe());
    sandbox.write(format!("{evil}.m3u"), format!("{evil}\nx::NSF,{evil}"));
    sandbox.write(format!("bad{evil}.nsf"), "");
    for arguments in ["info .", "info --json .", &format!("info --{evil}")] {
        let outcome = Outcome::of(sandbox.command(arguments).env("CLICOLOR_FORCE", "1"));
        let output = format!("{}{}", outcome.text(), outcome.stderr);
        assert!(!outcome.stderr.is_empty());
        assert!(!output.contains(|c: char| c.is_control() && c != '\n'), "{output:?}");
    }
}
