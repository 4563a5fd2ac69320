//! Turns times into MIDI ticks.
//!
//! What comes before a run's first downbeat is a short bar of whole semiquavers, such as a pickup.
//! Those rarely fill the time exactly, and no note may be moved. So the bars around the gap get a
//! tempo of their own, which takes up the difference of at most half a semiquaver.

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
        let mut before = Bars { first_downbeat: 0.0, ..runs[0] };
        let mut before_tick = 0;
        for (index, run) in runs.iter().enumerate() {
            let gap = (run.first_downbeat - before.first_downbeat) / before.crotchet;
            let gap = (4.0 * gap).round() as u64 * SEMIQUAVER;
            let (tick, short) = (before_tick + gap, gap % ticks_in(before.metre));
            let short_metre = Metre::of_semiquavers((short / SEMIQUAVER) as u8);
            // The short bar comes first in the file, and otherwise just before the new run.
            let short_at = if index == 0 { 0 } else { tick - short };
            if short > 0 {
                clock.events.push((short_at, MidiEvent::Metre(short_metre)));
            }
            if index == 0 || short > 0 || run.metre != before.metre {
                clock
                    .events
                    .push((if index == 0 { short } else { tick }, MidiEvent::Metre(run.metre)));
            }

            // The first run takes up its difference with its own first bar, and a later run with the
            // last bar before it.
            let (from, to, time) = if index == 0 {
                (0, tick + ticks_in(run.metre), run.first_downbeat + run.length())
            } else {
                let latest = clock.stretches.last().map_or(0, |stretch| stretch.tick);
                let from = short_at.saturating_sub(ticks_in(before.metre)).max(latest);
                (from.min(tick), tick, run.first_downbeat)
            };
            if from < to {
                let crotchets = (to - from) as f64 / f64::from(TICKS_PER_BEAT);
                clock.change_tempo(from, (time - clock.seconds_at(from)) / crotchets);
            }
            clock.change_tempo(to, run.crotchet);
            if options.quantize {
                let crotchet = microseconds(options.crotchet().unwrap_or(run.crotchet));
                clock.events.push((if index == 0 { 0 } else { tick }, MidiEvent::Tempo(crotchet)));
            }
            clock.runs.push((tick, run.metre));
            (before, before_tick) = (*run, tick);
        }
        if !options.quantize {
            let tempos = clock.stretches.iter().map(|it| (it.tick, MidiEvent::Tempo(it.crotchet)));
            clock.events.extend(tempos);
        }
        clock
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

fn ticks_in(metre: Metre) -> u64 {
    (metre.crotchets() * f64::from(TICKS_PER_BEAT)) as u64
}

/// A file has 24 bits for a crotchet's length.
fn microseconds(seconds: f64) -> u32 {
    ((seconds * 1e6).round() as u32).clamp(1, (1 << 24) - 1)
}
