//! Decides whether the journal so far shows a loop.
//!
//! The danger is a phrase that repeats for a while before the tune moves on. If the RAM has gone
//! round as well, a few seconds of repeat are enough. Without that, only time can tell.

use std::ops::Range;
use std::time::Duration;

use famiplay_apu::Cycle;

use super::journal::Journal;
use super::likeness::Likeness;
use super::period::Repetition;
use super::{Structure, TIME_BETWEEN_RAM_LOOKS, likeness, period};
use crate::format::Loop;

// All in seconds of the track.
/// The scan goes on for this long after the RAM has gone round, to hear the music do the same.
const AFTER_ROUND: f64 = 12.0;
/// Of that, this much must be the same as a pass before.
const SHORTEST_OVERLAP: f64 = 10.0;
/// With no word from the RAM, a repeat counts only once it has lasted this long.
pub(super) const CONVINCING_REPEAT: f64 = 300.0;
/// A tune that has stopped writing is given this long for its last notes to die away.
const LONGEST_DECAY: f64 = 20.0;
/// The writes place the start of a loop, unless the notes place it this much sooner.
const NOTICEABLE_INTRO: f64 = 5.0;
/// A track that stops changing this early is a drone, with no length to find.
const SHORTEST_TUNE: f64 = 2.0;

/// Before the horizon, a repeat with no word from the RAM must also have come round this often.
const CONVINCING_PASSES: usize = 5;

/// What counts as a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Each channel plays the same notes again.
    AsHeard,
    /// The tune makes the same writes again.
    Exact,
}

/// Entries in which the RAM went round, long enough ago to tell whether the music did.
pub(super) fn confirmed_round(journal: &mut Journal, clock_hz: f64) -> Option<Range<usize>> {
    let latest = journal.time(journal.len().checked_sub(1)?);
    let limit = journal.entries_before(latest.saturating_sub((AFTER_ROUND * clock_hz) as Cycle));
    journal.ram.take_round(limit)
}

/// The journal of a track's first `now` seconds.
pub(super) struct Findings<'a> {
    pub journal: &'a Journal,
    pub clock_hz: f64,
    pub now: f64,
    pub silent_since: f64,
    pub strictness: Strictness,
}

