//! The items of a queue.

use std::collections::HashMap;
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
    /// The entries of each album, in order of first appearance.
    pub fn by_album(&self) -> Vec<Vec<&Entry>> {
        let (mut groups, mut indices) = (Vec::<Vec<_>>::new(), HashMap::new());
        for entry in &self.entries {
            let index = *indices.entry(Arc::as_ptr(&entry.album)).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[index].push(entry);
        }
        groups
    }
}
