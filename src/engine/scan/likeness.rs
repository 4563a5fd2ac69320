//! Compares passes as a listener does: by their notes, and a channel at a time.
//!
//! A tune's writes may take very long to repeat, or never do so. With a tempo that is a fraction of
//! a frame, notes land a frame early or late from pass to pass. A vibrato that follows a counter of
//! its own moves their pitch a little. And if one channel's loop is a beat or a tick shorter than
//! the others', they meet again only after many passes, though each is heard to start over.

use std::ops::Range;

use super::journal::{Journal, Note, UNPITCHED};
use super::period::Repetition;

/// A tempo's fraction makes gaps and the steps of slides come and go, for up to two entries. So
/// passes disagree only where they do so for this many running.
const SHORTEST_DISAGREEMENT: usize = 3;
/// Passes differ if, within `WINDOW` entries, a channel disagrees more than `TOLERATED` times.
const WINDOW: usize = 64;
const TOLERATED: usize = 2;
/// So a period that is out by up to this many entries may pass as well as the true one.
const SLACK: usize = SHORTEST_DISAGREEMENT + 1;
/// Shorter repeats of the notes alone are more likely held notes than loops.
const SHORTEST_PERIOD: usize = 120;
/// Primes, so that notes which fit them all are not likely to have a rhythm that does.
const UNLIKELY_PERIODS: [usize; 3] = [127, 149, 173];
/// Bounds the comparisons that one search makes in each channel.
const MOST_COMPARISONS: usize = 4_000_000;

/// Moves the start of an exact repeat past notes that are still held from the intro.
pub(super) fn settle(journal: &Journal, Repetition { start, period }: Repetition) -> usize {
    let agrees =
        |&entry: &usize| journal.notes().iter().all(|notes| notes[entry] == notes[entry + period]);
    (start..(start + period).min(journal.len() - period)).find(agrees).unwrap_or(start)
}

/// Where the melody of an exact repeat starts to come round. That can be long before the writes
/// do, if the first pass has one that is left over from the intro.
pub(super) fn start_of_melody(journal: &Journal, exact: Repetition) -> Option<usize> {
    let channels = journal.notes().iter();
    let has_melody = |notes: &Vec<Note>| {
        let mut pitches = notes[exact.start..].iter().filter(|&&note| note > UNPITCHED);
        pitches.next().is_some_and(|&first| pitches.any(|&note| !is_close(note, first)))
    };
    let start = channels.clone().map(|notes| start_of_repeat(notes, exact.period)).max()?;
    (exact.period >= SHORTEST_PERIOD && channels.clone().any(has_melody)).then_some(start)
}

/// How the notes repeat.
#[derive(Debug, Clone, Copy)]
pub(super) struct Likeness {
    /// The longest of the channels' loops, from where they have all begun.
    pub repeat: Repetition,
    /// Whether every channel has a loop, and not just most of those that play.
    pub is_unanimous: bool,
}

/// Looks for a loop in each channel, of at most `longest` entries, that lasts from the entry `from`
/// to the end of the journal.
pub(super) fn find(journal: &Journal, from: usize, longest: usize) -> Option<Likeness> {
    let (mut periods, mut looping) = (Vec::new(), Vec::new());
    let (mut playing, mut lost) = (0, 0);
    for notes in journal.notes() {
        let recent = &notes[from..];
        // A channel that rests, holds a note or only ticks fits any period, and so tells nothing.
        // Of the others, most share one.
        let differs = |&period: &usize| difference(recent, period, 0..recent.len()).is_some();
        if UNLIKELY_PERIODS.iter().any(differs) {
            playing += 1;
            if periods.iter().all(differs) {
                let Some(period) = shortest_period(recent, longest) else {
                    lost += 1;
                    continue;
                };
                periods.push(period);
            }
        }
        looping.push(notes);
    }
    if playing == 0 {
        return held_sound(journal);
    }
    let start = |notes| periods.iter().map(|&period| start_of_repeat(notes, period)).min();
    let start = looping.iter().map(|notes| start(notes)).max()??.min(from);
    let repeat = Repetition { start, period: *periods.iter().max()? };
    (lost * 2 < playing).then_some(Likeness { repeat, is_unanimous: lost == 0 })
}

