//! Interrupts, full disks and pipes.

use std::io::Read;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::readers::tool;
use super::{album, render, sandbox_with};
use crate::common::{Outcome, Sandbox};

/// Takes minutes to write, and little room.
const FOR_EVER: &str = "--length 300:00:00 --mute apu --format flac";

/// Kills a render that a failed test leaves running.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Starts a render and signals it once it is writing to `folder`.
fn interrupt(sandbox: &Sandbox, arguments: &str, folder: &str, signal: i32) {
    let mut command = sandbox.command(&format!("render a.nsfe {FOR_EVER} {arguments}"));
    let mut running = Running(command.spawn().unwrap());
    let deadline = Instant::now() + Duration::from_mins(1);
    let is_writing = || {
        sandbox.path(folder).exists() && sandbox.list(folder).iter().any(|it| it.starts_with('.'))
    };
    while !is_writing() {
        assert!(Instant::now() < deadline, "no temporary file appeared");
        thread::sleep(Duration::from_millis(2));
    }
    let kill = format!("kill -{signal} {}", running.0.id());
    Outcome::of(Command::new("sh").args(["-c", &kill])).succeeds();
    assert_eq!(running.0.wait().unwrap().signal(), Some(signal));
}

/// Runs the program under one of the shell's resource limits.
fn run_limited(sandbox: &Sandbox, limit: &str, arguments: &str) -> Outcome {
    let script = format!("ulimit {limit} && exec \"$0\" render a.nsfe {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_famiplay")]);
    Outcome::of(shell.current_dir(sandbox.path(".")))
}

fn formats() -> impl Iterator<Item = &'static str> {
    let with_mp3 = ["mp3", "nsv"].into_iter().filter(|_| cfg!(feature = "mp3"));
    ["wav", "raw", "flac", "nut"].into_iter().chain(with_mp3)
}

#[test]
fn an_interrupt_leaves_no_partial_file_and_harms_no_old_one() {
    const SIGINT: i32 = 2;
    let sandbox = sandbox_with(&album());
    sandbox.write("old.flac", "old");
    interrupt(&sandbox, "-t 1 --force -o old.flac", ".", SIGINT);
    assert_eq!(sandbox.list("."), ["a.nsfe", "old.flac"]);
    assert_eq!(sandbox.read("old.flac"), b"old");
}

#[test]
fn termination_removes_unfinished_stems_and_the_folders_made_for_them() {
    const SIGTERM: i32 = 15;
    let sandbox = sandbox_with(&album());
    interrupt(&sandbox, "--stems -o new/stems/", "new/stems", SIGTERM);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
fn running_out_of_room_leaves_no_partial_file_and_harms_no_old_one() {
    let sandbox = sandbox_with(&album());
    sandbox.write("old", "old");
    for format in formats() {
        let arguments = format!("-t 1 --length 10 --force --format {format} -o old");
        run_limited(&sandbox, "-f 8", &arguments).exits(1, &["old: File too large"]);
        assert_eq!(sandbox.list("."), ["a.nsfe", "old"]);
        assert_eq!(sandbox.read("old"), b"old");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_render_fits_in_less_memory_than_its_samples() {
    let sandbox = sandbox_with(&album());
    for format in ["wav", "nut"] {
        // 92 MB of samples under a cap of 30 MB.
        let arguments = format!("-t 1 --length 8:00 --bits 32 -j 1 --format {format} -o /dev/null");
        run_limited(&sandbox, "-d 30000", &arguments).succeeds();
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = sandbox_with(&album());
    for format in formats() {
        let arguments = format!("render a.nsfe -t 1 --length 10:00:00 --format {format} -o -");
        let mut command = sandbox.command(&arguments);
        let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{format}: {output:?}");
    }
}

#[test]
fn a_fifo_is_written_in_place() {
    let sandbox = sandbox_with(&album());
    let fifo = sandbox.path("pipe.wav");
    tool("mkfifo FILE", &fifo);
    let reader = thread::spawn(move || fs::read(fifo).unwrap());
    render(&sandbox, "-t 1 -o pipe.wav");
    assert!(sandbox.path("pipe.wav").metadata().unwrap().file_type().is_fifo());
    assert!(reader.join().unwrap() == render(&sandbox, "-t 1 -o -"));
}

#[test]
fn not_even_force_overwrites_an_input() {
    let sandbox = sandbox_with(&album());
    let outcome = sandbox.run("render a.nsfe -t 1 --force --format wav -o ./a.nsfe");
    outcome.exits(1, &["a.nsfe", "input"]);
    assert_eq!(sandbox.read("a.nsfe"), album().nsfe());
}

#[test]
fn not_even_force_overwrites_a_playlist_that_was_read() {
    let sandbox = sandbox_with(&album());
    sandbox.write("a.m3u", "a.nsfe::NSF,1");
    sandbox.write("outer.m3u", "inner.m3u");
    sandbox.write("inner.m3u", "a.nsfe::NSF,2");
    for command in ["render --format wav", "tag"] {
        for (input, playlist) in [("a.nsfe", "a.m3u"), ("outer.m3u", "inner.m3u")] {
            let outcome = sandbox.run(&format!("{command} {input} --force -o {playlist}"));
            outcome.exits(1, &[playlist, "input"]);
            assert!(sandbox.read(playlist).starts_with(b"a.nsfe::NSF"));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_batch_fits_in_less_memory_than_its_files() {
    let sandbox = sandbox_with(&album());
    // 160 MB of files under a cap of 80 MB, half of them named by one playlist.
    let large = sandbox.write("large", album().chunk("junk", vec![0; 4 << 20]).nsfe());
    let names: Vec<_> = (0..20).map(|number| format!("{number}.nsfe")).collect();
    for name in &names {
        fs::hard_link(&large, sandbox.path(name)).unwrap();
    }
    sandbox.write("all.m3u", names.join("\n"));
    let arguments = format!("all.m3u {} -t 2 --join -j 1 --format raw -o -", names.join(" "));
    let joined = run_limited(&sandbox, "-d 80000", &arguments).succeeds();
    assert!(joined.stdout == render(&sandbox, "-t 2 --format raw -o -").repeat(41));
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_stops_ffmpeg_and_leaves_no_file() {
    let sandbox = sandbox_with(&album());
    interrupt(&sandbox, "-t 1 --format opus -o out.opus", ".", 2);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
    let folder = sandbox.path(".").canonicalize().unwrap();
    let works_here = |process: fs::DirEntry| {
        fs::read_link(process.path().join("cwd")).is_ok_and(|cwd| cwd == folder)
    };
    assert!(!fs::read_dir("/proc").unwrap().flatten().any(works_here));
}
