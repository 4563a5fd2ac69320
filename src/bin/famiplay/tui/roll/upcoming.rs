//! The playing track's notes, worked out a little ahead of the loudspeaker.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use famiplay::{Note, Options, Transcriber};

use crate::player::QueueItem;

/// Notes are kept this long, so that a short seek back need not start from the track's beginning.
const KEPT: Duration = Duration::from_secs(12);
/// After a seek, catching up takes at most this much of each frame, in steps of this much music.
const BUDGET: Duration = Duration::from_millis(40);
const STRIDE: Duration = Duration::from_millis(500);
/// The library looks no further for bars.
const LONGEST_BARRED: Duration = Duration::from_mins(5);

#[derive(Default)]
pub(in crate::tui) struct Upcoming {
    /// The track's place in the list.
    item: Option<usize>,
    transcriber: Option<Transcriber>,
    kept_from: Duration,
    /// These depend on the whole track, so another thread finds them.
    bar_lines: Arc<OnceLock<Vec<Duration>>>,
    /// Whether the last notes were given before all of them were known.
    pub is_behind: bool,
}

impl Upcoming {
    /// Starts afresh if the track is another, or `time` lies before what is kept.
    pub fn follow(&mut self, index: usize, item: &QueueItem, options: &Options, time: Duration) {
        let is_another = self.item != Some(index);
        if is_another {
            self.bar_lines = Arc::default();
            let (lines, transcriber) = (Arc::downgrade(&self.bar_lines), item.transcriber(options));
            let end = item.timing(options).map_or(Duration::MAX, |timing| timing.total());
            thread::spawn(move || {
                let mut transcriber = transcriber?;
                // The work stops if the listener goes on to another track.
                while transcriber.position() < end.min(LONGEST_BARRED) {
                    lines.upgrade()?;
                    transcriber.advance_to(transcriber.position() + STRIDE);
                }
                lines.upgrade()?.set(transcriber.into_bar_lines(end.min(LONGEST_BARRED))).ok()
            });
        }
        if is_another || time < self.kept_from {
            (self.item, self.transcriber) = (Some(index), item.transcriber(options));
            self.kept_from = Duration::ZERO;
        }
    }

    pub fn bar_lines(&self) -> &[Duration] {
        self.bar_lines.get().map_or(&[], Vec::as_slice)
    }

    /// The notes that sound within `window`, which is in the time of normal speed.
    pub fn notes(&mut self, window: Range<Duration>) -> impl Iterator<Item = &Note> {
        if let Some(transcriber) = &mut self.transcriber {
            self.kept_from = self.kept_from.max(window.start.saturating_sub(KEPT));
            transcriber.forget_before(self.kept_from);
            let began = Instant::now();
            while transcriber.position() < window.end && began.elapsed() < BUDGET {
                transcriber.advance_to(transcriber.position() + STRIDE);
            }
            self.is_behind = transcriber.position() < window.end;
        }
        let notes = self.transcriber.iter().flat_map(Transcriber::notes);
        notes.filter(move |note| note.end() > window.start && note.start() < window.end)
    }
}
