//! Turns times into MIDI ticks.
//!
//! What comes before a run's first downbeat is a short bar of whole semiquavers, such as a pickup.
//! Those rarely fill the time exactly, and no note may be moved. So the bars around the gap get a
//! tempo of their own, which takes up the difference of at most half a semiquaver.

use std::ops::Range;
use std::time::Duration;

use super::smf::{MidiEvent, TICKS_PER_BEAT};
use super::{MidiOptions, TimedEvent};
use crate::engine::Metre;
use crate::engine::notes::bars::Bars;

pub(super) const SEMIQUAVER: u64 = TICKS_PER_BEAT as u64 / 4;

/// A stretch of one tempo.
struct Stretch {
    tick: u64,
    seconds: f64,
    /// A crotchet's length in microseconds.
    crotchet: u32,
}

pub(super) struct MidiClock {
    stretches: Vec<Stretch>,
    /// The first tick and the metre of each run of whole bars.
    runs: Vec<(u64, Metre)>,
    /// The tempos and the time signatures.
    pub events: Vec<TimedEvent<'static>>,
}

impl MidiClock {
    pub fn new(runs: &[Bars], options: &MidiOptions) -> Self {
        let mut clock = Self { stretches: Vec::new(), runs: Vec::new(), events: Vec::new() };
        let mut tick = clock.begin(&runs[0]);
        let mut starts = vec![0];
        for [before, run] in runs.array_windows() {
            tick = clock.join(before, tick, run);
            starts.push(tick);
        }
        if options.quantize {
            let crotchet = |run: &Bars| microseconds(options.crotchet().unwrap_or(run.crotchet));
            let tempos = runs.iter().map(crotchet).map(MidiEvent::Tempo);
            clock.events.extend(starts.into_iter().zip(tempos));
        } else {
            let tempos = clock.stretches.iter().map(|it| (it.tick, MidiEvent::Tempo(it.crotchet)));
            clock.events.extend(tempos);
        }
        clock
    }

    /// Adds the first run, and returns the tick of its first downbeat. Its short bar comes first in
    /// the file, and the difference is taken up by the end of its first whole bar.
    fn begin(&mut self, run: &Bars) -> u64 {
        let tick = whole_semiquavers(run.first_downbeat / run.crotchet);
        let short = tick % ticks_in(run.metre);
        self.add_short_bar(0..short);
        self.events.push((short, MidiEvent::Metre(run.metre)));
        self.fit_tempo(0..tick + ticks_in(run.metre), run.first_downbeat + run.length(), run);
        self.runs.push((tick, run.metre));
        tick
    }

    /// Adds a later run, and returns the tick of its first downbeat. Its short bar comes just before
    /// that, and takes up the difference together with the last whole bar of the run `before`.
    fn join(&mut self, before: &Bars, before_tick: u64, run: &Bars) -> u64 {
        let gap = whole_semiquavers((run.first_downbeat - before.first_downbeat) / before.crotchet);
        let (tick, short) = (before_tick + gap, gap % ticks_in(before.metre));
        self.add_short_bar(tick - short..tick);
        if short > 0 || run.metre != before.metre {
            self.events.push((tick, MidiEvent::Metre(run.metre)));
        }
        let latest = self.stretches.last().map_or(0, |stretch| stretch.tick);
        let from = (tick - short).saturating_sub(ticks_in(before.metre)).max(latest);
        self.fit_tempo(from..tick, run.first_downbeat, run);
        self.runs.push((tick, run.metre));
        tick
    }

    fn add_short_bar(&mut self, ticks: Range<u64>) {
        if !ticks.is_empty() {
            let metre = Metre::of_semiquavers(((ticks.end - ticks.start) / SEMIQUAVER) as u8);
            self.events.push((ticks.start, MidiEvent::Metre(metre)));
        }
    }

    /// Gives `ticks` the tempo that makes them end at `seconds`. The tempo of `run` follows.
    fn fit_tempo(&mut self, ticks: Range<u64>, seconds: f64, run: &Bars) {
        if !ticks.is_empty() {
            let crotchets = (ticks.end - ticks.start) as f64 / f64::from(TICKS_PER_BEAT);
            self.change_tempo(ticks.start, (seconds - self.seconds_at(ticks.start)) / crotchets);
        }
        self.change_tempo(ticks.end, run.crotchet);
    }

    pub fn tick(&self, time: Duration) -> u64 {
        let seconds = time.as_secs_f64();
        let later = self.stretches.partition_point(|stretch| stretch.seconds <= seconds);
        let stretch = &self.stretches[later.saturating_sub(1)];
        let crotchets = (seconds - stretch.seconds) * 1e6 / f64::from(stretch.crotchet);
        stretch.tick.saturating_add((crotchets * f64::from(TICKS_PER_BEAT)).round() as u64)
    }

    /// The first tick of the beat that holds `tick`, which in a pickup may be before the file's
    /// start, and the beat's length.
    pub fn beat_at(&self, tick: i64) -> (i64, i64) {
        let later = self.runs.partition_point(|&(first, _)| first as i64 <= tick);
        let (first, metre) = self.runs[later.saturating_sub(1)];
        let semiquavers = if metre.is_compound() { 6 } else { 16 / i64::from(metre.unit.max(4)) };
        let length = semiquavers * SEMIQUAVER as i64;
        (tick - (tick - first as i64).rem_euclid(length), length)
    }

    fn seconds_at(&self, tick: u64) -> f64 {
        self.stretches.last().map_or(0.0, |last| {
            let crotchets = tick.saturating_sub(last.tick) as f64 / f64::from(TICKS_PER_BEAT);
            last.seconds + crotchets * f64::from(last.crotchet) / 1e6
        })
    }

    fn change_tempo(&mut self, tick: u64, crotchet: f64) {
        let stretch =
            Stretch { tick, seconds: self.seconds_at(tick), crotchet: microseconds(crotchet) };
        self.stretches.pop_if(|last| last.tick == tick);
        if self.stretches.last().is_none_or(|last| last.crotchet != stretch.crotchet) {
            self.stretches.push(stretch);
        }
    }
}

/// The ticks of the whole semiquavers that come nearest to so many crotchets.
fn whole_semiquavers(crotchets: f64) -> u64 {
    (4.0 * crotchets).round() as u64 * SEMIQUAVER
}

fn ticks_in(metre: Metre) -> u64 {
    (metre.crotchets() * f64::from(TICKS_PER_BEAT)) as u64
}

/// A file has 24 bits for a crotchet's length.
fn microseconds(seconds: f64) -> u32 {
    ((seconds * 1e6).round() as u32).clamp(1, (1 << 24) - 1)
}
