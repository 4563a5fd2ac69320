//! The items of a queue.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Album, Track};

/// A track to play, with the title and times of its playlist line if it has one.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// The music file.
    pub path: Arc<Path>,
    pub album: Arc<Album>,
    pub track: Track,
}

impl Entry {
    pub fn new(path: &Arc<Path>, album: &Arc<Album>, track: Track) -> Self {
        Self {
            path: Arc::clone(path),
            album: Arc::clone(album),
            track,
        }
    }
}

/// What one music file or one playlist has to play.
#[derive(Debug)]
pub(crate) struct Source {
    /// The music file or the playlist.
    pub path: PathBuf,
    /// Never empty.
    pub entries: Vec<Entry>,
    /// Each starts with the path of the file that it is about.
    pub warnings: Vec<String>,
}

impl Source {
    /// The first entry from each album.
    pub fn albums(&self) -> impl Iterator<Item = &Entry> {
        let mut seen = HashSet::new();
        let entries = self.entries.iter();
        entries.filter(move |entry| seen.insert(Arc::as_ptr(&entry.album)))
    }
}
