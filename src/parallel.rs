//! Work spread over the cores.
//!
//! Rayon's parallel iterators would do the same, but each use of one is much code to compile.

use std::sync::{Mutex, MutexGuard};
use std::{io, thread};

/// Calls `each` on every item, on the threads of the caller's pool or else of the global one. The
/// results are in the order of the items.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    each: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
    let each = &each;
    let mut tasks: Vec<Task> = Vec::new();
    for (item, result) in &mut slots {
        tasks.push(Box::new(move || *result = item.take().map(each)));
    }
    run(tasks);
    slots.into_iter().filter_map(|(_, result)| result).collect()
}

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

fn run(tasks: Vec<Task>) {
    match <[Task; 1]>::try_from(tasks) {
        Ok([only]) => only(),
        Err(tasks) => rayon_core::scope(|scope| {
            for task in tasks {
                scope.spawn(|_| task());
            }
        }),
    }
}

/// Runs `work`, and runs it on a second thread of the pool too if one falls idle meanwhile. If none
/// does, the second run comes after the first, and should find nothing left to do.
pub(crate) fn with_help(work: &(dyn Fn() -> io::Result<()> + Sync)) -> io::Result<()> {
    let helping = Mutex::new(());
    let (own, helper) = rayon_core::join(
        || {
            let result = work();
            // Left to wait in `join`, this thread might take up a long task, and return only after it.
            drop(helping.lock());
            result
        },
        || {
            let _held = helping.lock();
            work()
        },
    );
    own.and(helper)
}

/// A step of some work that one thread does at a time, and mostly for under a millisecond.
pub(crate) struct Stage<T>(Mutex<T>);

impl<T> Stage<T> {
    /// About as long as such a step takes.
    const POLLS_BEFORE_SLEEPING: usize = 1000;

    pub fn new(state: T) -> Self {
        Self(Mutex::new(state))
    }

    /// Waits for the stage to be free. Waking a core can take longer than the step, above all on a
    /// virtual machine, so the thread polls at first, and gives way to any other that has work.
    pub fn enter(&self) -> MutexGuard<'_, T> {
        for _ in 0..Self::POLLS_BEFORE_SLEEPING {
            if let Ok(state) = self.0.try_lock() {
                return state;
            }
            thread::yield_now();
        }
        self.0.lock().expect("no thread has panicked in the stage")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_items() {
        for count in [0, 1, 100] {
            let squares: Vec<_> = (0..count).map(|number| number * number).collect();
            assert_eq!(map(0..count, |number| number * number), squares);
        }
    }
}
