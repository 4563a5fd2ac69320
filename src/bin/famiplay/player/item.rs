//! A track in the queue.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use famiplay::collection::Entry;
use famiplay::{Album, Channel, LengthSource, Options, Scan, Timing, Track, Transcriber};

/// A track, its album and what has been found out about it.
pub(crate) struct QueueItem {
    pub(super) entry: Entry,
    pub(super) scan: OnceLock<Scan>,
    /// The decibels that bring it to the common loudness.
    pub(super) normalizing_gain: OnceLock<f64>,
}

/// A moment in a track, by which a later run can find it again.
#[derive(Clone, PartialEq)]
pub(crate) struct Place {
    pub file: PathBuf,
    pub song: usize,
    /// At normal speed.
    pub position: Duration,
}

impl QueueItem {
    pub(super) fn new(entry: Entry) -> Self {
        Self { entry, scan: OnceLock::new(), normalizing_gain: OnceLock::new() }
    }

    pub fn track(&self) -> &Track {
        &self.entry.track
    }

    pub fn path(&self) -> &Path {
        &self.entry.file.path
    }

    pub fn shares_album_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.entry.file, &other.entry.file)
    }

    pub fn file_name(&self) -> Cow<'_, str> {
        self.path().file_name().unwrap_or_default().to_string_lossy()
    }

    /// For its text and hardware; it may have no program.
    pub fn album(&self) -> &Album {
        &self.entry.file.album
    }

    /// The album's title, else the file's name.
    pub fn album_title(&self) -> Cow<'_, str> {
        self.album().title().map_or_else(|| self.file_name(), Cow::from)
    }

    /// The track's title, else its number.
    pub fn title(&self) -> Cow<'_, str> {
        let number = || format!("Track {}", self.track().song().number()).into();
        self.track().title().map_or_else(number, Cow::from)
    }

    pub fn artist(&self) -> Option<&str> {
        self.track().artist().or_else(|| self.album().artist())
    }

    /// `options` without the names of channels and chips that this album lacks.
    pub(super) fn fitting(&self, options: &Options) -> Options {
        let channels = options.channels(self.album());
        let is_here = |name: &String| Channel::named(name).iter().any(|it| channels.contains(it));
        let mut options = options.clone();
        options.mute.retain(is_here);
        options.solo.retain(is_here);
        options.pan.retain(|(name, _)| is_here(name));
        options.levels.retain(|(name, _)| is_here(name));
        options
    }

    /// For the notes of every channel, at normal speed. `None` if the file can no longer be read.
    pub fn transcriber(&self, options: &Options) -> Option<Transcriber> {
        let mut plain = Options::default();
        (plain.region, plain.quirks) = (options.region, options.quirks.clone());
        Transcriber::new(&*self.entry.file.load().ok()?, self.track(), &plain).ok()
    }

    /// `None` while no length is stated and none has been looked for.
    pub fn timing(&self, options: &Options) -> Option<Timing> {
        match self.scan.get() {
            Some(scan) => Some(Timing::scanned(self.track(), options, scan)),
            None => Some(Timing::stated(self.track(), options))
                .filter(|timing| timing.source != LengthSource::Default),
        }
    }
}
