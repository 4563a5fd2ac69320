//! A folder with a sound server of its own.

use std::fs::{self, File};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::common::{Outcome, Sandbox, Tune};

/// Pulse periods that sound at 440.4, 880.8 and 658.0 Hz.
pub const LOW: u16 = 253;
pub const HIGH: u16 = 126;
pub const MIDDLE: u16 = 169;

/// ALSA's configuration as a desktop has it.
pub const BRIDGE: &str = "pcm.default { type pulse }\npcm.pulse { type pulse hint.show on }\n";

/// Sound is played in real time, so tests take turns.
static TURN: Mutex<()> = Mutex::new(());

/// Three titled tones of `milliseconds` each, with no fade.
pub fn three_tones(milliseconds: i32) -> Tune {
    Tune::tones(&[LOW, HIGH, MIDDLE])
        .credits("Tones", "Oscillator", "2020")
        .strings("tlbl", &["Low", "High", "Middle"])
        .times(&[milliseconds; 3])
        .fades(&[0; 3])
}

/// Polls until `check` gives `Ok`, and fails with its last complaint after half a minute.
#[track_caller]
pub fn eventually<T>(mut check: impl FnMut() -> Result<T, String>) -> T {
    let began = Instant::now();
    loop {
        match check() {
            Ok(value) => return value,
            Err(complaint) => assert!(began.elapsed().as_secs() < 30, "{complaint}"),
        }
        sleep(Duration::from_millis(20));
    }
}

pub fn send_signal(process: u32, name: &str) {
    let mut kill = Command::new("sh");
    Outcome::of(kill.args(["-c", &format!("kill -{name} {process}")])).succeeds();
}

/// A child that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}")))
    }

    pub fn signal(&self, name: &str) {
        send_signal(self.0.id(), name);
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Studio {
    pub server: Option<Process>,
    pub files: Sandbox,
    _turn: MutexGuard<'static, ()>,
}

impl Studio {
    /// With no sound device at all, whatever the machine has.
    pub fn silent() -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        // Children inherit this thread's priority. Only root is allowed it, and only a busy
        // machine needs it.
        let thread = fs::read_link("/proc/thread-self").unwrap();
        Outcome::of(
            Command::new("renice").args(["-n", "-19", "-p"]).arg(thread.file_name().unwrap()),
        );
        let files = Sandbox::new();
        files.write("alsa.conf", "");
        Self { server: None, files, _turn: turn }
    }

    /// With one sink, `main`, and ALSA's bridge to it.
    pub fn new() -> Self {
        let mut studio = Self::silent();
        studio.files.write("alsa.conf", BRIDGE);
        studio.server = Some(studio.spawn_server());
        studio
    }

    /// Starts `PulseAudio` with the sink `main`.
    pub fn spawn_server(&self) -> Process {
        let socket = self.files.path("socket");
        let protocol =
            format!("module-native-protocol-unix auth-anonymous=1 socket={}", socket.display());
        let sink = "module-null-sink sink_name=main norewinds=1 rate=48000 format=float32le";
        let mut server = self.tool("pulseaudio");
        server.args(["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"]);
        server.args(["--disable-shm", "-L", sink, "-L", &protocol]).stderr(Stdio::null());
        let server = Process::spawn(&mut server);
        self.until("pactl info", |_| true);
        server
    }

    /// Runs `command` until it succeeds and prints something that satisfies `check`.
    #[track_caller]
    pub fn until(&self, command: &str, check: impl Fn(&str) -> bool) {
        let words: Vec<_> = command.split(' ').collect();
        eventually(|| match Outcome::of(self.tool(words[0]).args(&words[1..])) {
            outcome if outcome.status == Some(0) && check(outcome.text().trim()) => Ok(()),
            outcome => Err(format!("{command}: {}{}", outcome.text(), outcome.stderr)),
        });
    }

    /// Returns the number of the sink's module.
    pub fn add_sink(&self, name: &str, format: &str) -> String {
        self.pactl(&format!("load-module module-null-sink sink_name={name} norewinds=1 {format}"))
    }

    pub fn pactl(&self, arguments: &str) -> String {
        let outcome = Outcome::of(self.tool("pactl").args(arguments.split(' ')));
        outcome.succeeds().text().trim().to_owned()
    }

    /// A program that can reach this studio's server, and its bus in `XDG_RUNTIME_DIR`, and no others.
    pub fn tool(&self, program: &str) -> Command {
        let (mut command, folder) = (Command::new(program), self.files.path(""));
        command
            .env_clear()
            .envs(std::env::vars_os().filter(|(name, _)| name == "PATH"))
            .envs([("HOME", &folder), ("XDG_RUNTIME_DIR", &folder)])
            .env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()))
            .env("LANG", "C.UTF-8")
            .env("ALSA_CONFIG_PATH", self.files.path("alsa.conf"))
            .env("PULSE_SERVER", format!("unix:{}", self.files.path("socket").display()))
            .current_dir(folder)
            .stdin(Stdio::null());
        command
    }

    pub fn start(&self, arguments: &str) -> Playing<'_> {
        self.start_with(arguments, |command| command)
    }

    pub fn start_with(
        &self,
        arguments: &str,
        change: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Playing<'_> {
        let log = |name| File::create(self.files.path(name)).unwrap();
        let mut command = self.tool(env!("CARGO_BIN_EXE_famiplay"));
        command.args(arguments.split(' ')).stdout(log("stdout")).stderr(log("stderr"));
        Playing { process: Process::spawn(change(&mut command)), files: &self.files }
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.start(arguments).finish()
    }
}

/// The program, running with its output in files.
pub struct Playing<'a> {
    pub process: Process,
    files: &'a Sandbox,
}

impl Playing<'_> {
    /// Waits for standard output to have `count` lines, and returns them.
    #[track_caller]
    pub fn lines(&self, count: usize) -> Vec<String> {
        eventually(|| {
            let text = String::from_utf8(self.files.read("stdout")).unwrap();
            if text.matches('\n').count() < count {
                let errors = String::from_utf8(self.files.read("stderr")).unwrap();
                return Err(format!("fewer than {count} lines in {text:?}\n{errors}"));
            }
            Ok(text.lines().take(count).map(String::from).collect())
        })
    }

    #[track_caller]
    pub fn finish(mut self) -> Outcome {
        let status =
            eventually(|| self.process.0.try_wait().unwrap().ok_or("still running".into()));
        Outcome {
            status: status.code(),
            stdout: self.files.read("stdout"),
            stderr: String::from_utf8(self.files.read("stderr")).unwrap(),
        }
    }
}