impl Findings<'_> {
    pub fn is_silent_throughout(&self, round: &Range<usize>) -> bool {
        self.silent_since < self.time(round.start)
    }

    /// The loop that the music has made since the start of a round of the RAM.
    pub fn loop_of_round(&self, round: &Range<usize>) -> Option<Structure> {
        // Writes that agree for a pass may yet slip by a frame in a later one.
        if self.strictness == Strictness::Exact {
            return None;
        }
        let longest = self.entry_at(self.now - SHORTEST_OVERLAP).saturating_sub(round.start);
        let exact = period::find_from(self.journal.digests(), round.start, longest)
            .filter(|&repeat| self.agrees_with_ram(repeat, round));
        if exact.is_some_and(|exact| self.may_be_dying_away(exact)) {
            return None;
        }
        // Passes with the same notes may differ in volume or timbre. Then the RAM takes them all.
        let fills_round = |repeat: Repetition| {
            repeat.period.abs_diff(round.len()) * 4 < repeat.period.max(round.len())
        };
        if exact.is_some_and(fills_round) {
            return self.choose(exact, None);
        }
        let heard = likeness::find(self.journal, round.start, longest).and_then(|likeness| {
            let Likeness { repeat, is_unanimous } = likeness;
            // A channel may never repeat, if it plays at random or with a very wide vibrato. It is
            // outvoted once the others have made two passes that fit the RAM's.
            let is_carried = is_unanimous || (fills_round(repeat) && self.has_passes(repeat, 2));
            (is_carried && self.agrees_with_ram(repeat, round)).then_some(repeat)
        });
        self.choose(exact, heard)
    }

    /// A loop that opens with a phrase played four times also seems, for a while, to be one with
    /// three of them. So short of two whole passes, the RAM must have gone round just as quickly.
    fn agrees_with_ram(&self, repeat: Repetition, round: &Range<usize>) -> bool {
        let between_looks = self.journal.len() - self.entry_at(self.now - TIME_BETWEEN_RAM_LOOKS);
        let most = repeat.period + between_looks * 9 / 8;
        let overlap = round.start..self.journal.len().saturating_sub(most);
        // The RAM is too coarse to choose between periods that are a bar of a riff apart.
        let is_clear =
            || !likeness::fits_longer_period(self.journal, round.start, repeat.period, most);
        self.has_passes(repeat, 2)
            || (self.journal.ram.always_came_back(overlap, most) && is_clear())
    }

    /// Whether the writes may repeat only because the tune has stopped: a whole pass was silent, or
    /// they hardly change and the last notes are still ringing.
    fn may_be_dying_away(&self, repeat: Repetition) -> bool {
        let length = self.length(repeat);
        self.now - self.silent_since > length
            || (length < SHORTEST_TUNE && self.span(repeat) < LONGEST_DECAY)
    }

    /// A loop that has gone on for so long that it will not be a phrase.
    pub fn lasting_loop(&self) -> Option<Structure> {
        self.search(CONVINCING_REPEAT, CONVINCING_PASSES)
    }

    /// With nothing more to come, two passes will do.
    pub fn last_search(&self) -> Structure {
        self.search(CONVINCING_REPEAT.min(self.now * 0.6), 2).unwrap_or_default()
    }

    /// A loop that has come round `passes` times, and lasted for `time`.
    fn search(&self, time: f64, passes: usize) -> Option<Structure> {
        let entries = self.journal.len();
        let has_lasted =
            |&repeat: &Repetition| self.span(repeat) >= time && self.has_passes(repeat, passes);
        let exact = period::find(self.journal.digests(), passes).filter(has_lasted);
        if self.strictness == Strictness::Exact {
            return self.choose(exact, None);
        }
        // The later part of the track is past any intro, and the earlier part holds a long loop.
        let heard = [self.now - time, self.now / 4.0].into_iter().find_map(|from| {
            let from = self.entry_at(from);
            let longest = (entries / passes).min((entries - from) * 3 / 4);
            let Likeness { repeat, is_unanimous } = likeness::find(self.journal, from, longest)?;
            (is_unanimous && has_lasted(&repeat)).then_some(repeat)
        });
        self.choose(exact, heard)
    }

    /// The writes place a loop more precisely, unless the notes come round sooner.
    fn choose(&self, exact: Option<Repetition>, heard: Option<Repetition>) -> Option<Structure> {
        let repeat = match (exact, heard) {
            (Some(exact), Some(heard)) if heard.period * 3 < exact.period * 2 => heard,
            (Some(exact), _) if exact.period == 1 && self.time(exact.start) < SHORTEST_TUNE => {
                return Some(Structure::Unknown);
            }
            (Some(exact), _) => Repetition { start: self.start_of(exact), ..exact },
            (None, heard) => heard?,
        };
        let [intro, length] =
            [self.time(repeat.start), self.length(repeat)].map(Duration::from_secs_f64);
        Some(Structure::Loops(Loop { intro, length }))
    }

    fn start_of(&self, exact: Repetition) -> usize {
        let start = likeness::settle(self.journal, exact);
        let is_much_sooner = |&heard: &usize| {
            self.strictness == Strictness::AsHeard
                && self.time(start) - self.time(heard) > NOTICEABLE_INTRO
        };
        likeness::start_of_melody(self.journal, exact).filter(is_much_sooner).unwrap_or(start)
    }

    fn has_passes(&self, repeat: Repetition, passes: usize) -> bool {
        self.journal.len() - repeat.start >= passes * repeat.period
    }

    fn length(&self, repeat: Repetition) -> f64 {
        let last = self.journal.len() - 1;
        self.time(last) - self.time(last.saturating_sub(repeat.period))
    }

    /// Up to the last entry, which is not the present if the tune has stopped writing.
    fn span(&self, repeat: Repetition) -> f64 {
        self.time(self.journal.len() - 1) - self.time(repeat.start)
    }

    fn time(&self, entry: usize) -> f64 {
        self.journal.time(entry) as f64 / self.clock_hz
    }

    fn entry_at(&self, time: f64) -> usize {
        self.journal.entries_before((time * self.clock_hz) as Cycle)
    }
}
