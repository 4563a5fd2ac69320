//! Compares passes as a listener does: by their notes, and a channel at a time.
//!
//! A tune's writes may take very long to repeat, or never do so. With a tempo that is a fraction of
//! a frame, notes land a frame early or late from pass to pass. A vibrato that follows a counter of
//! its own moves their pitch a little. And if one channel's loop is a beat or a tick shorter than
//! the others', they meet again only after many passes, though each is heard to start over.

use std::ops::Range;

use super::journal::{CoarsePitch, Journal, UNPITCHED};
use super::period::{Repetition, SHORTEST_PERIOD};

/// A tempo's fraction makes gaps and the steps of slides come and go, for up to two entries. So two
/// passes *disagree* only where a channel's notes are different for this many entries in a row.
const SHORTEST_DISAGREEMENT: usize = 3;
/// Two passes still match if no [`DISAGREEMENT_WINDOW`] holds more disagreements than this.
const TOLERATED_DISAGREEMENTS: usize = 2;
/// The number of entries over which disagreements are counted, about a second.
const DISAGREEMENT_WINDOW: usize = 64;
/// With those tolerances, a period that is wrong by up to this many entries may match too.
const PERIOD_SLACK: usize = SHORTEST_DISAGREEMENT + 1;
/// A channel that matches itself at all of these periods is steady. They are primes, so that no
/// rhythm is likely to fit them all.
const UNLIKELY_PERIODS: [usize; 3] = [127, 149, 173];
/// A search for one channel's period gives up after this many comparisons.
const MOST_COMPARISONS: usize = 4_000_000;

/// Returns the first entry of an exact repeat at which every channel plays the same note as a pass
/// later. Before that entry, a note of the intro is still held.
pub(super) fn start_after_held_notes(
    journal: &Journal,
    Repetition { start, period }: Repetition,
) -> usize {
    let agrees =
        |&entry: &usize| journal.notes().iter().all(|notes| notes[entry] == notes[entry + period]);
    (start..(start + period).min(journal.len() - period)).find(agrees).unwrap_or(start)
}

/// Returns the entry from which the notes repeat with the period of `exact`, if they form a melody.
/// The notes may repeat long before the writes do, because a single write that the driver makes
/// only on the first pass delays the exact repeat.
pub(super) fn start_of_melody(journal: &Journal, exact: Repetition) -> Option<usize> {
    let channels = journal.notes().iter();
    let has_melody = |notes: &Vec<CoarsePitch>| {
        let mut pitches = notes[exact.start..].iter().filter(|&&note| note > UNPITCHED);
        pitches.next().is_some_and(|&first| pitches.any(|&note| !is_close(note, first)))
    };
    let start = channels.clone().map(|notes| start_of_repeat(notes, exact.period)).max()?;
    (exact.period >= SHORTEST_PERIOD && channels.clone().any(has_melody)).then_some(start)
}

/// How the notes repeat.
#[derive(Debug, Clone, Copy)]
pub(super) struct Likeness {
    /// The longest of the channels' loops. It starts where every channel has begun to repeat.
    pub repeat: Repetition,
    /// Whether every channel that plays has a loop. If not, more than half of them have.
    pub is_unanimous: bool,
}

/// Returns how the notes repeat from the entry `from` to the end of the journal, if most of the
/// channels that play have a loop of at most `longest` entries.
pub(super) fn find(journal: &Journal, from: usize, longest: usize) -> Option<Likeness> {
    let mut periods = Vec::new();
    let mut repeating_channels = Vec::new();
    let mut playing = 0;
    let mut without_loop = 0;
    for notes in journal.notes() {
        let recent = &notes[from..];
        let differs = |&period: &usize| difference(recent, period, 0..recent.len()).is_some();
        // A channel that rests, holds a note or only ticks fits any period, and so tells nothing.
        if UNLIKELY_PERIODS.iter().any(differs) {
            playing += 1;
            // Most channels share a period, so the periods of the earlier channels are tried first.
            if periods.iter().all(differs) {
                let Some(period) = shortest_period(recent, longest) else {
                    without_loop += 1;
                    continue;
                };
                periods.push(period);
            }
        }
        repeating_channels.push(notes);
    }
    if playing == 0 {
        return held_sound(journal);
    }
    let start = |notes| periods.iter().map(|&period| start_of_repeat(notes, period)).min();
    let start = repeating_channels.iter().map(|notes| start(notes)).max()??.min(from);
    let repeat = Repetition { start, period: *periods.iter().max()? };
    (without_loop * 2 < playing).then_some(Likeness { repeat, is_unanimous: without_loop == 0 })
}

