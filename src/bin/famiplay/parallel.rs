//! Work spread over the cores.
//!
//! Rayon's parallel iterators would do the same, but each use of one is much code to compile.

mod pipeline;

pub(crate) use pipeline::Pipeline;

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
