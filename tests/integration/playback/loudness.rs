//! `--normalize` in the player.

use super::recorder::Recorder;
use super::studio::{LOW, Studio};
use super::terminal::Terminal;
use crate::common::{Tune, Wav, asm, assert_near, decibels, rms};

/// A quiet tone, and the level that `render --normalize` gives it in stereo.
fn quiet_tone(studio: &Studio) -> f64 {
    let tune = Tune::new().init([asm::tone(LOW), asm::write(0x4000, 0xB6)].concat());
    studio.files.write("a.nsfe", tune.times(&[20_000]).fades(&[0]).nsfe());
    studio.run("render a.nsfe --normalize --channels 2 -o a.wav").succeeds();
    rms(&Wav::parse(&studio.files.read("a.wav")).samples)
}

#[test]
fn the_key_glides_to_the_loudness_of_a_render() {
    let studio = Studio::new();
    let target = quiet_tone(&studio);
    let recorder = Recorder::new(&studio);
    let terminal = Terminal::run(&studio, "famiplay a.nsfe");
    assert!(decibels(target / recorder.hears_tone(LOW)) > 6.0);
    terminal.press("N");
    terminal.shows("normalize");
    recorder.hears("the target", |sound| decibels(rms(sound) / target).abs() < 0.05);
    assert_near(decibels(recorder.hears_tone(LOW) / target), 0.0, 0.1);
    terminal.press("q");
    let sound = recorder.finish();
    let levels: Vec<_> = sound[..sound.len() - 4800].chunks_exact(2400).map(rms).collect();
    assert!(levels.windows(2).all(|pair| decibels(pair[1] / pair[0]).abs() < 1.0), "{levels:?}");
}

#[test]
fn a_large_gain_stops_short_of_clipping_as_in_a_render() {
    let studio = Studio::new();
    quiet_tone(&studio);
    studio.run("render a.nsfe --normalize --gain 40 --channels 2 -o b.wav").succeeds();
    let target = rms(&Wav::parse(&studio.files.read("b.wav")).samples);
    let recorder = Recorder::new(&studio);
    let _playing = studio.start("play a.nsfe --normalize --gain 40");
    // A glide to a wrong level may pass the target, but would not stay there.
    recorder.hears("the target", |sound| decibels(rms(sound) / target).abs() < 0.05);
    assert_near(decibels(recorder.hears_tone(LOW) / target), 0.0, 0.1);
}

#[test]
fn the_option_reaches_it_too() {
    let studio = Studio::new();
    let target = quiet_tone(&studio);
    let recorder = Recorder::new(&studio);
    let _playing = studio.start("play a.nsfe --normalize");
    recorder.hears("the target", |sound| decibels(rms(sound) / target).abs() < 0.05);
}
