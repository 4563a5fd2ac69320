//! Finds the period of the end of a sequence.

/// About two seconds of entries. Whatever repeats sooner is more likely a held note than a loop.
pub(super) const SHORTEST_PERIOD: usize = 120;
/// A pattern is looked for in a loop of at least four times this length, about 16 seconds.
const LONGEST_PATTERN: usize = 2 * SHORTEST_PERIOD;
/// Of the changes in a pass, one in this many may break its pattern.
const CHANGES_FOR_EACH_BREAK: usize = 25;

/// From `start` on, each item comes again `period` items later.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Repetition {
    pub start: usize,
    pub period: usize,
}

/// Returns the repetition that starts earliest, of those that make at least `passes` whole passes
/// and last to the end of `items`.
pub(super) fn find(items: &[u32], passes: usize) -> Option<Repetition> {
    repeats(items, items.len() / passes)
        .filter(|repeat| items.len() - repeat.start >= passes * repeat.period)
        .min_by_key(|repeat| repeat.start)
}

/// Returns the repetition with the shortest period that holds from the item `from` to the end, if
/// that period is at most `longest`. The repetition may start before `from`.
pub(super) fn find_from(items: &[u32], from: usize, longest: usize) -> Option<Repetition> {
    let period = repeats(&items[from..], longest).find(|repeat| repeat.start == 0)?.period;
    let differs = |&index: &usize| items[index] != items[index + period];
    Some(Repetition { start: (0..from).rfind(differs).map_or(0, |index| index + 1), period })
}

/// Returns a short period with which nearly all of a long pass repeats, to within one item.
///
/// A beep or a drum pattern may go on for ever by itself. A counter that wraps or a fraction of the
/// tempo then makes its exact period a minute or two, though nothing new is heard in that time.
pub(super) fn find_pattern(items: &[u32], pass: Repetition) -> Option<usize> {
    let end = (pass.start + pass.period).min(items.len().checked_sub(LONGEST_PATTERN + 1)?);
    let changes: Vec<usize> =
        (pass.start + 1..end).filter(|&at| items[at] != items[at - 1]).collect();
    let most_breaks = changes.len() / CHANGES_FOR_EACH_BREAK;
    let fits = |&period: &usize| {
        let breaks = |&&at: &&usize| !items[at + period - 1..][..3].contains(&items[at]);
        changes.iter().filter(breaks).nth(most_breaks).is_none()
    };
    let is_long = pass.period >= 4 * LONGEST_PATTERN && most_breaks > 0;
    (SHORTEST_PERIOD..=LONGEST_PATTERN).filter(|_| is_long).find(fits)
}

/// Returns, for each period from 1 to `longest`, the repetition that lasts to the end of `items`.
fn repeats(items: &[u32], longest: usize) -> impl Iterator<Item = Repetition> {
    let length = items.len();
    let from_end = move |offset: usize| items[length - 1 - offset];
    // This is the Z algorithm, run from the end. `overlaps[period]` counts the items that match when
    // the sequence is shifted by `period`. The window is the match that has reached furthest, and
    // inside the window an earlier count can be reused.
    let mut overlaps = vec![0_u32; longest.min(length) + 1];
    let (mut window_start, mut window_end) = (0, 0);
    (1..overlaps.len()).map(move |period| {
        let mut matched = 0;
        if period < window_end {
            matched = (overlaps[period - window_start] as usize).min(window_end - period);
        }
        while period + matched < length && from_end(matched) == from_end(period + matched) {
            matched += 1;
        }
        overlaps[period] = matched as u32;
        let span = period + matched;
        if span > window_end {
            (window_start, window_end) = (period, span);
        }
        Repetition { start: length - span, period }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repeat_in(text: &str, passes: usize) -> Option<(usize, usize)> {
        let items: Vec<_> = text.bytes().map(u32::from).collect();
        find(&items, passes).map(|repeat| (repeat.start, repeat.period))
    }

    #[test]
    fn the_whole_loop_beats_a_phrase_that_repeats_at_its_end() {
        assert_eq!(repeat_in("xyABccccABccccABcccc", 2), Some((2, 6)));
    }

    #[test]
    fn a_loop_must_come_round_often_enough() {
        assert_eq!(repeat_in("xABCABCA", 2), Some((1, 3)));
        assert_eq!(repeat_in("xABCABCA", 3), None);
        assert_eq!(repeat_in("", 2), None);
    }
}
