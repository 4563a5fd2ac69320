//! The order of play. Items are known by their place in the list, which only grows.

/// What happens at the end of a track or of the queue.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum RepeatMode {
    #[default]
    Off,
    One,
    All,
}

/// The listener's choices about what plays next.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Modes {
    pub shuffle: bool,
    pub repeat: RepeatMode,
    /// A track that does not end by itself never fades.
    pub endless: bool,
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    order: Vec<usize>,
    /// How many of `order` have been started; the last of them is the current item.
    started: usize,
    modes: Modes,
    /// Whether every item has been added.
    pub complete: bool,
}

impl Queue {
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn modes(&self) -> Modes {
        self.modes
    }

    pub fn current(&self) -> Option<usize> {
        self.order[..self.started].last().copied()
    }

    /// The current item and those after it, up to `count` in all.
    pub fn ahead(&self, count: usize) -> &[usize] {
        let rest = &self.order[self.started.saturating_sub(1)..];
        &rest[..count.min(rest.len())]
    }

    /// Adds the next item of the list. When shuffling, it may fall anywhere among the unplayed.
    pub fn add(&mut self) {
        let item = self.len();
        self.order.push(item);
        if self.modes.shuffle {
            self.order.swap(item, fastrand::usize(self.started..=item));
        }
    }

    pub fn set_modes(&mut self, modes: Modes) {
        let reorder = modes.shuffle != self.modes.shuffle;
        self.modes = modes;
        if reorder {
            let current = self.current();
            self.restart();
            if let Some(current) = current {
                self.jump(current);
            }
        }
    }

    /// Moves on from a track that has played to its end.
    pub fn advance(&mut self) -> Option<usize> {
        let again = self.current().filter(|_| self.modes.repeat == RepeatMode::One);
        again.or_else(|| self.skip())
    }

    /// Moves to the next item, if there is one yet.
    pub fn skip(&mut self) -> Option<usize> {
        if self.started == self.len() {
            let last = self.current()?;
            if !self.complete || self.modes.repeat != RepeatMode::All {
                return None;
            }
            self.restart();
            if self.order[0] == last {
                self.order.rotate_left(1);
            }
        }
        self.started += 1;
        self.current()
    }

    /// Moves to the previous item. The first is its own, unless the queue repeats.
    pub fn back(&mut self) -> Option<usize> {
        if self.started > 1 {
            self.started -= 1;
        } else if self.modes.repeat == RepeatMode::All {
            self.started = self.len();
        }
        self.current()
    }

    /// Makes `item` current. When shuffling, what was unplayed is still to come.
    pub fn jump(&mut self, item: usize) -> Option<usize> {
        let place = self.order.iter().position(|&other| other == item)?;
        if !self.modes.shuffle {
            self.started = place + 1;
        } else if place < self.started {
            self.order[place..self.started].rotate_left(1);
        } else {
            self.order.swap(place, self.started);
            self.started += 1;
        }
        Some(item)
    }

    /// Makes the first of `items` current. When shuffling, the others come next; they must be sorted.
    pub fn jump_into(&mut self, items: &[usize]) -> Option<usize> {
        if self.modes.shuffle {
            let is_other = |item: &usize| items.binary_search(item).is_err();
            self.started = self.order[..self.started].iter().filter(|item| is_other(item)).count();
            self.order.retain(is_other);
            self.order.splice(self.started..self.started, items.iter().copied());
        }
        self.jump(*items.first()?)
    }

    /// Undoes the moves since `item` was current, whose tracks were never heard.
    pub fn return_to(&mut self, item: usize) {
        let Some(mut place) = self.order.iter().position(|&other| other == item) else { return };
        if place >= self.started && self.modes.shuffle {
            // The queue has been shuffled anew since, so the item was the last of its round.
            self.order[place..].rotate_left(1);
            place = self.len() - 1;
        }
        self.started = place + 1;
    }

