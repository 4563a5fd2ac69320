//! Choosing devices, and losing them.

use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use super::recorder::Recorder;
use super::studio::{HIGH, LOW, Studio, eventually, three_tones};
use super::terminal::Terminal;
use crate::common::{assert_pitch, peak, pulse_hz};

#[test]
fn with_no_device_one_line_points_to_render() {
    let studio = Studio::silent();
    studio.files.write("a.nsfe", three_tones(1000).nsfe());
    for command in ["play a.nsfe", "devices"] {
        let outcome = studio.run(command).exits(1, &["famiplay render"]);
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        assert_eq!(outcome.text(), "");
    }
}

#[test]
fn a_bad_file_is_named_even_with_no_device() {
    let studio = Studio::silent();
    studio.files.write("cut.nsfe", &three_tones(1000).nsfe()[..20]);
    let outcome = studio.run("play cut.nsfe").exits(1, &["cut.nsfe"]);
    assert!(!outcome.stderr.contains("device"));
}

#[test]
fn a_server_without_sinks_has_no_devices() {
    let studio = Studio::new();
    studio.pactl("unload-module module-null-sink");
    studio.run("devices").exits(1, &["no sound device"]);
}

#[test]
fn devices_lists_both_hosts_with_the_default_first() {
    let studio = Studio::new();
    studio.add_sink("other", "rate=44100 channels=1 format=s16le");
    let outcome = studio.run("devices").succeeds();
    let line = |id| outcome.text().lines().find(|line| line.starts_with(id)).expect(id);
    assert!(outcome.text().starts_with("pulseaudio:main"));
    assert!(line("pulseaudio:main").ends_with("default)"));
    assert!(line("pulseaudio:other").ends_with("(44100 Hz, 1 ch, i16)"));
    line("alsa:default");
}

#[test]
fn a_name_must_fit_exactly_one_device() {
    let studio = Studio::new();
    studio.add_sink("mains", "rate=48000");
    studio.files.write("a.nsfe", three_tones(10).nsfe());
    studio.run("play a.nsfe --device nowhere").exits(1, &["nowhere", "famiplay devices"]);
    studio.run("play a.nsfe --device mai").exits(1, &["several"]);
    studio.run("play a.nsfe --device main").succeeds();
    studio.run("play a.nsfe --device AINS").succeeds();
}

#[test]
fn a_device_is_played_at_its_own_rate() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(60_000).nsfe());
    for (rate, channels, format) in [(22_050, 1, "u8"), (44_100, 2, "s16le"), (96_000, 6, "s32le")]
    {
        studio.add_sink(format, &format!("rate={rate} channels={channels} format={format}"));
        let recorder = Recorder::of(&studio, format, rate, "mono");
        let _playing = studio.start(&format!("play a.nsfe --device {format}"));
        recorder.hears_tone(LOW);
        let streams = studio.pactl("list short sink-inputs");
        assert!(streams.contains(&format!(" {rate}Hz")), "{streams}");
    }
}

#[test]
fn a_panned_channel_comes_from_one_speaker() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(60_000).nsfe());
    let [left, right] =
        ["front-left", "front-right"].map(|side| Recorder::of(&studio, "main", 48_000, side));
    let _playing = studio.start("play a.nsfe --pan pulse1=1");
    assert_pitch(&right.hears("sound", |sound| peak(&sound[..100]) > 0.01), 48_000, pulse_hz(LOW));
    left.hears_silence();
}

#[test]
fn sound_moves_to_the_default_device_when_its_own_goes() {
    let studio = Studio::new();
    let module = studio.add_sink("usb", "rate=44100");
    studio.files.write("a.nsfe", three_tones(60_000).nsfe());
    let (usb, main) = (Recorder::of(&studio, "usb", 44_100, "mono"), Recorder::new(&studio));
    let playing = studio.start("play a.nsfe --device usb");
    usb.hears_tone(LOW);
    studio.pactl(&format!("unload-module {module}"));
    main.hears_tone(LOW);
    playing.process.signal("INT");
    assert_eq!(playing.finish().succeeds().text().lines().count(), 1);
}

/// Asked of the server, since a recorder of the default device moves with the default too.
fn sink_in_use(studio: &Studio) -> Option<String> {
    let field = |line: &str, n| line.split('\t').nth(n).map(str::to_owned);
    let number = field(&studio.pactl("list short sink-inputs"), 1);
    let sinks = studio.pactl("list short sinks");
    field(sinks.lines().find(|sink| field(sink, 0) == number)?, 1)
}

/// For a server that has the sinks `main`, which is the default, and `phones`.
pub fn follows_the_default(studio: &Studio) {
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let [main, phones] = ["main", "phones"].map(|sink| Recorder::of(studio, sink, 48_000, "mono"));
    let terminal = Terminal::run(studio, "famiplay a.nsfe");
    main.hears_tone(LOW);
    studio.pactl("set-default-sink phones");
    phones.hears_tone(LOW);
    terminal.shows("Headphones · 48 kHz");
    terminal.press("C-z");
    phones.hears_silence();
    terminal.shows("Stopped");
    terminal.enter("fg");
    phones.hears_tone(LOW);
    assert_eq!(sink_in_use(studio).unwrap(), "phones");
    terminal.press("1");
    phones.hears_silence();
    terminal.shows("underruns 0");
}

fn with_headphones() -> Studio {
    let studio = Studio::new();
    studio.add_sink("phones", "rate=48000 sink_properties=device.description=Headphones");
    studio
}

#[test]
fn sound_follows_the_default_device_even_over_control_z() {
    follows_the_default(&with_headphones());
}

