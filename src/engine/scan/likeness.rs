//! Compares passes by their notes, for tunes whose writes never quite repeat.
//!
//! With a tempo that is a fraction of a frame, notes land a frame early or late from pass to pass.
//! A vibrato that follows a free-running counter moves their pitch a little.

use super::journal::{Journal, Note};
use super::period::Repetition;

/// Passes differ if, within `WINDOW` entries, one channel disagrees more than `TOLERATED` times.
const WINDOW: usize = 64;
const TOLERATED: u8 = 4;
/// Shorter repeats of the notes alone are more likely held notes than loops.
const SHORTEST_PERIOD: usize = 120;
/// The most passes that one exact repeat is taken to hold.
const MOST_PASSES: usize = 32;
/// Bounds the comparisons that one search makes.
const MOST_COMPARISONS: usize = 20_000_000;

/// Moves the start of an exact repeat past notes that are still held from the intro.
pub(super) fn settle(journal: &Journal, Repetition { start, period }: Repetition) -> usize {
    let agrees = |&entry: &usize| journal.notes(entry) == journal.notes(entry + period);
    (start..(start + period).min(journal.len() - period)).find(agrees).unwrap_or(start)
}

/// Splits an exact repeat into passes that are not a whole number of entries long, if it has them.
/// Returns where they start, and how many there are.
pub(super) fn divide(journal: &Journal, exact: Repetition) -> Option<(usize, usize)> {
    let passes = (2..=MOST_PASSES.min(exact.period / SHORTEST_PERIOD)).rev();
    passes.filter(|&passes| !exact.period.is_multiple_of(passes)).find_map(|passes| {
        let start = start_of_repeat(journal, (exact.period + passes / 2) / passes);
        (start <= exact.start + WINDOW).then_some((start.max(exact.start), passes))
    })
}

/// The shortest period with which the notes repeat over most of the journal.
pub(super) fn find(journal: &Journal) -> Option<Repetition> {
    let length = journal.len();
    let mut comparisons = 0;
    for period in SHORTEST_PERIOD..length / 2 {
        let start = start_of_repeat(journal, period);
        comparisons += (length - period - start + 1) * journal.notes(0).len();
        if start <= length / 3 && length - start >= 2 * period {
            // Notes that fit the very first period tried would fit any.
            return (period > SHORTEST_PERIOD)
                .then(|| refine(journal, Repetition { start, period }));
        }
        if comparisons > MOST_COMPARISONS {
            break;
        }
    }
    None
}

/// Neighbouring periods pass too; the true one has the most entries that are the same.
fn refine(journal: &Journal, Repetition { start, period }: Repetition) -> Repetition {
    let end = journal.len() - period - 3;
    let same = |&period: &usize| {
        (start..end).filter(|&entry| journal.notes(entry) == journal.notes(entry + period)).count()
    };
    Repetition { start, period: (period..=period + 3).max_by_key(same).unwrap_or(period) }
}

/// How far back from the end each entry's notes come again about `period` entries later.
fn start_of_repeat(journal: &Journal, period: usize) -> usize {
    let end = journal.len().saturating_sub(period + 1);
    let mut disagreements = [(0_u8, 0_usize); 64];
    for entry in (0..end).rev() {
        let later = [period - 1, period, period + 1].map(|offset| journal.notes(entry + offset));
        for (channel, &note) in journal.notes(entry).iter().enumerate() {
            if later.iter().any(|notes| is_close(note, notes[channel])) {
                continue;
            }
            let (count, first) = &mut disagreements[channel];
            if *count == 0 || *first - entry > WINDOW {
                (*count, *first) = (0, entry);
            }
            *count += 1;
            if *count > TOLERATED {
                return *first + 1;
            }
        }
    }
    0
}

/// Less than a semitone apart.
fn is_close(a: Note, b: Note) -> bool {
    a.abs_diff(b) <= 1
}
