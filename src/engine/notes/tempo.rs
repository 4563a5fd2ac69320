//! Finds the *pulse*, the even division of time that most notes start on.
//!
//! Wind the notes' starts round a circle whose circumference is a candidate: at the true pulse the
//! starts gather on one side. Where no pulse fits both what went before and what follows, the tempo
//! has changed.

use std::f64::consts::TAU;
use std::ops::Range;

use super::Note;

// Times are in seconds at the tune's normal speed.
const SHORTEST_PULSE: f64 = 0.045;
const LONGEST_PULSE: f64 = 0.52;
/// Over this time a pulse that is slightly wrong still fits.
const WINDOW: f64 = 4.0;
/// Shorter notes are steps of arpeggios, which keep a time of their own.
const SHORTEST_NOTE: f64 = 0.04;
/// Notes after this time are ignored, which limits the work.
pub(super) const LONGEST_SEARCH: f64 = 300.0;

const FEWEST_ONSETS: usize = 8;
/// A pulse must fit this well. The fit is 0 if notes start at random, and 1 if all are on the
/// pulse.
const POOREST_FIT: f64 = 0.45;
/// A new tempo must fit this well for two windows, since a cadenza or a fill is none.
const CLEAR_FIT: f64 = 0.7;
/// Two fits that differ by less than this are taken as equal.
const TIE: f64 = 0.2;
/// A tempo that a user gives is a round number, so the true one may be this share away from it.
const ROUNDING: f64 = 0.02;

/// A stretch of music with one pulse.
pub(super) struct Section {
    pub pulse: f64,
    /// One of the pulses falls at this time, which is within a pulse of zero.
    pub origin: f64,
    /// The time of the section's first note.
    pub start: f64,
    pub accents: Vec<Accent>,
}

/// A note's start, and how much it counts.
pub(super) type Accent = (f64, f64);

/// Returns no section if the notes keep no steady time.
pub(super) fn sections(notes: &[&Note], speed: f64) -> Vec<Section> {
    let accents = accents(notes, speed);
    let fits = Fits::of(&accents);
    let mut sections: Vec<Section> = Vec::new();
    for windows in fits.steady_stretches() {
        let own = fits.windows[windows.clone()].concat();
        let Some(rough) = fits.pulse(windows).filter(|_| own.len() >= FEWEST_ONSETS) else {
            continue;
        };
        let mut section = Section::near(rough, 0.005, own);
        if let Some(before) = sections.last_mut() {
            before.settle_border(&mut section);
        }
        sections.push(section);
    }
    sections
}

/// Returns one section whose pulse is `pulse`, or if it `may_adjust`, whatever fits best near that.
pub(super) fn with_pulse(notes: &[&Note], speed: f64, pulse: f64, may_adjust: bool) -> Section {
    let accents = accents(notes, speed);
    let start = accents.first().map_or(0.0, |accent| accent.0);
    // The notes may drift away from a pulse that is not quite theirs, so only the first ones count.
    let opening = accents.partition_point(|accent| accent.0 < start + WINDOW);
    let origin = wind(&accents[..opening], pulse).1 / TAU * pulse;
    let adjusted = may_adjust.then(|| Section::near(pulse, ROUNDING, accents.clone()));
    adjusted.filter(Section::is_steady).unwrap_or(Section { pulse, origin, start, accents })
}

impl Section {
    /// Finds the exact pulse, within a `share` of the `rough` one.
    fn near(rough: f64, share: f64, accents: Vec<Accent>) -> Self {
        let time_of = |accent: Option<&Accent>| accent.map_or(0.0, |accent| accent.0);
        let (start, end) = (time_of(accents.first()), time_of(accents.last()));
        // The step keeps the error at the last note within a fraction of a pulse.
        let step = rough / (end - start).max(WINDOW) / 40.0;
        let candidates = geometric(rough * (1.0 - share), rough * (1.0 + share), step);
        let pulse = best(candidates, |pulse| wind(&accents, pulse).0).unwrap_or(rough);
        Self { pulse, origin: wind(&accents, pulse).1 / TAU * pulse, start, accents }
    }

    /// Whether the notes keep to the pulse from the first to the last.
    pub fn is_steady(&self) -> bool {
        wind(&self.accents, self.pulse).0 > POOREST_FIT * weight(&self.accents)
    }