#[test]
fn a_device_that_was_asked_for_is_kept_when_the_default_changes() {
    let studio = with_headphones();
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let recorder = Recorder::new(&studio);
    let _playing = studio.start("play a.nsfe --device pulseaudio:main");
    recorder.hears_tone(LOW);
    studio.pactl("set-default-sink phones");
    // The server may move the stream along with the default, and then the player goes back.
    eventually(|| match sink_in_use(&studio) {
        Some(sink) if sink == "main" => Ok(()),
        other => Err(format!("the sound stayed at {other:?}")),
    });
}

#[test]
#[ignore = "takes twelve seconds"]
fn a_suspended_device_is_waited_for() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(10_000).nsfe());
    let recorder = Recorder::new(&studio);
    let playing = studio.start("play a.nsfe -t 1");
    recorder.hears_tone(LOW);
    studio.pactl("suspend-sink main 1");
    sleep(Duration::from_secs(12));
    studio.pactl("suspend-sink main 0");
    recorder.hears_tone(LOW);
    playing.process.signal("INT");
    assert_eq!(playing.finish().succeeds().stderr, "");
}

#[test]
fn sound_goes_where_the_settings_of_pulseaudio_send_it() {
    let studio = with_headphones();
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let phones = Recorder::of(&studio, "phones", 48_000, "mono");
    let reaches_the_phones = |change: &dyn Fn(&mut Command) -> &mut Command| {
        let playing = studio.start_with("a.nsfe", change);
        phones.hears_tone(LOW);
        playing.process.signal("INT");
        assert_eq!(playing.finish().succeeds().stderr, "");
    };
    reaches_the_phones(&|command| command.env("PULSE_SINK", "phones"));
    let socket = studio.files.path("socket").display().to_string();
    let settings = format!("default-server = {socket}\ndefault-sink = phones\n");
    studio.files.write(".config/pulse/client.conf", settings);
    reaches_the_phones(&|command| command.env_remove("PULSE_SERVER"));
    reaches_the_phones(&|command| command.env("PULSE_SERVER", format!("{socket}-gone {socket}")));
}

#[test]
fn a_sink_with_truehd_hides_no_other() {
    let studio = Studio::new();
    studio.add_sink("hdmi", "formats=pcm;truehd-iec61937");
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let devices = studio.run("devices").succeeds();
    assert!(devices.text().starts_with("pulseaudio:main") && devices.text().contains(":hdmi"));
    let recorder = Recorder::new(&studio);
    let _playing = studio.start("a.nsfe");
    recorder.hears_tone(LOW);
}

#[test]
fn a_server_is_reached_without_alsas_bridge() {
    let unloadable = r#"pcm.pulse { type pulse hint.show on } pcm_type.pulse.lib "/absent.so""#;
    for configuration in ["", unloadable] {
        let studio = Studio::new();
        studio.files.write("alsa.conf", configuration);
        studio.files.write("a.nsfe", three_tones(600_000).nsfe());
        let recorder = Recorder::new(&studio);
        let _playing = studio.start("a.nsfe");
        recorder.hears_tone(LOW);
    }
}

#[test]
fn play_goes_on_from_its_place_when_the_server_restarts() {
    let mut studio = Studio::new();
    let server = studio.server.take();
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    terminal.shows("▶ Low");
    terminal.press("n . .");
    terminal.shows_row(&[" 2:0", "━"]);
    drop(server);
    terminal.shows("waiting for the sound device");
    let _server = studio.spawn_server();
    terminal.shows("48 kHz");
    terminal.press("Space");
    let recorder = Recorder::new(&studio);
    terminal.press("Space");
    recorder.hears_tone(HIGH);
    terminal.shows_row(&[" 2:", "━"]);
}

fn losing_the_server_ends_play(device: &str, signal: &str) {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let playing = studio.start(&format!("play a.nsfe --device {device}"));
    playing.lines(1);
    studio.server.as_ref().unwrap().signal(signal);
    let outcome = playing.finish().exits(1, &[device, "is gone"]);
    assert!(
        outcome.stderr.lines().all(|line| line.starts_with("famiplay: ")),
        "{}",
        outcome.stderr
    );
}

#[test]
#[ignore = "takes twenty seconds"]
fn a_server_that_dies_gets_a_clear_exit() {
    losing_the_server_ends_play("pulseaudio:main", "KILL");
    losing_the_server_ends_play("alsa:default", "KILL");
}

#[test]
#[ignore = "takes fifteen seconds"]
fn a_server_that_freezes_gets_a_clear_exit() {
    losing_the_server_ends_play("pulseaudio:main", "STOP");
}

#[test]
fn repeated_underruns_are_shown_and_get_a_longer_buffer() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(600_000).nsfe());
    let recorder = Recorder::new(&studio);
    let terminal = Terminal::run(&studio, "famiplay a.nsfe --device alsa:default");
    let server = studio.server.as_ref().unwrap();
    let buffered_micros = || {
        let streams = studio.pactl("list sink-inputs");
        let figure = streams.split("Buffer Latency:").nth(1)?.split_whitespace().next();
        figure?.parse::<u32>().ok()
    };
    terminal.shows("pulse1");
    eventually(|| {
        server.signal("STOP");
        sleep(Duration::from_millis(250));
        server.signal("CONT");
        recorder.hears_tone(LOW);
        buffered_micros().filter(|&micros| micros > 100_000).ok_or("the buffer stayed short".into())
    });
    terminal.until(|screen| screen.contains("underruns") && !screen.contains("underruns 0"));
}