    fn restart(&mut self) {
        self.started = 0;
        if self.modes.shuffle {
            fastrand::shuffle(&mut self.order);
        } else {
            self.order.sort_unstable();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::iter::from_fn;

    use super::*;

    fn queue(len: usize, shuffle: bool, repeat: RepeatMode) -> Queue {
        fastrand::seed(7);
        let mut queue = Queue::default();
        queue.set_modes(Modes { shuffle, repeat, endless: false });
        (0..len).for_each(|_| queue.add());
        queue.complete = true;
        queue
    }

    fn play(queue: &mut Queue, most: usize) -> Vec<usize> {
        from_fn(|| queue.advance()).take(most).collect()
    }

    fn is_each_once(items: &[usize], len: usize) -> bool {
        items.len() == len && (0..len).all(|item| items.contains(&item))
    }

    #[test]
    fn repeat_decides_what_follows_the_end() {
        assert_eq!(play(&mut queue(3, false, RepeatMode::Off), 5), [0, 1, 2]);
        assert_eq!(play(&mut queue(3, false, RepeatMode::All), 5), [0, 1, 2, 0, 1]);
        assert_eq!(play(&mut queue(3, false, RepeatMode::One), 3), [0, 0, 0]);
        assert_eq!(play(&mut queue(0, true, RepeatMode::All), 3), [0; 0]);
    }

    #[test]
    fn skipping_leaves_a_repeated_track() {
        let mut queue = queue(3, false, RepeatMode::One);
        queue.advance();
        assert_eq!(queue.skip(), Some(1));
        assert_eq!(queue.advance(), Some(1));
    }

    #[test]
    fn a_queue_that_is_still_loading_does_not_wrap() {
        let mut queue = queue(1, false, RepeatMode::All);
        queue.complete = false;
        assert_eq!(play(&mut queue, 3), [0]);
        queue.add();
        assert_eq!(queue.advance(), Some(1));
    }

    #[test]
    fn each_shuffled_round_has_every_item_once_and_none_twice_running() {
        let played = play(&mut queue(4, true, RepeatMode::All), 400);
        assert!(played.chunks(4).all(|round| is_each_once(round, 4)));
        assert!(played.windows(2).all(|pair| pair[0] != pair[1]));
        assert!(played.chunks(4).any(|round| round != &played[..4]));
    }

    #[test]
    fn late_arrivals_are_shuffled_among_the_unplayed() {
        let mut queue = queue(20, true, RepeatMode::Off);
        let mut played = play(&mut queue, 5);
        (0..20).for_each(|_| queue.add());
        played.extend(play(&mut queue, 99));
        assert!(is_each_once(&played, 40));
        assert!(played[5..20].iter().any(|&item| item >= 20));
    }

    #[test]
    fn a_jump_while_shuffling_loses_no_item() {
        let mut queue = queue(10, true, RepeatMode::Off);
        let mut played = play(&mut queue, 3);
        let unplayed = queue.ahead(5)[4];
        played.extend(queue.jump(unplayed));
        queue.jump(played[0]);
        played.extend(play(&mut queue, 99));
        assert!(is_each_once(&played, 10));
    }

    #[test]
    fn a_track_that_was_only_looked_ahead_to_is_still_to_come() {
        let mut queue = queue(10, true, RepeatMode::Off);
        let played = play(&mut queue, 4);
        queue.return_to(played[2]);
        assert_eq!(queue.skip(), Some(played[3]));
    }

    #[test]
    fn an_album_that_is_picked_while_shuffling_plays_in_order_and_loses_no_item() {
        let mut queue = queue(10, true, RepeatMode::Off);
        let mut played = play(&mut queue, 3);
        played.retain(|item| !(4..7).contains(item));
        assert_eq!((queue.jump_into(&[4, 5, 6]), play(&mut queue, 2)), (Some(4), vec![5, 6]));
        played.extend([4, 5, 6].into_iter().chain(play(&mut queue, 99)));
        assert!(is_each_once(&played, 10));
    }

    #[test]
    fn back_retraces_a_shuffle() {
        let mut queue = queue(10, true, RepeatMode::Off);
        let played = play(&mut queue, 2);
        assert_eq!([queue.back(), queue.back()], [Some(played[0]); 2]);
    }

    #[test]
    fn leaving_shuffle_carries_on_from_the_current_item() {
        let mut queue = queue(10, true, RepeatMode::Off);
        queue.jump(6);
        queue.set_modes(Modes::default());
        assert_eq!(play(&mut queue, 99), [7, 8, 9]);
    }
}
