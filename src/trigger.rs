//! An oscilloscope's trigger.

/// Where an oscilloscope's window of `width` samples should start so that a steady note stands still.
///
/// With a known `period`, in samples, the window is centred on a fixed phase of the fundamental,
/// which holds any wave shape. Without one it is centred on the strongest rise. The result may be
/// fractional, and the window is as late in `samples` as it can be.
///
/// ```
/// let square: Vec<f32> = (0..1000).map(|n| if n % 100 < 50 { 0.5 } else { -0.5 }).collect();
/// let start = famiplay::scope_trigger(&square, 200, Some(100.0)).ceil() as usize;
/// assert_eq!(square[start + 98..][..4], [-0.5, -0.5, 0.5, 0.5]);
/// ```
pub fn scope_trigger(samples: &[f32], width: usize, period: Option<f32>) -> f32 {
    let Some(latest) = samples.len().checked_sub(width.saturating_add(1)) else {
        return 0.0;
    };
    let centre = latest + width / 2;
    let back = period
        .filter(|period| (2.0..=latest as f32).contains(period))
        .and_then(|period| since_fundamental_rose(samples, centre, period))
        .unwrap_or_else(|| since_strongest_rise(&samples[width / 2..=centre]));
    (latest as f32 - back).max(0.0)
}

/// How long before `centre` the component with this period last rose through zero.
fn since_fundamental_rose(samples: &[f32], centre: usize, period: f32) -> Option<f32> {
    use std::f32::consts::TAU;
    // A Hann window over whole periods rejects the DC and every other harmonic.
    let periods = (512.0 / period).ceil().max(2.0);
    let length = ((periods * period).round() as usize).min(samples.len());
    let first = centre.saturating_sub(length / 2).min(samples.len() - length);
    let mut wave = Phasor::new(TAU * (first as f32 - centre as f32) / period, TAU / period);
    let mut window = Phasor::new(0.0, TAU / length as f32);
    let (mut sine, mut cosine, mut magnitude) = (0.0, 0.0, 0.0);
    for sample in &samples[first..first + length] {
        let weighted = sample * (1.0 - window.cos);
        sine += weighted * wave.sin;
        cosine += weighted * wave.cos;
        magnitude += weighted.abs();
        wave.turn();
        window.turn();
    }
    let is_present = sine.hypot(cosine) > 0.05 * magnitude;
    is_present.then(|| (cosine.atan2(sine) / TAU).rem_euclid(1.0) * period)
}

/// How long before the end of `samples` they last rose through their middle from near their lowest.
fn since_strongest_rise(samples: &[f32]) -> f32 {
    let (low, high) =
        samples.iter().fold((f32::MAX, f32::MIN), |(low, high), &s| (low.min(s), high.max(s)));
    let (middle, arming_level) = (f32::midpoint(low, high), low + 0.15 * (high - low));
    let (mut armed, mut back) = (false, 0.0);
    for (index, pair) in samples.windows(2).enumerate() {
        armed |= pair[0] < arming_level;
        if armed && pair[1] > middle {
            armed = false;
            back = (samples.len() - 1 - index) as f32 - (middle - pair[0]) / (pair[1] - pair[0]);
        }
    }
    back
}

/// A point that turns by a fixed angle, to spare a sine for each sample.
struct Phasor {
    sin: f32,
    cos: f32,
    step: (f32, f32),
}

impl Phasor {
    fn new(angle: f32, step: f32) -> Self {
        Self { sin: angle.sin(), cos: angle.cos(), step: step.sin_cos() }
    }

    fn turn(&mut self) {
        let (sin, cos) = self.step;
        (self.sin, self.cos) = (self.sin * cos + self.cos * sin, self.cos * cos - self.sin * sin);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steady_note_stands_still_whenever_it_is_caught() {
        const PERIOD: f32 = 109.3;
        let wave = |time: f32| {
            let angle = std::f32::consts::TAU * time / PERIOD;
            angle.sin() + 0.4 * (2.0 * angle).sin()
        };
        for period in [Some(PERIOD), None] {
            for offset in [0.0, 17.0, 55.5, 800.0] {
                let samples: Vec<_> = (0..3000_u16).map(|n| wave(f32::from(n) + offset)).collect();
                let centre = scope_trigger(&samples, 600, period) + 300.0 + offset;
                let error = (centre / PERIOD - (centre / PERIOD).round()) * PERIOD;
                assert!(error.abs() < 0.2, "{period:?} at {offset}: off by {error} samples");
            }
        }
    }
}
