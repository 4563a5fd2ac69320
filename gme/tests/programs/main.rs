//! The built library inside unmodified programs, and inside C programs of our own.

#![cfg(target_os = "linux")]

mod c;
mod players;
mod tunes;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// Cargo builds it beside this test's program.
fn library() -> PathBuf {
    let path = std::env::current_exe().unwrap().with_file_name("libfamiplay_gme.so");
    assert!(path.exists(), "{} was not built", path.display());
    path
}

/// A folder of music, in which programs run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let mut vrc6 = tunes::steady();
        vrc6[0x7B] = 1;
        let m3u = "steady.nsf::NSF,3,Third,0:05\nsteady.nsf::NSF,$0,First,1:00\nsteady.nsf::NSF,9,Absent\n";
        for (name, bytes) in [
            ("demo.nsfe", fs::read(tunes::DEMO).unwrap()),
            ("steady.nsf", tunes::steady()),
            ("unnamed", tunes::steady()),
            ("ending.nsf", tunes::ending()),
            ("looping.nsf", tunes::looping()),
            ("vrc6.nsf", vrc6),
            ("list.m3u", m3u.into()),
            ("tone.vgm", vgm()),
            ("tone.gbs", gbs()),
        ] {
            fs::write(folder.path(name), bytes).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command, given as words between spaces, that cannot outlive its test by long.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new("timeout");
        command
            .arg("300")
            .args(line.split_whitespace())
            .current_dir(&self.0)
            .env("HOME", self.0.path());
        command
    }

    fn preloaded(&self, line: &str) -> Command {
        let mut command = self.command(line);
        command.env("LD_PRELOAD", library());
        command
    }
}

fn output(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn text(command: &mut Command) -> String {
    String::from_utf8(output(command)).unwrap()
}

/// A second of a tone on the Master System's SN76489.
fn vgm() -> Vec<u8> {
    let commands = [0x50, 0x8E, 0x50, 0x0F, 0x50, 0x90, 0x61, 0x44, 0xAC, 0x66];
    let mut file = b"Vgm ".to_vec();
    for field in [0x3C + commands.len() as u32, 0x101, 3_579_545, 0, 0, 44_100] {
        file.extend(field.to_le_bytes());
    }
    file.resize(0x40, 0);
    [&file[..], &commands].concat()
}

/// A tone on the Game Boy's second pulse.
fn gbs() -> Vec<u8> {
    let writes =
        [(0x26, 0x80), (0x25, 0xFF), (0x24, 0x77), (0x16, 0x80), (0x17, 0xF0), (0x19, 0x87)];
    let mut file = b"GBS\x01\x01\x01\x00\x04\x01\x04\x00\x04\xFE\xFF\0\0A Game Boy game".to_vec();
    file.resize(0x70, 0);
    file.push(0xC9); // PLAY: RET
    file.extend(writes.iter().flat_map(|&(register, value)| [0x3E, value, 0xE0, register]));
    file.push(0xC9);
    file
}
