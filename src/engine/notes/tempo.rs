//! Finds the beat on which a track's notes fall.
//!
//! First comes the *pulse*, the even division of time that most notes start on. Wind the starts
//! round a circle whose circumference is a candidate: at the true pulse the starts gather on one
//! side. The beat is then the number of pulses after which the accents repeat.

use std::f64::consts::TAU;

use super::Note;

// Times are in seconds at the tune's normal speed.
const SHORTEST_PULSE: f64 = 0.045;
const LONGEST_PULSE: f64 = 0.52;
/// Over this time a pulse that is slightly wrong still fits.
const WINDOW: f64 = 4.0;
/// Shorter notes are steps of arpeggios, which keep a time of their own.
const SHORTEST_NOTE: f64 = 0.04;
/// Notes after this time are ignored, which limits the work.
const LONGEST_SEARCH: f64 = 300.0;
/// The beat that is nearest to this length, 125 beats a minute, is chosen.
const LIKELIEST_BEAT: f64 = 0.48;

const FEWEST_ONSETS: usize = 8;
/// A pulse must fit this well. The fit is 0 if notes start at random, and 1 if all are on the
/// pulse.
const POOREST_FIT: f64 = 0.45;

/// Evenly spaced beats, in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Beats {
    pub length: f64,
    /// One of the beats falls at this time.
    pub origin: f64,
}

/// A note's start, and how much it counts.
type Accent = (f64, f64);

/// Returns the beats, or `None` if the notes keep no steady time.
pub(super) fn find(notes: &[&Note], speed: f64) -> Option<Beats> {
    let accents = accents(notes, speed);
    if accents.len() < FEWEST_ONSETS {
        return None;
    }
    let rough = rough_pulse(&accents)?;
    // The step keeps the error at the last note within a fraction of a pulse.
    let step = rough / accents.last()?.0.max(WINDOW) / 40.0;
    let candidates = geometric(rough * 0.995, rough * 1.005, step);
    let pulse = best(candidates, |pulse| wind(&accents, pulse).0)?;
    let origin = wind(&accents, pulse).1 / TAU * pulse;

    let mut weights = vec![0.0; (accents.last()?.0 / pulse) as usize + 3];
    for &(time, weight) in &accents {
        weights[((time - origin) / pulse).round() as usize] += weight;
    }
    let pulses = pulses_per_beat(&weights, pulse)?;
    let first = best(0..pulses, |first| weights.iter().skip(first).step_by(pulses).sum())?;
    Some(Beats {
        length: pulses as f64 * pulse / speed,
        origin: (origin + first as f64 * pulse) / speed,
    })
}

fn accents(notes: &[&Note], speed: f64) -> Vec<Accent> {
    let accent = |note: &&Note| {
        let (start, end) = (note.start.as_secs_f64() * speed, note.end.as_secs_f64() * speed);
        let loudness = note.peak_volume();
        let counts = start < LONGEST_SEARCH && (note.is_drum || end - start > SHORTEST_NOTE);
        counts.then(|| (start, f64::from(loudness) * (end - start).clamp(0.1, 0.5)))
    };
    let mut accents: Vec<_> = notes.iter().filter_map(accent).collect();
    accents.sort_by(|a, b| a.0.total_cmp(&b.0));
    accents
}

fn rough_pulse(accents: &[Accent]) -> Option<f64> {
    let total: f64 = accents.iter().map(|&(_, weight)| weight).sum();
    let fit = |pulse| {
        let windows = accents.chunk_by(|a, b| (a.0 / WINDOW) as u32 == (b.0 / WINDOW) as u32);
        windows.map(|window| wind(window, pulse).0).sum::<f64>() / total
    };
    let fits: Vec<_> =
        geometric(SHORTEST_PULSE, LONGEST_PULSE, 0.002).map(|pulse| (pulse, fit(pulse))).collect();
    // Whatever fits a pulse also fits its halves and thirds, so longer pulses are favoured.
    let (pulse, fit) = best(fits.into_iter(), |(pulse, fit)| fit * pulse.powf(0.4))?;
    (fit > POOREST_FIT).then_some(pulse)
}

/// Returns how many pulses make a beat. `weights` holds the sum of the accents on each pulse.
fn pulses_per_beat(weights: &[f64], pulse: f64) -> Option<usize> {
    let mean = weights.iter().sum::<f64>() / weights.len() as f64;
    let likeness = |lag: usize| {
        let pairs = weights.iter().zip(weights.iter().skip(lag));
        pairs.map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>()
    };
    // Accents in threes repeat after 3 and 6 pulses; those in twos after 2 and 4, or 4 and 8.
    let in_twos = (likeness(2) + likeness(4)).max(likeness(4) + likeness(8));
    // A syncopation can repeat in threes too, but then the bars still repeat in twos.
    let has_bars_in_threes = likeness(12) + likeness(24) + likeness(18).max(likeness(36))
        > likeness(16) + likeness(32) + likeness(64);
    let in_threes = has_bars_in_threes && likeness(3) + likeness(6) > in_twos + 0.1 * likeness(0);
    let counts: &[usize] = if in_threes { &[1, 3, 6, 12] } else { &[1, 2, 4, 8] };
    best(counts.iter().copied(), |count| -(count as f64 * pulse / LIKELIEST_BEAT).ln().abs())
}

/// Winds the accents round a circle, one turn to a `pulse`, and returns their sum's length and
/// angle.
fn wind(accents: &[Accent], pulse: f64) -> (f64, f64) {
    let (x, y) = accents.iter().fold((0.0, 0.0), |(x, y), &(time, weight)| {
        let (sin, cos) = ((TAU * (time / pulse).fract()) as f32).sin_cos();
        (x + weight * f64::from(cos), y + weight * f64::from(sin))
    });
    (f64::hypot(x, y), f64::atan2(y, x))
}

fn geometric(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(from), move |last| Some(last * (1.0 + step)))
        .take_while(move |&value| value < to)
}

fn best<T: Copy>(candidates: impl Iterator<Item = T>, merit: impl Fn(T) -> f64) -> Option<T> {
    let rated = candidates.map(|candidate| (candidate, merit(candidate)));
    rated.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(candidate, _)| candidate)
}
