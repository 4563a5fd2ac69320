//! Turns times into MIDI ticks.
//!
//! A tune's first beat is rarely at time 0, and no note may be moved. So the first bar gets a tempo
//! of its own, which takes up the difference and puts the later beats on the grid.

use std::time::Duration;

use super::smf::TICKS_PER_BEAT;
use crate::engine::notes::tempo::Beats;

const BEATS_PER_BAR: f64 = 4.0;
const FIRST_BAR_TICKS: f64 = BEATS_PER_BAR * TICKS_PER_BEAT as f64;
/// Music with no steady beat is written at 120 beats a minute.
const FALLBACK: Beats = Beats { length: 0.5, origin: 0.0 };

/// The lengths of a beat, in microseconds.
pub(super) struct MidiClock {
    first_bar_beat: u32,
    beat: u32,
}

impl MidiClock {
    pub fn new(beats: Option<Beats>) -> Self {
        let Beats { length, origin } = beats.unwrap_or(FALLBACK);
        let offset = origin - (origin / length).round() * length;
        let microseconds = |seconds: f64| (seconds * 1e6).round() as u32;
        Self {
            first_bar_beat: microseconds(length + offset / BEATS_PER_BAR),
            beat: microseconds(length),
        }
    }

    /// Returns each tempo's first tick, and the length of its beat in microseconds.
    pub fn tempos(&self) -> impl Iterator<Item = (u64, u32)> {
        let later =
            (self.beat != self.first_bar_beat).then_some((FIRST_BAR_TICKS as u64, self.beat));
        [(0, self.first_bar_beat)].into_iter().chain(later)
    }

    pub fn tick(&self, time: Duration) -> u64 {
        let microseconds = time.as_secs_f64() * 1e6;
        let early = microseconds.min(BEATS_PER_BAR * f64::from(self.first_bar_beat));
        let beats =
            early / f64::from(self.first_bar_beat) + (microseconds - early) / f64::from(self.beat);
        (beats * f64::from(TICKS_PER_BEAT)).round() as u64
    }
}
