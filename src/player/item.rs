//! A track in the queue.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::engine::{LengthSource, Options, Structure, Timing};
use crate::format::{Album, Entry, LoadError, Track};

/// Past this many bytes, albums keep only their text and are read again when they are played.
const RESIDENT_BYTES: usize = 16 << 20;

/// A track, its album and what has been found out about it.
pub(crate) struct Item {
    file: Arc<File>,
    pub track: Track,
    pub(super) structure: OnceLock<Structure>,
}

struct File {
    path: Arc<Path>,
    album: Arc<Album>,
    /// Whether `album` still has its program.
    resident: bool,
}

impl Item {
    pub fn path(&self) -> &Path {
        &self.file.path
    }

    pub fn file_name(&self) -> Cow<'_, str> {
        self.path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
    }

    /// The file and the song number, for messages.
    pub(super) fn locator(&self) -> String {
        format!(
            "{}: track {}",
            self.path().display(),
            self.track.song().number()
        )
    }

    /// For its text and hardware; it may have no program or tracks.
    pub fn album(&self) -> &Album {
        &self.file.album
    }

    /// The album's title, else the file's name.
    pub fn album_title(&self) -> Cow<'_, str> {
        self.album()
            .title()
            .map_or_else(|| self.file_name(), Cow::from)
    }

    /// The track's title, else its number.
    pub fn title(&self) -> Cow<'_, str> {
        let number = || format!("Track {}", self.track.song().number()).into();
        self.track.title().map_or_else(number, Cow::from)
    }

    pub fn artist(&self) -> Option<&str> {
        self.track.artist().or_else(|| self.album().artist())
    }

    /// `None` while no length is stated and none has been looked for.
    pub fn timing(&self, options: &Options) -> Option<Timing> {
        match self.structure.get() {
            Some(&structure) => Some(Timing::resolve(&self.track, options, structure)),
            None => Some(Timing::stated(&self.track, options))
                .filter(|timing| timing.source != LengthSource::Default),
        }
    }

    /// The album with its program.
    pub(super) fn load(&self) -> Result<Arc<Album>, LoadError> {
        if self.file.resident {
            Ok(Arc::clone(&self.file.album))
        } else {
            Album::open(self.path()).map(Arc::new)
        }
    }
}

/// Turns entries into items, keeping a bounded amount of music in memory.
#[derive(Default)]
pub(super) struct Shelf {
    bytes: usize,
}

impl Shelf {
    pub fn admit(&mut self, entries: Vec<Entry>) -> Vec<Arc<Item>> {
        let mut files = HashMap::new();
        let item = |Entry { path, album, track }| {
            let file = files.entry(Arc::clone(&path));
            let file = Arc::clone(file.or_insert_with(|| Arc::new(self.shelve(path, album))));
            Arc::new(Item {
                file,
                track,
                structure: OnceLock::new(),
            })
        };
        entries.into_iter().map(item).collect()
    }

    fn shelve(&mut self, path: Arc<Path>, mut album: Arc<Album>) -> File {
        self.bytes += album.program.data.len() + size_of_val(album.tracks());
        // A pipe cannot be read twice.
        let resident = self.bytes <= RESIDENT_BYTES || !path.is_file();
        if !resident {
            let album = Arc::make_mut(&mut album);
            album.program.data = Arc::default();
            album.tracks = Vec::new();
            album.unknown_chunks = Vec::new();
        }
        File {
            path,
            album,
            resident,
        }
    }
}
