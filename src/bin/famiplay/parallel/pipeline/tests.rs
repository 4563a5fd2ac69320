use std::collections::HashSet;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use super::*;

fn on_threads<R: Send>(count: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon_core::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

/// Numbers the items from 1. `each` is told of every stage and number, and may end the pipeline.
fn run_numbered(
    threads: usize,
    each: impl Fn(usize, u32) -> io::Result<ControlFlow<()>> + Sync,
) -> io::Result<()> {
    let mut count = 0;
    let mut first = |item: &mut u32| {
        count += 1;
        *item = count;
        each(0, count)
    };
    let (mut second, mut third) = (|it: &mut u32| each(1, *it), |it: &mut u32| each(2, *it));
    let pipeline = Pipeline::new([0; 4], [&mut first, &mut second, &mut third]);
    on_threads(threads, || pipeline.run_with_help())
}

/// As [`run_numbered`], but sure to have a helper: the first item stays in the last stage until the
/// second is in the first.
fn run_overlapped(
    each: impl Fn(usize, u32) -> io::Result<ControlFlow<()>> + Sync,
) -> io::Result<()> {
    let (sender, receiver) = mpsc::channel();
    let receiver = Mutex::new(receiver);
    run_numbered(2, |stage, number| {
        match (stage, number) {
            (0, 2) => sender.send(()).unwrap(),
            (2, 1) => receiver.lock().unwrap().recv_timeout(Duration::from_mins(1)).unwrap(),
            _ => {}
        }
        each(stage, number)
    })
}

#[test]
fn every_stage_takes_the_items_in_order_whichever_is_slowest() {
    for (threads, slowest) in [(1, 0), (2, 0), (2, 1), (2, 2), (4, 1)] {
        let seen = Mutex::new([const { Vec::new() }; 3]);
        let result = run_numbered(threads, |stage, number| {
            seen.lock().unwrap()[stage].push(number);
            // Long enough for the other thread to go to sleep.
            if stage == slowest && number % 100 == 0 {
                thread::sleep(Duration::from_millis(20));
            }
            Ok(if (stage, number) == (2, 500) { Break(()) } else { Continue(()) })
        });
        result.unwrap();
        for numbers in seen.into_inner().unwrap() {
            assert_eq!(numbers[..500], (1..=500).collect::<Vec<_>>());
            assert!(numbers.len() < 500 + 4, "no more are under way than there are items");
        }
    }
}

#[test]
fn a_thread_on_its_own_uses_one_item() {
    let (mut used, mut count) = (HashSet::new(), 0);
    let (mut first, mut second) = (|_: &mut u32| Ok(Continue(())), |_: &mut u32| Ok(Continue(())));
    let mut third = |item: &mut u32| {
        used.insert(*item);
        count += 1;
        Ok(if count == 10 { Break(()) } else { Continue(()) })
    };
    Pipeline::new(0..4, [&mut first, &mut second, &mut third]).run_alone().unwrap();
    assert_eq!(used.len(), 1);
}

#[test]
fn an_error_in_any_stage_stops_both_threads() {
    for failing in 0..3 {
        let result = run_overlapped(|stage, number| {
            if (stage, number) == (failing, 50) {
                thread::sleep(Duration::from_millis(20));
                return Err(io::Error::other("disk full"));
            }
            Ok(Continue(()))
        });
        assert_eq!(result.unwrap_err().to_string(), "disk full");
    }
}

#[test]
fn a_panic_in_any_stage_stops_both_threads() {
    for failing in 0..3 {
        let run = || {
            run_overlapped(|stage, number| {
                assert!((stage, number) != (failing, 50), "on purpose");
                Ok(Continue(()))
            })
        };
        let panic = catch_unwind(AssertUnwindSafe(run)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"on purpose"));
    }
}
