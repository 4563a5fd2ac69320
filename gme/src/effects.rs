//! The equaliser and the stereo depth, for one stereo pair. At their defaults they cost nothing.

use std::f64::consts::TAU;

use famiplay::Sample;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Equaliser {
    /// The gain at half the sample rate, in decibels.
    pub treble: f64,
    /// The corner of the high-pass, in hertz.
    pub bass: f64,
}

impl Equaliser {
    /// What the engine's Famicom does by itself.
    pub const CONSOLE: Self = Self { treble: 0.0, bass: 37.0 };
}

/// In a row, these many gentle one-pole filters fall by about the same decibels for every hertz.
const TREBLE_STAGES: usize = 8;
/// In seconds, for the left and the right. The difference is what makes a centred voice wide.
const ECHO_DELAYS: [f64; 2] = [0.053, 0.079];
/// The echo's share of the output at full depth.
const ECHO_SHARE: f64 = 0.22;
/// Added to each input, so that the filters never decay into slow subnormal numbers.
const OFFSET: f64 = 1e-12;

pub struct Effects {
    sample_rate: f64,
    equaliser: Equaliser,
    depth: f64,
    sides: [Side; 2],
}

#[derive(Default)]
struct Side {
    last_input: f64,
    high_passed: f64,
    treble: [f64; TREBLE_STAGES],
    echo: Vec<f32>,
    echo_position: usize,
}

impl Effects {
    pub fn new(sample_rate: u32) -> Self {
        let sample_rate = f64::from(sample_rate);
        let side =
            |delay| Side { echo: vec![0.0; (delay * sample_rate) as usize], ..Side::default() };
        Self {
            sample_rate,
            equaliser: Equaliser::CONSOLE,
            depth: 0.0,
            sides: ECHO_DELAYS.map(side),
        }
    }

    pub fn set(&mut self, equaliser: Equaliser, depth: f64) {
        if !self.is_on() {
            self.forget();
        }
        (self.equaliser, self.depth) = (equaliser, depth);
    }

    /// Drops what is left of the sound so far.
    pub fn forget(&mut self) {
        for side in &mut self.sides {
            side.echo.fill(0.0);
            *side = Side { echo: std::mem::take(&mut side.echo), ..Side::default() };
        }
    }

    pub fn is_on(&self) -> bool {
        self.equaliser != Equaliser::CONSOLE || self.depth > 0.0
    }

    /// The frames come with the voices at their widest places, which a lesser depth draws in.
    pub fn apply<'a>(&mut self, frames: impl Iterator<Item = &'a mut [i16; 2]>) {
        // A zero cancels the pole of the console's high-pass, and a new pole takes its place.
        let pole = |hertz: f64| (-TAU * hertz / self.sample_rate).exp();
        let (zero, pole) = (pole(Equaliser::CONSOLE.bass), pole(self.equaliser.bass.max(1.0)));
        let scale = (1.0 + pole) / (1.0 + zero);
        // A stage `y += step * (x - y)` has the gain `step / (2 - step)` at half the sample rate.
        let gain =
            10_f64.powf(self.equaliser.treble.clamp(-400.0, 24.0) / 20.0 / TREBLE_STAGES as f64);
        let step = 2.0 * gain / (1.0 + gain);
        let echo_share = ECHO_SHARE * self.depth;

        for frame in frames {
            let [left, right] = frame.map(|sample| f64::from(sample) / 32_768.0);
            let (middle, width) = (left.midpoint(right), (left - right) / 2.0 * self.depth);
            let inputs = [middle + width + OFFSET, middle - width + OFFSET];
            for ((sample, input), side) in frame.iter_mut().zip(inputs).zip(&mut self.sides) {
                side.high_passed =
                    scale * (input - zero * side.last_input) + pole * side.high_passed;
                side.last_input = input;
                let mut level = side.high_passed;
                for stage in &mut side.treble {
                    *stage += step * (level - *stage);
                    level = *stage;
                }
                let echo = std::mem::replace(&mut side.echo[side.echo_position], level as f32);
                side.echo_position = (side.echo_position + 1) % side.echo.len();
                // The echo replaces its share of the sound, so it cannot cause clipping.
                *sample = i16::from_level((level + echo_share * (f64::from(echo) - level)) as f32);
            }
        }
    }
}
