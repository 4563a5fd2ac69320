//! Runs jobs in parallel. The bytes do not depend on the threads.

use std::cmp::Reverse;
use std::io;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::replay_gain::AlbumGains;
use super::{ExportSettings, Job, Outcome, OutputFormat, OutputOpener};

/// macOS lets a program open 256 files by default, and stems are all open at once.
const MAX_OPEN_FILES: usize = 240;

/// Follows a batch, from any of its threads.
pub(crate) trait BatchListener: Sync {
    /// Kept for a job while it runs.
    type JobState;

    fn started(&self, job: &Job) -> Self::JobState;

    fn advanced(&self, state: &Self::JobState, frames_done: u64, frames: u64);

    fn finished(&self, state: Self::JobState, result: io::Result<Outcome>);
}

/// Runs every job. One that fails does not stop the others.
pub(crate) fn run_batch(
    jobs: &[Job],
    settings: &ExportSettings,
    outputs: &OutputOpener,
    threads: Option<NonZero<usize>>,
    listener: &impl BatchListener,
) -> io::Result<()> {
    let threads = threads.map_or_else(std::thread::available_parallelism, Ok);
    let files_per_job = jobs.iter().map(|job| job.files(settings).len()).max();
    // Each ffmpeg has two pipes besides its file.
    let per_file = if let OutputFormat::Ffmpeg(_) = settings.encoding.format { 3 } else { 1 };
    let most_threads = MAX_OPEN_FILES / (files_per_job.unwrap_or(1).max(1) * per_file);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(1, NonZero::get).min(most_threads))
        .build()
        .map_err(|error| io::Error::other(format!("cannot start threads: {error}")))?;
    let albums = AlbumGains::new(jobs);
    let (jobs, next) = (schedule(jobs, settings, pool.current_num_threads()), AtomicUsize::new(0));
    // Each thread has one job open at a time. When none is left, it helps with the others' scans
    // and stems.
    pool.broadcast(|_| {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let state = listener.started(job);
            let progress = |done, total| listener.advanced(&state, done, total);
            let result = job.run(settings, outputs, &albums, progress);
            listener.finished(state, result);
        }
    });
    Ok(())
}

/// Albums are done in order, but the last jobs go longest first, so that the threads end together.
fn schedule<'a>(jobs: &'a [Job], settings: &ExportSettings, threads: usize) -> Vec<&'a Job> {
    const LAST_JOBS_PER_EXTRA_THREAD: usize = 32;
    let mut jobs: Vec<&Job> = jobs.iter().collect();
    let in_order = (jobs.len()).saturating_sub((threads - 1) * LAST_JOBS_PER_EXTRA_THREAD);
    jobs[in_order..].sort_by_cached_key(|job| Reverse(job.effort(settings)));
    jobs
}
