//! Finds the exact period of the end of a sequence.

/// From `start` on, each item comes again `period` items later.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Repetition {
    pub start: usize,
    pub period: usize,
}

/// The repeat that reaches back furthest among those that come round `passes` times.
pub(super) fn find(items: &[u32], passes: usize) -> Option<Repetition> {
    let length = items.len();
    let from_end = |offset: usize| items[length - 1 - offset];
    // The Z algorithm, backwards: how far the sequence matches itself when shifted by each period.
    let mut overlaps = vec![0_u32; length / passes + 1];
    let (mut window_start, mut window_end) = (0, 0);
    let mut best: Option<Repetition> = None;
    for period in 1..overlaps.len() {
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
        if span >= passes * period && best.is_none_or(|best| length - span < best.start) {
            best = Some(Repetition { start: length - span, period });
        }
    }
    best
}

/// The repeat of a sequence that is known to go on with its last `known` items for ever.
pub(super) fn reduce(items: &[u32], known: usize) -> Repetition {
    let cycle = &items[items.len() - known..];
    let fits = |&period: &usize| {
        known.is_multiple_of(period) && cycle[period..] == cycle[..known - period]
    };
    let period = (1..known).find(fits).unwrap_or(known);
    let differs = |&index: &usize| items[index] != items[index + period];
    Repetition {
        start: (0..items.len() - period).rfind(differs).map_or(0, |index| index + 1),
        period,
    }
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
