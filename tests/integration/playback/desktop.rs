//! Media keys on a private bus, and a private `PipeWire`.

use std::fs::File;
use std::process::Stdio;

use super::devices::follows_the_default;
use super::recorder::Recorder;
use super::studio::{BRIDGE, HIGH, LOW, Process, Studio, eventually, three_tones};
use super::terminal::Terminal;
use crate::common::{Outcome, assert_near};

fn start_bus(studio: &Studio) -> Process {
    let socket = studio.files.path("bus");
    // Unlike the stock configuration, this one starts no services.
    let allowed =
        ["send_destination", "receive_sender", "own"].map(|it| format!("<allow {it}='*'/>"));
    let config = format!(
        "<busconfig><listen>unix:path={}</listen><policy context='default'>{}</policy></busconfig>",
        socket.display(),
        allowed.concat()
    );
    studio.files.write("bus.conf", config);
    let mut daemon = studio.tool("dbus-daemon");
    let bus = Process::spawn(daemon.arg("--config-file=bus.conf").stderr(Stdio::null()));
    eventually(|| socket.exists().then_some(()).ok_or("there is no bus".into()));
    bus
}

#[test]
fn playerctl_controls_the_player_and_follows_it() {
    let studio = Studio::new();
    let _bus = start_bus(&studio);
    studio.files.write("a.nsfe", three_tones(90_000).nsfe());
    let recorder = Recorder::new(&studio);
    let playing = studio.start("a.nsfe");
    let tell = |command: &str| studio.until(&format!("playerctl -p famiplay {command}"), |_| true);
    let says = |format: &str, expected: &str| {
        studio.until(&format!("playerctl metadata -f {format}"), |text| text == expected);
    };
    says("{{title}}/{{artist}}/{{album}}/{{mpris:length}}", "Low/Oscillator/Tones/90000000");
    let mut follow = studio.tool("playerctl");
    follow.args(["-F", "metadata", "-f", "{{status}}:{{title}}"]);
    let _panel = Process::spawn(follow.stdout(File::create(studio.files.path("panel")).unwrap()));
    let panel_shows = |text: &str| studio.until("cat panel", |panel| panel.ends_with(text));
    panel_shows("Playing:Low");

    let full = recorder.hears_tone(LOW);
    tell("pause");
    recorder.hears_silence();
    tell("next");
    panel_shows("Paused:High");
    for (command, position) in [("40", "0:40"), ("15+", "0:55"), ("25-", "0:30")] {
        tell(&format!("position {command}"));
        says("{{duration(position)}}", position);
    }
    tell("play-pause");
    recorder.hears_tone(HIGH);
    tell("volume 0.5");
    tell("previous");
    assert_near(recorder.hears_tone(LOW) / full, 0.25, 0.01);

    let _second = studio.start("a.nsfe");
    studio.until("playerctl -l", |players| players.contains("famiplay.instance"));
    playing.process.signal("INT");
    assert_eq!(playing.finish().succeeds().stderr, "");
}

#[test]
fn modes_and_the_ends_of_tracks_follow_the_text_of_mpris() {
    let studio = Studio::new();
    let _bus = start_bus(&studio);
    studio.files.write("a.nsfe", three_tones(90_000).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe -t 1,2");
    let tell = |command: &str| studio.until(&format!("playerctl -p famiplay {command}"), |_| true);
    let call = |method: &str, arguments: &str| {
        let to = "--print-reply --dest=org.mpris.MediaPlayer2.famiplay /org/mpris/MediaPlayer2";
        let player = "string:org.mpris.MediaPlayer2.Player";
        format!("dbus-send {to} org.freedesktop.DBus.Properties.{method} {player} {arguments}")
    };
    let is = |name: &str, value: &str| {
        studio.until(&call("Get", &format!("string:{name}")), |text| text.ends_with(value));
    };
    terminal.shows("▶ Low");
    is("CanGoNext", "true");
    tell("position 100+");
    terminal.shows("▶ High");
    is("CanGoNext", "false");

    tell("loop Track");
    tell("shuffle On");
    terminal.shows_row(&["shuffle", "repeat one"]);
    terminal.press("r r");
    is("LoopStatus", "\"Playlist\"");
    is("CanGoNext", "true");

    studio.until(&call("Set", "string:Rate variant:double:0"), |_| true);
    is("PlaybackStatus", "\"Paused\"");
    let wrong = call("Set", "string:LoopStatus variant:string:Twice");
    Outcome::of(studio.tool("sh").args(["-c", &wrong])).exits(1, &["InvalidArgs"]);
}

#[test]
#[ignore = "needs PipeWire"]
fn a_new_pipewire_desktop_needs_no_step_by_the_user() {
    let studio = Studio::silent();
    studio.files.write("alsa.conf", BRIDGE);
    let _bus = start_bus(&studio);
    let start = |program, arguments: &[&str]| {
        Process::spawn(studio.tool(program).args(arguments).stderr(Stdio::null()))
    };
    let _pipewire = start("pipewire", &[]);
    studio.until("pw-cli info 0", |info| !info.is_empty());
    // The session manager is to look for no real hardware.
    let policy = "load_module('metadata') default_access.enable() device_defaults.enable()";
    studio.files.write(".config/wireplumber/main.lua.d/90-enable-all.lua", policy);
    studio.files.write(".config/wireplumber/bluetooth.lua.d/90-enable-all.lua", "");
    let _session = start("wireplumber", &[]);
    let _pulse = start("pipewire-pulse", &[]);
    std::os::unix::fs::symlink("pulse/native", studio.files.path("socket")).unwrap();
    studio.until("pactl info", |info| info.contains("PipeWire"));
    studio.add_sink("main", "rate=48000");
    studio.add_sink("phones", "rate=48000 sink_properties=device.description=Headphones");
    studio.until("pactl set-default-sink main", |_| true);
    studio.until("pactl get-default-sink", |sink| sink == "main");

    // pactl has made a cookie, which a new desktop would not have.
    std::fs::remove_dir_all(studio.files.path(".config/pulse")).unwrap();
    let devices = studio.run("devices").succeeds();
    assert!(devices.text().starts_with("pulseaudio:main"), "{}", devices.text());
    follows_the_default(&studio);

    // The server then takes more at once than the player's own buffer holds.
    studio.until("pw-metadata -n settings 0 clock.force-quantum 8192", |_| true);
    studio.run("play a.nsfe -t 1 --length 1 --fade 0").succeeds();
}
