//! What there is to play.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use super::music_file::MusicFile;
use crate::Track;

/// A track to play.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Entry {
    /// The file that has the track. The entries of one album share it.
    pub file: Arc<MusicFile>,
    /// The track, with the title and times of its playlist line if it has one.
    pub track: Track,
}

impl Entry {
    /// An entry for one of the tracks of `file`.
    pub fn new(file: &Arc<MusicFile>, track: Track) -> Self {
        let file = Arc::clone(file);
        Self { file, track }
    }

    /// Puts the file and the song number before a message: `game.nsf: track 3: MESSAGE`.
    pub fn describe(&self, message: impl Display) -> String {
        let (path, song) = (self.file.path.display(), self.track.song().number());
        format!("{path}: track {song}: {message}")
    }
}

/// What one music file or one playlist has to play.
#[derive(Debug)]
#[non_exhaustive]
pub struct TrackList {
    /// The music file or the playlist.
    pub path: PathBuf,
    /// The tracks in playing order. A collection gives at least one.
    pub entries: Vec<Entry>,
    /// Every playlist that was used: this one, those that it names, and the music's companions.
    pub playlists: Vec<PathBuf>,
    /// Faults that did not stop the loading. Each starts with the path of the file that it is about,
    /// and is not yet [`printable`](crate::printable).
    pub warnings: Vec<String>,
}

impl TrackList {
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
