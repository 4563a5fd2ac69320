//! The player on a pseudo-terminal of 80 by 24, with a sound server of its own.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use crate::sets::TRACKS;

const SESSION: &str =
    r#"stty cols 80 rows 24; echo $$ >pid; exec "$FAMIPLAY" --theme dark "$MUSIC""#;
/// A search whose every key changes what is found.
const SEARCH: &str = "stage 17 game 42";
const PATIENCE: Duration = Duration::from_mins(2);

pub fn report(music: &Path, sets: usize) {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("alsa.conf"), "pcm.pulse { type pulse hint.show on }").unwrap();
    let tool = |line: &str| {
        let mut command = Command::new(line.split(' ').next().unwrap());
        command.args(line.split(' ').skip(1)).current_dir(&home).env_clear();
        command.envs(["HOME", "XDG_RUNTIME_DIR"].map(|name| (name, home.path())));
        command.envs(std::env::vars_os().filter(|(name, _)| name == "PATH"));
        command.env("ALSA_CONFIG_PATH", "alsa.conf").env("TERM", "xterm-256color");
        command.env("PULSE_SERVER", home.path().join("pulse/native"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        command
    };
    let server = "pulseaudio -n --daemonize=no --exit-idle-time=-1 -L module-native-protocol-unix";
    let mut server = tool(server).args(["-L", "module-null-sink norewinds=1"]).spawn().unwrap();
    sleep(Duration::from_secs(1));
    let mut recorder = tool("parec --device=null.monitor --latency-msec=5").spawn().unwrap();
    let sound = outputs(&mut recorder);
    wait_for(&sound, |_| true);

    let mut player = tool("script -q /dev/null -c");
    player.arg(SESSION).env("FAMIPLAY", env!("CARGO_BIN_EXE_famiplay")).env("MUSIC", music);
    let (began, mut player) = (Instant::now(), player.spawn().expect("script is needed"));
    let screen = outputs(&mut player);
    let first_sound = wait_for(&sound, |bytes| bytes.iter().any(|&byte| byte != 0)) - began;
    let mut press = |keys: &str| player.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();

    // Only what has changed is drawn, so the help is opened and closed to have the count drawn whole.
    let all = format!("of {}", sets * TRACKS);
    press(" ");
    while !screen.try_iter().any(|(_, bytes)| String::from_utf8_lossy(&bytes).contains(&all)) {
        assert!(began.elapsed() < PATIENCE, "the list never had all tracks");
        press("?");
        sleep(Duration::from_millis(50));
    }
    let listed = began.elapsed();

    // While play is paused, nothing is drawn but the answer to a key.
    press("/");
    let time_key = |key: char| {
        sleep(Duration::from_millis(400));
        screen.try_iter().for_each(drop);
        let pressed = Instant::now();
        press(&key.to_string());
        wait_for(&screen, |_| true) - pressed
    };
    let slowest_key = SEARCH.chars().chain(['\x7F'; SEARCH.len()]).map(time_key).max().unwrap();

    let pid = fs::read_to_string(home.path().join("pid")).unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", pid.trim())).unwrap();
    let peak = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
    let megabytes = peak.parse::<u32>().unwrap() / 1000;
    println!(
        "playing {sets} sets: first sound in {first_sound:.0?}, all listed in {listed:.1?}, \
         slowest key {slowest_key:.0?}, {megabytes} MB"
    );
    press("\x03");
    player.wait().unwrap();
    for helper in [&mut recorder, &mut server] {
        helper.kill().and_then(|()| helper.wait()).unwrap();
    }
}

/// What a child writes, each piece with the time at which it came.
fn outputs(child: &mut Child) -> Receiver<(Instant, Vec<u8>)> {
    let (mut output, (sender, pieces)) = (child.stdout.take().unwrap(), mpsc::channel());
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = output.read(&mut buffer) {
            let _ = sender.send((Instant::now(), buffer[..count].to_vec()));
        }
    });
    pieces
}

fn wait_for(pieces: &Receiver<(Instant, Vec<u8>)>, is_it: impl Fn(&[u8]) -> bool) -> Instant {
    let mut pieces = std::iter::from_fn(|| pieces.recv_timeout(PATIENCE).ok());
    pieces.find(|(_, bytes)| is_it(bytes)).expect("nothing came").0
}