    /// Moves the border from the edge of a window to the note at which `next` begins to fit better.
    fn settle_border(&mut self, next: &mut Self) {
        let all = [self.accents.as_slice(), &next.accents].concat();
        let fit = |section: &Self, time: f64| (TAU * (time - section.origin) / section.pulse).cos();
        // The note on which the tempo changes fits both pulses, and it belongs to the later.
        let gain = |&(time, weight): &Accent| weight * (fit(self, time) - fit(next, time) - TIE);
        let place = |time: f64| all.partition_point(|accent| accent.0 < time);
        let near = place(next.start - 1.5 * WINDOW).max(1)..place(next.start + WINDOW);
        let border = best(near.clone(), |border| all[near.start..border].iter().map(gain).sum());
        let Some(border) = border else { return };
        // Notes that start together stay together.
        let border = place(all[border].0 - SHORTEST_NOTE).max(1);
        self.accents = all[..border].to_vec();
        (next.start, next.accents) = (all[border].0, all[border..].to_vec());
    }
}

/// How well each candidate for the pulse fits each window of the music.
struct Fits<'a> {
    windows: Vec<&'a [Accent]>,
    weights: Vec<f64>,
    /// Each candidate, with the length of the wound accents of each window.
    candidates: Vec<(f64, Vec<f64>)>,
}

impl<'a> Fits<'a> {
    fn of(accents: &'a [Accent]) -> Self {
        let windows: Vec<_> =
            accents.chunk_by(|a, b| (a.0 / WINDOW) as u32 == (b.0 / WINDOW) as u32).collect();
        let wound = |pulse| (pulse, windows.iter().map(|window| wind(window, pulse).0).collect());
        let candidates = geometric(SHORTEST_PULSE, LONGEST_PULSE, 0.002).map(wound).collect();
        Self { weights: windows.iter().map(|window| weight(window)).collect(), windows, candidates }
    }

    fn fit(&self, lengths: &[f64], windows: Range<usize>) -> f64 {
        lengths[windows.clone()].iter().sum::<f64>() / self.weights[windows].iter().sum::<f64>()
    }

    fn pulse(&self, windows: Range<usize>) -> Option<f64> {
        let fits =
            self.candidates.iter().map(|(pulse, it)| (*pulse, self.fit(it, windows.clone())));
        // Whatever fits a pulse also fits its halves and thirds, so longer pulses are favoured.
        let (pulse, fit) = best(fits.clone(), |(pulse, fit)| fit * pulse.powf(0.4))?;
        // In a lilt of long and short notes that finds the beat, and the short ones are its thirds.
        let thirds = fits.filter(|(third, _)| (3.0 * third / pulse - 1.0).abs() < 0.002);
        let (pulse, fit) =
            best(thirds, |it| it.1).filter(|it| it.1 > fit + TIE).unwrap_or((pulse, fit));
        (fit > POOREST_FIT).then_some(pulse)
    }

    /// Divides the windows where the tempo changes.
    fn steady_stretches(&self) -> Vec<Range<usize>> {
        let all_fit = |stretches: &[Range<usize>], least: f64| {
            let fits = |lengths| stretches.iter().all(|it| self.fit(lengths, it.clone()) > least);
            self.candidates.iter().any(|(_, lengths)| fits(lengths))
        };
        let (mut stretches, mut first) = (Vec::new(), 0);
        for window in 1..self.windows.len().saturating_sub(1) {
            let (past, coming) = (first..window, window..window + 2);
            let is_busy = self.windows[coming.clone()].iter().all(|it| it.len() >= FEWEST_ONSETS);
            let has_own_pulse = all_fit(&[window..window + 1, window + 1..window + 2], CLEAR_FIT);
            if is_busy && has_own_pulse && !all_fit(&[past.clone(), coming], POOREST_FIT) {
                stretches.push(past);
                first = window;
            }
        }
        stretches.push(first..self.windows.len());
        stretches
    }
}

fn weight(accents: &[Accent]) -> f64 {
    accents.iter().map(|&(_, weight)| weight).sum()
}

fn accents(notes: &[&Note], speed: f64) -> Vec<Accent> {
    // The first note counts however short it is, since it is the best sign of where bars begin.
    let first = notes.iter().map(|note| note.start).min();
    let accent = |note: &&Note| {
        let (start, end) = (note.start.as_secs_f64() * speed, note.end.as_secs_f64() * speed);
        let loudness = note.peak_volume();
        let is_heard_alone =
            note.is_drum || end - start > SHORTEST_NOTE || Some(note.start) == first;
        let counts = start < LONGEST_SEARCH && is_heard_alone;
        counts.then(|| (start, f64::from(loudness) * (end - start).clamp(0.1, 0.5)))
    };
    let mut accents: Vec<_> = notes.iter().filter_map(accent).collect();
    accents.sort_by(|a, b| a.0.total_cmp(&b.0));
    accents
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

pub(super) fn best<T: Copy>(
    candidates: impl Iterator<Item = T>,
    merit: impl Fn(T) -> f64,
) -> Option<T> {
    let rated = candidates.map(|candidate| (candidate, merit(candidate)));
    rated.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(candidate, _)| candidate)
}
