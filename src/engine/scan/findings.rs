//! Decides whether the journal so far shows a loop.
//!
//! The danger is a phrase that repeats for a while before the tune moves on. If the RAM has
//! [gone round](super::ram_history), the tune has nowhere new to go, and a few seconds of repeated
//! music are enough. If the RAM never goes round, the music must repeat for minutes.

use std::ops::Range;
use std::time::Duration;

use famiplay_apu::Cycle;

use super::journal::Journal;
use super::likeness::Likeness;
use super::period::{Repetition, SHORTEST_PERIOD};
use super::{Structure, TIME_BETWEEN_RAM_COPIES, likeness, period};
use crate::format::Loop;

/// The scan goes on for this long after the RAM has gone round, to hear the music repeat.
const AFTER_ROUND: f64 = 12.0;
/// After a round of the RAM, at least this much music must be the same as one pass earlier.
const SHORTEST_OVERLAP: f64 = 10.0;
/// Without a round of the RAM, a repeat counts as a loop only once it has lasted this long.
pub(super) const CONVINCING_REPEAT: f64 = 300.0;
/// A tune that has stopped writing is given this long for its last notes to die away.
const LONGEST_DECAY: f64 = 20.0;
/// A loop starts where the writes begin to repeat, unless the notes begin to repeat this much sooner.
const NOTICEABLE_INTRO: f64 = 5.0;
/// A track whose writes stop changing this early is a drone.
const SHORTEST_TUNE: f64 = 2.0;

/// Without a round of the RAM, a repeat must also have made this many passes.
const CONVINCING_PASSES: usize = 5;
/// When a scan can go no further, a repeat that fills this share of it counts as a loop.
const CONVINCING_SHARE: f64 = 0.6;

/// What counts as a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Each channel plays the same notes again.
    AsHeard,
    /// The tune makes the same writes again.
    Exact,
}

/// Returns a round of the RAM that ended at least [`AFTER_ROUND`] seconds ago, which is long enough to
/// tell whether the music repeats too. No round is returned twice.
pub(super) fn take_confirmed_round(journal: &mut Journal, clock_hz: f64) -> Option<Range<usize>> {
    let latest = journal.time(journal.len().checked_sub(1)?);
    let limit = journal.entries_before(latest.saturating_sub((AFTER_ROUND * clock_hz) as Cycle));
    journal.ram.take_round(limit)
}

/// The journal of a track's first `now` seconds.
pub(super) struct Findings<'a> {
    pub journal: &'a Journal,
    pub clock_hz: f64,
    pub now: f64,
    /// The time of the last sound, or 0 if there has been none.
    pub silent_since: f64,
    pub strictness: Strictness,
}

