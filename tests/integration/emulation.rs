//! The CPU, the APU and the engine, judged by what they sound like.

mod aliasing;
mod apu;
mod cartridge;
mod driver;
mod halves;
mod hostile;
mod lengths;
mod music;
mod open_bus;
mod programs;
mod silence;
mod stream;

use std::time::Duration;

use famiplay::{Album, Options, Renderer};

use crate::common::Tune;

const RATE: u32 = 48_000;

/// Options for exactly this many seconds, with no fade.
fn lasting(seconds: f64) -> Options {
    let mut options = Options::default();
    options.length = Some(Duration::from_secs_f64(seconds));
    options.fade = Some(Duration::ZERO);
    options
}

fn start(album: &Album, song: usize, options: &Options) -> Renderer {
    Renderer::new(album, album.track(song).unwrap(), options).unwrap()
}

fn finish(renderer: &mut Renderer) -> Vec<f32> {
    let (mut samples, mut buffer) = (Vec::new(), [0.0; 4096]);
    while let written @ 1.. = renderer.render(&mut buffer) {
        samples.extend_from_slice(&buffer[..written]);
    }
    samples
}

fn render(album: &Album, options: &Options) -> Vec<f32> {
    finish(&mut start(album, 1, options))
}

fn hear(tune: &Tune, seconds: f64) -> Vec<f32> {
    render(&tune.album(), &lasting(seconds))
}

/// Asserts that a tune which ends in `asm::expect_a` found the value that it expected.
#[track_caller]
fn assert_passes(tune: &Tune, options: &Options) {
    let samples = render(&tune.album(), options);
    let last = &samples[samples.len() - 9600..];
    assert!((400.0..450.0).contains(&crate::common::pitch(last, RATE)), "the tune's check failed");
}

fn demo() -> Album {
    Album::open("roms/demo.nsfe").unwrap()
}
