//! Runs scraps of 6502 code and measures what they play.

use std::f64::consts::TAU;
use std::sync::LazyLock;
use std::time::Duration;

use famiplay::{Album, Filter, Options, Renderer};

use crate::common::{self, NTSC_CLOCK, Tune, asm, assert_near, decibels};

pub const RATE: u32 = 48_000;

/// Counts Y milliseconds of 1790 cycles. It lies within one page, so no branch costs extra.
const DELAY: [u8; 13] = [
    0xA2,
    254, // LDX #254
    0xEA,
    0xCA,
    0xD0,
    0xFC, // NOP, DEX, BNE
    0xEA,
    0xEA,
    0xEA,
    0x88,
    0xD0,
    0xF4, // NOP, NOP, NOP, DEY, BNE
    asm::RTS,
];

/// Code that takes this long on NTSC.
pub fn wait(milliseconds: u16) -> Vec<u8> {
    let step = milliseconds.min(250);
    let rest = milliseconds - step;
    let more = if rest > 0 { wait(rest) } else { Vec::new() };
    [vec![0xA0, step as u8], asm::call(Tune::EXTRA), more].concat()
}

/// Runs two scraps of 6 cycles in turn for ever, at `TOGGLE_HZ`.
pub fn toggle(first: &[u8], second: &[u8]) -> Vec<u8> {
    asm::forever(&[first, &wait(1), second, &wait(1)].concat())
}

/// Each half is 6 cycles of its own, 13 of call and return and 1790 of delay; the loop adds 5.
pub const TOGGLE_HZ: f64 = NTSC_CLOCK / (2.0 * (6.0 + 13.0 + 1790.0) + 5.0);

/// A tune for any region whose INIT is `code`, which may `wait`.
pub fn tune(chips: u8, code: &[Vec<u8>]) -> Tune {
    let tune = Tune::new().region(2).chips(chips);
    tune.init(code.concat()).at(Tune::EXTRA, DELAY)
}

/// No output filter, changed by `change`.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.sample_rate = RATE;
    options.filter = Filter::None;
    change(&mut options);
    options
}

pub fn solo(name: &str) -> Options {
    options(|options| options.solo = vec![name.into()])
}

pub fn play(tune: &Tune, seconds: f64) -> Sound {
    play_with(tune, seconds, &options(|_| ()))
}

pub fn play_with(tune: &Tune, seconds: f64, options: &Options) -> Sound {
    render(&tune.album(), seconds, options)
}

pub fn render(album: &Album, seconds: f64, options: &Options) -> Sound {
    let mut options = options.clone();
    options.length = Some(Duration::from_secs_f64(seconds));
    options.fade = Some(Duration::ZERO);
    let mut renderer = Renderer::new(album, &album.tracks()[0], &options).unwrap();
    let frames = (seconds * f64::from(RATE)).round() as usize;
    let mut samples = vec![0.0; frames * (1 + usize::from(options.stereo))];
    assert_eq!(renderer.render(&mut samples), samples.len());
    Sound(samples)
}

/// A steady sound, once it has settled.
pub fn steady(tune: &Tune) -> Sound {
    steady_with(tune, &options(|_| ()))
}

pub fn steady_with(tune: &Tune, options: &Options) -> Sound {
    play_with(tune, 1.0, options).during(0.4, 1.0)
}

/// What a program under `suites/nes-audio-tests` holds.
pub fn test_program(name: &str) -> Vec<u8> {
    let path = common::suites().join(format!("suites/nes-audio-tests/{name}.nsf"));
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Code that plays A on pulse 1, as period 256 + A, for `reported` to read back.
pub fn report_a() -> Vec<u8> {
    let start = asm::writes(&[(0x4000, 0xBF), (0x4001, 0x08), (0x4003, 1)]);
    [asm::store(0x4002), start].concat()
}

pub fn reported(tune: &Tune) -> u8 {
    let hz = steady_with(tune, &solo("pulse1")).pitch();
    (NTSC_CLOCK / (16.0 * hz) - 257.0).round() as u8
}

/// The byte at `address` after `code`, which must take under 0.4 s.
pub fn read_after(chips: u8, code: &[Vec<u8>], address: u16) -> u8 {
    let code = [code.concat(), asm::load(address), report_a()];
    reported(&tune(chips, &code))
}

#[derive(PartialEq)]
pub struct Sound(pub Vec<f32>);

impl Sound {
    pub fn during(&self, from: f64, to: f64) -> Self {
        Self(common::span(&self.0, RATE, from, to).to_vec())
    }

    pub fn pitch(&self) -> f64 {
        common::pitch(&self.0, RATE)
    }

    /// RMS, in dB against a full APU square.
    pub fn level(&self) -> f64 {
        decibels(common::rms(&self.0) / common::rms(&APU_SQUARE.0))
    }

    /// One partial, in dB against the fundamental of a full APU square.
    pub fn level_at(&self, hz: f64) -> f64 {
        static FULL: LazyLock<f64> =
            LazyLock::new(|| common::amplitude_at(&APU_SQUARE.0, RATE, common::pulse_hz(253)));
        decibels(common::amplitude_at(&self.0, RATE, hz) / *FULL)
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().copied().map(f64::from).sum::<f64>() / self.0.len() as f64
    }

    /// The times, in seconds, at which a two-level wave changes.
    pub fn edges(&self) -> Vec<f64> {
        let samples = || self.0.iter().copied();
        let middle =
            f32::midpoint(samples().fold(f32::MAX, f32::min), samples().fold(f32::MIN, f32::max));
        let pairs = self.0.windows(2).enumerate();
        let crossings = pairs.filter(|(_, pair)| (pair[0] < middle) != (pair[1] < middle));
        crossings.map(|(index, _)| index as f64 / f64::from(RATE)).collect()
    }

    /// How far, in waves, a partial is through its cycle at the start.
    pub fn phase_at(&self, hz: f64) -> f64 {
        let mean = self.mean();
        let correlate = |wave: fn(f64) -> f64| -> f64 {
            let angles = (0..).map(|index| TAU * hz * f64::from(index) / f64::from(RATE));
            let pairs = self.0.iter().zip(angles);
            pairs.map(|(&sample, angle)| (f64::from(sample) - mean) * wave(angle)).sum()
        };
        correlate(f64::cos).atan2(correlate(f64::sin)) / TAU
    }

    pub fn is_silent(&self) -> bool {
        self.level() < -70.0
    }

    #[track_caller]
    pub fn assert_silent(&self) {
        assert!(self.is_silent(), "a sound of {} dB", self.level());
    }

    /// To 0.1%.
    #[track_caller]
    pub fn assert_pitch(&self, hz: f64) {
        common::assert_pitch(&self.0, RATE, hz);
    }

    /// To 0.2 dB.
    #[track_caller]
    pub fn assert_level(&self, level: f64) {
        assert_near(self.level(), level, 0.2);
    }
}

static APU_SQUARE: LazyLock<Sound> = LazyLock::new(|| steady(&Tune::tone(253)));