impl Findings<'_> {
    /// Whether there has been no sound since `round` began. Then no sound will ever come.
    pub fn is_silent_throughout(&self, round: &Range<usize>) -> bool {
        self.silent_since < self.time(round.start)
    }

    /// Returns the loop that the music has made since `round` began, if it has made one.
    pub fn loop_of_round(&self, round: &Range<usize>) -> Option<Structure> {
        // A round proves no exact loop: writes that agree for one pass may slip a frame in the next.
        if self.strictness == Strictness::Exact {
            return None;
        }
        let longest = self.entry_at(self.now - SHORTEST_OVERLAP).saturating_sub(round.start);
        let exact = period::find_from(self.journal.digests(), round.start, longest)
            .filter(|&repeat| self.agrees_with_ram(repeat, round));
        if exact.is_some_and(|exact| self.may_be_dying_away(exact)) {
            return None;
        }
        // A period fills the round if their lengths differ by less than a quarter. If the writes'
        // period does, the notes are not consulted: they may repeat sooner only because the same
        // tune is played twice, in two volumes or timbres.
        let fills_round = |repeat: Repetition| {
            repeat.period.abs_diff(round.len()) * 4 < repeat.period.max(round.len())
        };
        if exact.is_some_and(fills_round) {
            return self.choose(exact, None);
        }
        let heard = likeness::find(self.journal, round.start, longest).and_then(|likeness| {
            let Likeness { repeat, is_unanimous } = likeness;
            // A channel may never repeat, if it plays at random or with a very wide vibrato. That
            // channel is ignored once the other channels have made two passes that fill the round.
            let is_accepted = is_unanimous || (fills_round(repeat) && self.has_passes(repeat, 2));
            (is_accepted && self.agrees_with_ram(repeat, round)).then_some(repeat)
        });
        self.choose(exact, heard)
    }

    /// Whether the period of `repeat` can be trusted as the whole loop's.
    ///
    /// If a loop opens with a phrase played four times, the music also matches for a while with a
    /// period that is one phrase short. Two whole passes rule that out. Before then, every copy of
    /// the RAM must have come back within the period, and the notes must fit no longer period.
    fn agrees_with_ram(&self, repeat: Repetition, round: &Range<usize>) -> bool {
        let between_copies = self.journal.len() - self.entry_at(self.now - TIME_BETWEEN_RAM_COPIES);
        // A copy is seen to have come back only when the next copy is made, which may be a little late.
        let most = repeat.period + between_copies * 9 / 8;
        let overlap = round.start..self.journal.len().saturating_sub(most);
        // The copies are too far apart to choose between periods that differ by one bar of a riff.
        let is_unambiguous =
            || !likeness::fits_longer_period(self.journal, round.start, repeat.period, most);
        self.has_passes(repeat, 2)
            || (self.journal.ram.always_came_back(overlap, most) && is_unambiguous())
    }

    /// Whether the writes may repeat only because the tune has stopped. That is so if a whole pass
    /// was silent, or if the passes are very short and the last notes may still be ringing.
    fn may_be_dying_away(&self, repeat: Repetition) -> bool {
        let length = self.length(repeat);
        self.now - self.silent_since > length
            || (length < SHORTEST_TUNE && self.span(repeat) < LONGEST_DECAY)
    }

    /// Returns a loop that has gone on for too long to be a repeated phrase.
    pub fn lasting_loop(&self) -> Option<Structure> {
        self.search(CONVINCING_REPEAT, CONVINCING_PASSES)
    }

    /// Returns the best answer for a scan that can go no further. Two passes then count as a loop.
    pub fn loop_at_limit(&self) -> Structure {
        self.search(CONVINCING_REPEAT.min(self.now * CONVINCING_SHARE), 2).unwrap_or_default()
    }

    /// Returns a loop that has made `passes` passes and has lasted for `time`, whatever the RAM did.
    fn search(&self, time: f64, passes: usize) -> Option<Structure> {
        let entries = self.journal.len();
        let has_lasted =
            |&repeat: &Repetition| self.span(repeat) >= time && self.has_passes(repeat, passes);
        let exact = period::find(self.journal.digests(), passes).filter(has_lasted);
        if self.strictness == Strictness::Exact {
            return self.choose(exact, None);
        }
        // The notes are searched twice. A search of the last `time` seconds leaves out a long intro,
        // and a search of the last three quarters of the track has room for a long loop.
        let heard = [self.now - time, self.now / 4.0].into_iter().find_map(|from| {
            let from = self.entry_at(from);
            let longest = (entries / passes).min((entries - from) * 3 / 4);
            let Likeness { repeat, is_unanimous } = likeness::find(self.journal, from, longest)?;
            (is_unanimous && has_lasted(&repeat)).then_some(repeat)
        });
        self.choose(exact, heard)
    }

    /// Returns the loop of the writes, which is precise to the frame, unless the notes repeat in under
    /// two thirds of its length.
    fn choose(&self, exact: Option<Repetition>, heard: Option<Repetition>) -> Option<Structure> {
        let repeat = match (exact, heard) {
            (Some(exact), Some(heard)) if heard.period * 3 < exact.period * 2 => heard,
            (Some(exact), _) if exact.period == 1 && self.time(exact.start) < SHORTEST_TUNE => {
                // A bare tone that the tune has walked away from has no length to find. Any other
                // drone is a sound effect that goes on until the game stops it.
                if self.journal.is_bare_tone {
                    return Some(Structure::Unknown);
                }
                Repetition { period: SHORTEST_PERIOD.min(self.journal.len() - 1), ..exact }
            }
            (Some(exact), _) => Repetition { start: self.start_of(exact), ..exact },
            (None, heard) => heard?,
        };
        let is_heard = self.strictness == Strictness::AsHeard;
        let pattern = is_heard.then(|| period::find_pattern(self.journal.digests(), repeat));
        let repeat = Repetition { period: pattern.flatten().unwrap_or(repeat.period), ..repeat };
        let [intro, length] =
            [self.time(repeat.start), self.length(repeat)].map(Duration::from_secs_f64);
        Some(Structure::Loops(Loop { intro, length }))
    }

    /// Returns the entry at which the intro ends, for a loop whose writes repeat exactly.
    fn start_of(&self, exact: Repetition) -> usize {
        let start = likeness::start_after_held_notes(self.journal, exact);
        let is_much_sooner = |&heard: &usize| {
            self.strictness == Strictness::AsHeard
                && self.time(start) - self.time(heard) > NOTICEABLE_INTRO
        };
        likeness::start_of_melody(self.journal, exact).filter(is_much_sooner).unwrap_or(start)
    }

    fn has_passes(&self, repeat: Repetition, passes: usize) -> bool {
        self.journal.len() - repeat.start >= passes * repeat.period
    }

    /// The length of the last pass, in seconds.
    fn length(&self, repeat: Repetition) -> f64 {
        let last = self.journal.len() - 1;
        self.time(last) - self.time(last.saturating_sub(repeat.period))
    }

    /// The seconds from the start of `repeat` to the last entry. That entry may be long past, if PLAY
    /// has stopped returning.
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
