//! Runs jobs in parallel. They share nothing, so the bytes do not depend on the threads.

use std::io;
use std::num::NonZero;

use rayon::prelude::*;

use super::{Job, Outcome, Outputs, Settings};

/// macOS lets a program open 256 files by default, and stems are all open at once.
const MAX_OPEN_FILES: usize = 240;

/// Follows a batch, from any of its threads.
pub(crate) trait Observer: Sync {
    /// Kept for a job while it runs.
    type Ticket;

    fn started(&self, job: &Job) -> Self::Ticket;

    fn advanced(&self, ticket: &Self::Ticket, frames_done: u64, frames: u64);

    fn finished(&self, ticket: Self::Ticket, result: io::Result<Outcome>);
}

/// Starts the jobs in their order. One that fails does not stop the others.
pub(crate) fn run_batch(
    jobs: &[Job],
    settings: &Settings,
    outputs: &Outputs,
    threads: Option<NonZero<usize>>,
    observer: &impl Observer,
) -> io::Result<()> {
    let threads = threads.map_or_else(std::thread::available_parallelism, Ok);
    let files_per_job = jobs.iter().map(|job| job.files(settings).len()).max();
    let most_threads = MAX_OPEN_FILES / files_per_job.unwrap_or(1).max(1);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(1, NonZero::get).min(most_threads))
        .build()
        .map_err(|error| io::Error::other(format!("cannot start threads: {error}")))?;
    pool.install(|| {
        jobs.iter().par_bridge().for_each(|job| {
            let ticket = observer.started(job);
            let progress = |done, total| observer.advanced(&ticket, done, total);
            let result = job.run(settings, outputs, progress);
            observer.finished(ticket, result);
        });
    });
    Ok(())
}
