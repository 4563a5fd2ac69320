//! Bounds the memory that the albums of a queue take.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use super::{Album, LoadError};

/// Past this many bytes, an album's program is dropped, and read again when it is wanted.
const RESIDENT_BYTES: usize = 16 << 20;

/// A music file in a queue.
#[derive(Debug)]
pub(crate) struct MusicFile {
    pub path: Box<Path>,
    /// For its text, tracks and hardware. To run it or write it, use [`Self::load`].
    pub album: Album,
    /// Whether `album` still has its program and its unknown chunks.
    resident: bool,
}

impl MusicFile {
    /// The album with its program.
    pub fn load(&self) -> Result<Cow<'_, Album>, LoadError> {
        if self.resident {
            return Ok(Cow::Borrowed(&self.album));
        }
        let fresh = Album::open(&self.path)?;
        Ok(Cow::Owned(Album {
            program: fresh.program,
            unknown_chunks: fresh.unknown_chunks,
            ..self.album.clone()
        }))
    }
}

#[derive(Default)]
pub(super) struct Shelf {
    bytes: usize,
}

impl Shelf {
    pub fn admit(&mut self, path: &Path, mut album: Album) -> Arc<MusicFile> {
        // A pipe cannot be read twice.
        let resident = self.bytes < RESIDENT_BYTES || !path.is_file();
        if resident {
            self.bytes += album.program.data.len() + album.unknown_chunks.len();
        } else {
            (album.program.data, album.unknown_chunks) = Default::default();
        }
        Arc::new(MusicFile { path: path.into(), album, resident })
    }
}
