//! Items that go through three stages in order, on one thread or on two.
//!
//! A stage takes one item at a time, but different stages can run at once. Their costs differ from
//! one job to the next, so no fixed division would keep two threads busy. Instead the caller prefers
//! the first stage and its helper the last, and the middle one falls to whichever would otherwise
//! wait. That balances the load, and the state of each outer stage stays in one core's cache.
//!
//! The helper is a thread of the pool that has nothing else to do, so it may come late or never.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{io, thread};

/// Works on one item. A break or an error ends the pipeline, and drops the items that are under way.
pub(crate) type Stage<'a, T> = &'a mut (dyn FnMut(&mut T) -> io::Result<ControlFlow<()>> + Send);

/// Waking a core can take longer than a stage, above all on a virtual machine. So a thread with
/// nothing to do polls at first, for some tenths of a millisecond, and gives way to any that has work.
const POLLS_BEFORE_SLEEPING: usize = 400;

pub(crate) struct Pipeline<'a, T> {
    state: Mutex<State<'a, T>>,
    changed: Condvar,
}

struct State<'a, T> {
    /// A thread takes a stage away while it runs it.
    stages: [Option<Stage<'a, T>>; 3],
    /// The items that wait for each stage. After the last, an item is used again.
    queues: [VecDeque<T>; 3],
    is_helped: bool,
    has_ended: bool,
}

impl<'a, T: Send> Pipeline<'a, T> {
    pub fn new(items: impl IntoIterator<Item = T>, stages: [Stage<'a, T>; 3]) -> Self {
        let queues = [items.into_iter().collect(), VecDeque::new(), VecDeque::new()];
        let state = State { stages: stages.map(Some), queues, is_helped: false, has_ended: false };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Runs to the end on this thread.
    pub fn run_alone(self) -> io::Result<()> {
        self.work(true)
    }

    /// Runs to the end, with a helper if one turns up. No stage may wait for the pool: a thread that
    /// does so takes up other tasks, and as a helper it would wait for the stage that it is in itself.
    pub fn run_with_help(self) -> io::Result<()> {
        let helping = Mutex::new(());
        let (own, helper) = rayon_core::join(
            || {
                let result = self.work(true);
                // Left to wait in `join`, this thread might take up a long task, and return only after it.
                drop(helping.lock());
                result
            },
            || {
                let _held = helping.lock();
                self.work(false)
            },
        );
        own.and(helper)
    }

    fn work(&self, is_caller: bool) -> io::Result<()> {
        let _end = EndOnDrop(self);
        self.lock().is_helped |= !is_caller;
        while let Some((index, stage, mut item)) = self.next_task(is_caller) {
            if stage(&mut item)?.is_break() {
                break;
            }
            let mut state = self.lock();
            state.stages[index] = Some(stage);
            match state.queues.get_mut(index + 1) {
                Some(queue) => queue.push_back(item),
                // At the front, so that a thread on its own uses the memory of only one item.
                None => state.queues[0].push_front(item),
            }
            drop(state);
            self.changed.notify_one();
        }
        Ok(())
    }

    /// Waits for a free stage that has an item, and takes both. Gives nothing after the end.
    fn next_task(&self, is_caller: bool) -> Option<(usize, Stage<'a, T>, T)> {
        let (mut state, mut polls) = (self.lock(), 0);
        while !state.has_ended {
            for index in if is_caller && state.is_helped { [0, 1, 2] } else { [2, 1, 0] } {
                if state.stages[index].is_some()
                    && let Some(item) = state.queues[index].pop_front()
                {
                    return state.stages[index].take().map(|stage| (index, stage, item));
                }
            }
            polls += 1;
            state = if polls < POLLS_BEFORE_SLEEPING {
                drop(state);
                thread::yield_now();
                self.lock()
            } else {
                self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
            };
        }
        None
    }

    fn lock(&self) -> MutexGuard<'_, State<'a, T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// However one thread leaves, even by a panic, the other must not go on waiting for it.
struct EndOnDrop<'p, 'a, T: Send>(&'p Pipeline<'a, T>);

impl<T: Send> Drop for EndOnDrop<'_, '_, T> {
    fn drop(&mut self) {
        self.0.lock().has_ended = true;
        self.0.changed.notify_one();
    }
}

#[cfg(test)]
mod tests;
