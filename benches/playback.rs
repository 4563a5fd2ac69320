//! Plays on the screen beside four busy processes, as an ordinary user, into a private sound server.
//! It reports the time from a key to a mute, the underruns, the processor time and the memory.
//!
//!     cargo bench --bench playback -- [pulseaudio|pipewire [MINUTES [MUSIC]]]
//!
//! It needs Linux, that server, ALSA's bridge to it, `parec` and `script`.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use famiplay_test_support::{Tune, chip};

const NOBODY: u32 = 65_534;
const MUTES: usize = 40;
const SLOWEST_MUTE: Duration = Duration::from_millis(150);
const REPORTS: u32 = 12;

/// The busy processes share the player's session, so the scheduler does not set them apart. Work in
/// other sessions takes cores from all five alike, so the machine must be otherwise idle.
const SESSION: &str = r#"stty cols 100 rows 36
for _ in 1 2 3 4; do (while :; do :; done) & busy="$busy $!"; done
sh -c 'echo $$ >pid; exec ./famiplay --theme dark --repeat all "$MUSIC" 2>errors'
kill $busy"#;

/// A child that ends when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A program that lives in `folder`, and runs as nobody if the benchmark runs as root.
fn tool(folder: &Path, program: &str) -> Command {
    let mut command = Command::new(program);
    command.env_clear().envs(std::env::vars_os().filter(|(name, _)| name == "PATH"));
    command.env("HOME", folder).env("TERM", "xterm-256color");
    command.env("XDG_CONFIG_HOME", folder);
    command.env("XDG_RUNTIME_DIR", folder).env("ALSA_CONFIG_PATH", folder.join("alsa.conf"));
    command.env("PULSE_SERVER", format!("unix:{}/pulse/native", folder.display()));
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    command.current_dir(folder).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

fn is_root() -> bool {
    fs::metadata("/proc/self").unwrap().uid() == 0
}

/// Starts a server with one sink, `main`, that goes nowhere.
fn start_server(folder: &Path, name: &str) -> Vec<Process> {
    fs::write(folder.join("alsa.conf"), "pcm.pulse { type pulse hint.show on }").unwrap();
    let words = |line: &str| {
        let mut command = tool(folder, line.split(' ').next().unwrap());
        command.args(line.split(' ').skip(1));
        command
    };
    let start = |line| Process(words(line).spawn().unwrap_or_else(|_| panic!("{line} is needed")));
    let retry = |line| {
        let succeeds = |_| {
            sleep(Duration::from_millis(100));
            words(line).status().is_ok_and(|status| status.success())
        };
        assert!((0..100).any(succeeds), "{line} failed");
    };
    let servers = match name {
        "pulseaudio" => vec![start(
            "pulseaudio -n --daemonize=no --exit-idle-time=-1 -L module-native-protocol-unix",
        )],
        "pipewire" => {
            // The session manager is to look for no real hardware.
            let policy = "load_module('metadata') default_access.enable() device_defaults.enable()";
            for (part, script) in [("main", policy), ("bluetooth", "")] {
                let scripts = folder.join(format!("wireplumber/{part}.lua.d"));
                fs::create_dir_all(&scripts).unwrap();
                fs::write(scripts.join("90-enable-all.lua"), script).unwrap();
            }
            let bus = start("dbus-daemon --session --address=unix:runtime=yes");
            retry("test -S bus");
            let pipewire = start("pipewire");
            retry("pw-cli info 0");
            vec![start("wireplumber"), start("pipewire-pulse"), pipewire, bus]
        }
        _ => panic!("the server is pulseaudio or pipewire"),
    };
    retry("pactl load-module module-null-sink sink_name=main rate=48000 norewinds=1");
    retry("pactl set-default-sink main");
    servers
}

/// The player on a pseudo-terminal.
struct Session<'a> {
    folder: &'a Path,
    script: Process,
}

impl<'a> Session<'a> {
    fn start(folder: &'a Path, music: &Path) -> Self {
        let mut script = tool(folder, "script");
        script.args(["-qc", SESSION, "/dev/null"]).env("MUSIC", music).stdin(Stdio::piped());
        let script = Process(script.spawn().expect("script is needed"));
        sleep(Duration::from_secs(2));
        Self { folder, script }
    }

    fn press(&mut self, key: u8) {
        self.script.0.stdin.as_ref().unwrap().write_all(&[key]).unwrap();
    }

