//! Progress bars, and the report of a batch.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use famiplay::{Silence, printable};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::cli::report;
use crate::cli::song_numbers::silence_warnings;
use crate::export::time::format_time;
use crate::export::{BatchListener, Job, Outcome};

pub(super) struct Progress {
    /// Drawn only when standard error is a terminal.
    bars: MultiProgress,
    /// Counts the jobs, if there are several.
    overall: Option<ProgressBar>,
    totals: Mutex<Totals>,
}

pub(super) struct Totals {
    started: Instant,
    files: usize,
    /// The one file written, or the folder that holds them all.
    place: Option<PathBuf>,
    length: Duration,
    pub failures: usize,
    /// The silent songs of each album.
    silences: BTreeMap<PathBuf, Vec<(usize, Silence)>>,
}

impl Progress {
    pub fn new(jobs: usize, failures: usize, quiet: bool) -> Self {
        let bars = MultiProgress::new();
        if quiet {
            bars.set_draw_target(ProgressDrawTarget::hidden());
        }
        let overall = (jobs > 1).then(|| {
            let style = style("{bar:24.green/dim} {pos} of {len} tracks, {eta} left");
            bars.add(ProgressBar::new(jobs as u64).with_style(style))
        });
        let totals = Mutex::new(Totals {
            started: Instant::now(),
            files: 0,
            place: None,
            length: Duration::ZERO,
            failures,
            silences: BTreeMap::new(),
        });
        Self { bars, overall, totals }
    }

    pub fn finish(self) -> Totals {
        if let Some(overall) = self.overall {
            overall.finish_and_clear();
        }
        let mut totals = self.totals.into_inner().unwrap_or_else(PoisonError::into_inner);
        for (album, songs) in std::mem::take(&mut totals.silences) {
            for warning in silence_warnings(songs) {
                report::warning(format_args!("{}: {warning}", album.display()));
            }
        }
        totals
    }
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template);
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    style.progress_chars("━╸─")
}

impl BatchListener for Progress {
    type JobState = ProgressBar;

    fn started(&self, job: &Job) -> ProgressBar {
        let name = job.name().file_name().unwrap_or_default().to_string_lossy();
        let bar = ProgressBar::with_draw_target(Some(1), ProgressDrawTarget::hidden())
            .with_style(style("{bar:24.cyan/dim} {percent:>3}% {wide_msg}"))
            .with_message(printable(&name).into_owned());
        let bar = match &self.overall {
            Some(overall) => self.bars.insert_before(overall, bar),
            None => self.bars.add(bar),
        };
        bar.tick();
        bar
    }

    fn advanced(&self, bar: &ProgressBar, frames_done: u64, frames: u64) {
        if bar.length() != Some(frames) {
            bar.set_length(frames);
        }
        bar.set_position(frames_done);
    }

    fn finished(&self, bar: ProgressBar, result: io::Result<Outcome>) {
        bar.finish_and_clear();
        self.bars.remove(&bar);
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        match result {
            Ok(outcome) => {
                for warning in &outcome.warnings {
                    self.bars.suspend(|| report::warning(warning));
                }
                totals.add(outcome);
            }
            Err(error) if report::is_closed_pipe(&error) => {}
            Err(error) => {
                self.bars.suspend(|| report::error(error));
                totals.failures += 1;
            }
        }
        if let Some(overall) = &self.overall {
            overall.inc(1);
        }
    }
}

impl Totals {
    fn add(&mut self, outcome: Outcome) {
        self.files += outcome.paths.len();
        self.length += outcome.length;
        for (album, song, cause) in outcome.silences {
            self.silences.entry(album).or_default().push((song, cause));
        }
        for path in outcome.paths {
            let place = self.place.get_or_insert_with(|| path.clone());
            while !path.starts_with(&place) && place.pop() {}
        }
    }

    /// One line on the files written, if there are any.
    pub fn summary(&self) -> Option<String> {
        let place = self.place.as_ref()?;
        let written = match (self.files, place.to_string_lossy()) {
            (1, file) => file.into_owned(),
            (files, folder) if folder.is_empty() => format!("{files} files"),
            (files, folder) => format!("{files} files to {folder}"),
        };
        let failed = match self.failures {
            0 => String::new(),
            failures => format!("; {failures} failed"),
        };
        Some(format!(
            "Wrote {}: {} of music in {:.1} s{failed}",
            printable(&written),
            format_time(self.length),
            self.started.elapsed().as_secs_f64(),
        ))
    }
}
