//! The configuration file.

use super::recorder::Recorder;
use super::studio::{LOW, Studio, three_tones};
use crate::common::{assert_near, decibels};

const FILE: &str = ".config/famiplay/config.toml";

#[test]
fn preferences_apply_unless_the_command_line_says_otherwise() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", three_tones(60_000).nsfe());
    // The file has no N163, and the device is not plugged in.
    let text = "\u{FEFF}volume = 50\r\nview = 'scopes'\r\ndevice = 'usb'\r\nmute = ['n163']\r\n\
        declick = true\r\n[level]\r\npulse1 = -3\r\nn163 = 2.5\r\n";
    studio.files.write(FILE, text);
    let recorder = Recorder::new(&studio);
    let level = |arguments| {
        let playing = studio.start(arguments);
        let level = recorder.hears_tone(LOW);
        playing.process.signal("INT");
        playing.finish().succeeds();
        recorder.hears_silence();
        decibels(level)
    };
    let plain = level("a.nsfe --no-config");
    assert_near(level("a.nsfe") - plain, -15.0, 0.1);
    assert_near(level("play a.nsfe --volume 100 --level pulse1=-1") - plain, -1.0, 0.1);
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let studio = Studio::silent();
    studio.files.write("a.nsfe", three_tones(50).nsfe());
    for (line, phrase) in [
        ("colour = true", "the keys are"),
        ("volume = 101", "volume: 101"),
        ("view = 'dials'", "scopes"),
        ("stereo = 'yes'", "true or false"),
        ("gain = [1, 2]", "gain"),
        ("mute = ['kazoo']", "kazoo"),
        ("level = { noise = 'loud' }", "expected a number"),
        ("device = usb", ""),
    ] {
        studio.files.write(FILE, format!("# Mine\r\ndeclick = true\r\n{line}\r\n"));
        studio.run("a.nsfe").exits(2, &["config.toml, line 3: ", phrase]);
        studio.run("a.nsfe --no-config").exits(1, &["no sound device"]);
    }
}

#[test]
fn render_takes_no_notice_of_it() {
    let studio = Studio::silent();
    studio.files.write("a.nsfe", three_tones(50).nsfe());
    let render = || studio.run("render a.nsfe -t 1 -o -").succeeds().stdout;
    let before = render();
    studio.files.write(FILE, "gain = -20\nstereo = true\n");
    assert!(render() == before);
}
