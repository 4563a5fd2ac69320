//! The items of a queue.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use famiplay::Track;

use super::MusicFile;

/// A track to play, with the title and times of its playlist line if it has one.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub file: Arc<MusicFile>,
    pub track: Track,
}

impl Entry {
    pub fn new(file: &Arc<MusicFile>, track: Track) -> Self {
        let file = Arc::clone(file);
        Self { file, track }
    }

    /// Puts the file and the song number before a message.
    pub fn describe(&self, message: impl Display) -> String {
        let (path, song) = (self.file.path.display(), self.track.song().number());
        format!("{path}: track {song}: {message}")
    }
}

/// What one music file or one playlist has to play.
#[derive(Debug)]
pub(crate) struct Source {
    /// The music file or the playlist.
    pub path: PathBuf,
    /// Never empty.
    pub entries: Vec<Entry>,
    /// Every playlist that was used: the input, its companions, or those that it names.
    pub playlists: Vec<PathBuf>,
    /// Each starts with the path of the file that it is about.
    pub warnings: Vec<String>,
}

impl Source {
    /// The entries of each album, in order of first appearance.
    pub fn by_album(&self) -> Vec<Vec<&Entry>> {
        let (mut groups, mut indices) = (Vec::<Vec<_>>::new(), HashMap::new());
        for entry in &self.entries {
            let index = *indices.entry(Arc::as_ptr(&entry.file)).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[index].push(entry);
        }
        groups
    }
}
