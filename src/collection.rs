//! Finds music in files, folders and archives, and pairs it with its playlists.
//!
//! A [`Collection`] reads from a [`Storage`], such as the [`Disk`] or files in [`Memory`]. It turns
//! paths into [`TrackList`]s, by the rules of the `famiplay` program.
//!
//! ```
//! use famiplay::collection::{Collection, Memory};
//!
//! let files = Memory::from_iter([
//!     ("game/demo.nsfe", std::fs::read("roms/demo.nsfe")?),
//!     ("game/01.m3u", b"demo.nsfe::NSF,3,Opening,0:02".to_vec()),
//!     ("game/02.m3u", b"DEMO.NSFE::NSF,1,Cave,0:03".to_vec()),
//! ]);
//! let mut titles = Vec::new();
//! for list in Collection::new(files).list(&["game"]) {
//!     for entry in list?.entries {
//!         let album = entry.file.load()?;
//!         famiplay::Renderer::new(&album, &entry.track, &Default::default())?;
//!         titles.extend(entry.track.title().map(String::from));
//!     }
//! }
//! assert_eq!(titles, ["Opening", "Cave"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With the feature `archives`, a path goes on into an archive as into a folder, and a gzip file
//! stands for the file that it holds. Without that feature an archive is an error.

// Without the decoders, nothing makes the errors and the nodes that only archives have.
#![cfg_attr(not(feature = "archives"), allow(dead_code))]

#[cfg(feature = "archives")]
mod archive;
mod archive_error;
mod companions;
mod error;
mod file_name;
mod file_type;
mod files;
mod finder;
mod input_file;
mod inputs;
mod loader;
mod music_file;
mod pairing;
mod storage;
mod track_list;
mod tree;
mod walk;

use std::path::Path;

use crate::Charset;
pub use error::FileError;
use files::Files;
pub use music_file::MusicFile;
pub use storage::{Disk, Memory, PathKind, ReadSeek, Storage};
pub use track_list::{Entry, TrackList};

/// The music in a [`Storage`]. Clones share the archives that are unpacked.
#[derive(Debug, Clone)]
pub struct Collection {
    files: Files,
    uses_companions: bool,
}

impl Collection {
    /// A collection that guesses the encoding of text, and uses the playlists that it finds.
    pub fn new(storage: impl Storage + 'static) -> Self {
        Self { files: Files::new(storage), uses_companions: true }
    }

    /// Sets how titles and playlists are decoded.
    #[must_use]
    pub fn charset(mut self, charset: Charset) -> Self {
        self.files.charset = charset;
        self
    }

    /// Sets whether a music file takes its order, titles and times from the playlists near it.
    #[must_use]
    pub fn companions(mut self, are_used: bool) -> Self {
        self.uses_companions = are_used;
        self
    }

    /// Lists what each input has to play. A music file or a playlist gives one item, and a folder
    /// or an archive gives one for each music file in and below it, in natural order.
    ///
    /// An error is about one file, and the list goes on after it. Only the playlists among `inputs`
    /// are read before their turn. Once the lists have 16 MiB of music, further files are kept as
    /// titles and times alone, and [`MusicFile::load`] reads them again.
    pub fn list<P: AsRef<Path>>(
        &self,
        inputs: &[P],
    ) -> impl Iterator<Item = Result<TrackList, FileError>> + Send + use<P> {
        let paths = inputs.iter().map(|path| path.as_ref().to_owned()).collect();
        inputs::list(&self.files, paths, self.uses_companions)
    }

    /// The bytes of a music file or a playlist, which may lie in an archive.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is larger than a music file may be.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
        self.files.open_file(path.as_ref())?.into_bytes()
    }
}

/// Whether a file that starts with these bytes, best a few thousand, is an archive. This does not
/// need the feature `archives`.
///
/// ```
/// assert!(famiplay::collection::is_archive(b"PK\x03\x04"));
/// assert!(!famiplay::collection::is_archive(b"NESM\x1A"));
/// ```
pub fn is_archive(start: &[u8]) -> bool {
    file_type::ArchiveFormat::of(start).is_some()
}