/// Whether the notes since the entry `from` fit another period as well as `period`, up to `longest`.
pub(super) fn fits_longer_period(
    journal: &Journal,
    from: usize,
    period: usize,
    longest: usize,
) -> bool {
    (period + 2 * SLACK + 1..=longest).any(|other| {
        journal.notes().iter().all(|notes| difference(notes, other, from..notes.len()).is_none())
    })
}

/// A jingle may end on a chord or a rattle that goes on for ever, under vibratos or envelopes that
/// never fall into step. That counts as a short loop.
fn held_sound(journal: &Journal) -> Option<Likeness> {
    let (channels, period) = (journal.notes(), SHORTEST_PERIOD);
    let start = channels.iter().map(|notes| start_of_repeat(notes, period)).max()?;
    let sounds = |notes: &Vec<Note>| notes.iter().rev().take(WINDOW).any(|&note| note != 0);
    let repeat = Repetition { start, period };
    (channels.iter().any(sounds) && start > period)
        .then_some(Likeness { repeat, is_unanimous: true })
}

fn shortest_period(notes: &[Note], longest: usize) -> Option<usize> {
    let (mut last_difference, mut comparisons) = (0_usize, 0);
    for period in SHORTEST_PERIOD..=longest {
        // Where one period failed, the next most likely fails too. That skips long rests.
        let likely = last_difference.saturating_sub(SLACK)..last_difference + WINDOW;
        if difference(notes, period, likely).is_some() {
            continue;
        }
        let Some(entry) = difference(notes, period, 0..notes.len()) else {
            // The true period is the one with the most entries that are the same.
            let end = notes.len().saturating_sub(period + 2 * SLACK);
            let same = |&period: &usize| {
                notes[..end].iter().zip(&notes[period..]).filter(|(a, b)| a == b).count()
            };
            return (period..=(period + 2 * SLACK).min(notes.len())).rev().max_by_key(same);
        };
        (last_difference, comparisons) = (entry, comparisons + entry);
        if comparisons > MOST_COMPARISONS {
            break;
        }
    }
    None
}

/// How far back from the end the notes come again about `period` entries later.
fn start_of_repeat(notes: &[Note], period: usize) -> usize {
    let entries = (0..notes.len().saturating_sub(period + SLACK)).rev();
    first_cluster(entries.filter(|&entry| disagrees(notes, period, entry)))
        .map_or(0, |entry| entry + SHORTEST_DISAGREEMENT)
}

/// The first of `entries` from which the notes do not come again about `period` entries later.
fn difference(notes: &[Note], period: usize, entries: Range<usize>) -> Option<usize> {
    let entries = entries.start..entries.end.min(notes.len().saturating_sub(period + SLACK));
    first_cluster(entries.filter(|&entry| disagrees(notes, period, entry)))
}

/// The first disagreement that more than are tolerated follow closely.
fn first_cluster(disagreements: impl Iterator<Item = usize>) -> Option<usize> {
    let (mut first, mut count) = (0, 0);
    for entry in disagreements {
        if count == 0 || entry.abs_diff(first) > WINDOW {
            (first, count) = (entry, 0);
        }
        count += 1;
        if count > TOLERATED {
            return Some(first);
        }
    }
    None
}

#[inline]
fn disagrees(notes: &[Note], period: usize, entry: usize) -> bool {
    (entry..entry + SHORTEST_DISAGREEMENT).all(|entry| {
        !notes[entry + period - 1..][..3].iter().any(|&later| is_close(notes[entry], later))
    })
}

/// Less than a semitone apart.
#[inline]
fn is_close(a: Note, b: Note) -> bool {
    a.abs_diff(b) <= 1
}