    /// Resident megabytes, and seconds of processor time.
    fn usage(&self) -> (f64, f64) {
        let pid = fs::read_to_string(self.folder.join("pid")).unwrap();
        let stat = fs::read_to_string(format!("/proc/{}/stat", pid.trim()));
        let stat = stat.unwrap_or_else(|_| panic!("the player has ended: {}", self.errors()));
        let status = fs::read_to_string(format!("/proc/{}/status", pid.trim())).unwrap();
        let field = |text: &str, n| text.split_whitespace().nth(n).unwrap().parse::<f64>().unwrap();
        let kilobytes = field(status.split_once("VmRSS:").unwrap().1, 0);
        (kilobytes / 1000.0, (field(&stat, 13) + field(&stat, 14)) / 100.0)
    }

    fn errors(&self) -> String {
        fs::read_to_string(self.folder.join("errors")).unwrap()
    }

    /// Quits, and returns the number of underruns.
    fn finish(mut self) -> u32 {
        self.press(b'q');
        self.script.0.wait().unwrap();
        let errors = self.errors();
        let before = errors.split_once(" underrun").map_or("0", |(before, _)| before);
        before.rsplit(' ').next().unwrap().parse().unwrap()
    }
}

/// The times from a key until the sink's monitor falls silent, shortest first, and the underruns.
fn time_mutes(folder: &Path) -> (Vec<Duration>, u32) {
    let mut parec = tool(folder, "parec");
    parec.args(["--device=main.monitor", "--raw", "--format=s16le", "--channels=1"]);
    parec.args(["--rate=48000", "--latency-msec=5"]).stdout(Stdio::piped());
    let mut parec = Process(parec.spawn().expect("parec is needed"));
    let mut sound = parec.0.stdout.take().unwrap();
    let (listener, changes) = mpsc::channel();
    thread::spawn(move || {
        // Two milliseconds, which is longer than a wave of the tone.
        let (mut bytes, mut was_loud) = ([0; 192], false);
        while sound.read_exact(&mut bytes).is_ok() {
            let samples =
                bytes.as_chunks().0.iter().map(|&pair| i32::from(i16::from_le_bytes(pair)));
            let is_loud = samples.clone().max().unwrap() - samples.min().unwrap() > 500;
            if std::mem::replace(&mut was_loud, is_loud) != is_loud {
                let _ = listener.send((is_loud, Instant::now()));
            }
        }
    });

    let tone = Tune::tone(126).chips(chip::ALL_SIX).times(&[600_000]);
    fs::write(folder.join("tone.nsfe"), tone.nsfe()).unwrap();
    let mut session = Session::start(folder, Path::new("tone.nsfe"));
    let when = |loud: bool| loop {
        let (is_loud, at) =
            changes.recv_timeout(Duration::from_secs(20)).expect("no change was heard");
        if is_loud == loud {
            break at;
        }
    };
    let mut time_one = |_| {
        when(true);
        sleep(Duration::from_millis(fastrand::u64(200..300)));
        changes.try_iter().for_each(drop);
        let pressed = Instant::now();
        session.press(b'1');
        let heard = when(false);
        session.press(b'1');
        heard - pressed
    };
    let mut times: Vec<_> = (0..MUTES).map(&mut time_one).collect();
    times.sort();
    (times, session.finish())
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let server = arguments.next().unwrap_or("pulseaudio".into());
    let minutes: f64 = arguments.next().map_or(30.0, |text| text.parse().expect("MINUTES"));
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    if is_root() {
        chown(folder, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    fs::copy(env!("CARGO_BIN_EXE_famiplay"), folder.join("famiplay")).unwrap();
    fs::copy("roms/demo.nsfe", folder.join("demo.nsfe")).unwrap();
    let music = arguments.next().map_or("demo.nsfe".into(), |it| fs::canonicalize(it).unwrap());
    let _server = start_server(folder, &server);

    let (times, mut underruns) = time_mutes(folder);
    let [least, median, most] = [0, MUTES / 2, MUTES - 1].map(|rank| times[rank].as_millis());
    println!("{MUTES} mutes: {least} ms at least, {median} ms in the middle, {most} ms at most");

    let session = Session::start(folder, &music);
    let (interval, mut used_before) = (minutes * 60.0 / f64::from(REPORTS), session.usage().1);
    println!("minute  resident MB  share of a core");
    for report in 1..=REPORTS {
        sleep(Duration::from_secs_f64(interval));
        let (megabytes, used) = session.usage();
        let share = 100.0 * (used - std::mem::replace(&mut used_before, used)) / interval;
        println!("{:6.1}  {megabytes:11.1}  {share:14.1}%", f64::from(report) * interval / 60.0);
    }
    underruns += session.finish();
    println!("underruns: {underruns}");
    ExitCode::from(u8::from(underruns > 0 || times[MUTES - 1] > SLOWEST_MUTE))
}