/// Whether the notes since the entry `from` also repeat with a period that is clearly longer than
/// `period`, and at most `longest`.
pub(super) fn fits_longer_period(
    journal: &Journal,
    from: usize,
    period: usize,
    longest: usize,
) -> bool {
    (period + 2 * PERIOD_SLACK + 1..=longest).any(|other| {
        journal.notes().iter().all(|notes| difference(notes, other, from..notes.len()).is_none())
    })
}

/// Returns a short loop for a track in which every channel has become steady and some channel still
/// sounds. A jingle may end on a chord or a rattle that goes on for ever, under vibratos or envelopes
/// that keep the writes from repeating.
fn held_sound(journal: &Journal) -> Option<Likeness> {
    let (channels, period) = (journal.notes(), SHORTEST_PERIOD);
    let start = channels.iter().map(|notes| start_of_repeat(notes, period)).max()?;
    let sounds = |notes: &Vec<CoarsePitch>| {
        notes.iter().rev().take(DISAGREEMENT_WINDOW).any(|&note| note != 0)
    };
    let repeat = Repetition { start, period };
    (channels.iter().any(sounds) && start > period)
        .then_some(Likeness { repeat, is_unanimous: true })
}

/// Returns the shortest period, of at most `longest` entries, with which one channel's notes repeat.
fn shortest_period(notes: &[CoarsePitch], longest: usize) -> Option<usize> {
    let mut last_difference = 0_usize;
    let mut comparisons = 0;
    for period in SHORTEST_PERIOD..=longest {
        // A period most likely fails at the place where the last period failed. Trying that place
        // first saves comparing a long rest again for every period.
        let likely =
            last_difference.saturating_sub(PERIOD_SLACK)..last_difference + DISAGREEMENT_WINDOW;
        if difference(notes, period, likely).is_some() {
            continue;
        }
        let Some(entry) = difference(notes, period, 0..notes.len()) else {
            // The first period that matches may be a little short. Of the periods near it, the true
            // period has the most entries that are exactly equal.
            let end = notes.len().saturating_sub(period + 2 * PERIOD_SLACK);
            let same = |&period: &usize| {
                notes[..end].iter().zip(&notes[period..]).filter(|(a, b)| a == b).count()
            };
            return (period..=(period + 2 * PERIOD_SLACK).min(notes.len())).rev().max_by_key(same);
        };
        last_difference = entry;
        comparisons += entry;
        if comparisons > MOST_COMPARISONS {
            break;
        }
    }
    None
}

/// Returns the entry from which, up to the end, the notes come again about `period` entries later.
fn start_of_repeat(notes: &[CoarsePitch], period: usize) -> usize {
    let entries = (0..notes.len().saturating_sub(period + PERIOD_SLACK)).rev();
    first_dense_disagreement(entries.filter(|&entry| disagrees(notes, period, entry)))
        .map_or(0, |entry| entry + SHORTEST_DISAGREEMENT)
}

/// Returns the first of `entries` at which the notes stop coming again about `period` entries later.
fn difference(notes: &[CoarsePitch], period: usize, entries: Range<usize>) -> Option<usize> {
    let entries = entries.start..entries.end.min(notes.len().saturating_sub(period + PERIOD_SLACK));
    first_dense_disagreement(entries.filter(|&entry| disagrees(notes, period, entry)))
}

/// Returns where the passes stop matching. A few scattered disagreements are tolerated; more than
/// [`TOLERATED_DISAGREEMENTS`] within [`DISAGREEMENT_WINDOW`] entries are not.
fn first_dense_disagreement(disagreements: impl Iterator<Item = usize>) -> Option<usize> {
    let (mut first, mut count) = (0, 0);
    for entry in disagreements {
        if count == 0 || entry.abs_diff(first) > DISAGREEMENT_WINDOW {
            (first, count) = (entry, 0);
        }
        count += 1;
        if count > TOLERATED_DISAGREEMENTS {
            return Some(first);
        }
    }
    None
}

/// Whether the passes disagree at `entry`: none of the next [`SHORTEST_DISAGREEMENT`] notes comes
/// again `period` entries later, nor one entry before or after that.
#[inline]
fn disagrees(notes: &[CoarsePitch], period: usize, entry: usize) -> bool {
    (entry..entry + SHORTEST_DISAGREEMENT).all(|entry| {
        !notes[entry + period - 1..][..3].iter().any(|&later| is_close(notes[entry], later))
    })
}

/// Whether two pitches are less than a semitone apart.
#[inline]
fn is_close(a: CoarsePitch, b: CoarsePitch) -> bool {
    a.abs_diff(b) <= 1
}
