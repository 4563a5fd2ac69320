//! Bounds the memory that the albums of a queue take.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use famiplay::{Album, Charset};

use super::storage::{self, PathKind};
use super::{FileError, InputFile};

/// Past this many bytes of files, only an album's listing is kept, and the file is read again when
/// it is wanted.
const RESIDENT_BYTES: usize = 16 << 20;

/// A music file in a queue.
#[derive(Debug)]
pub(crate) struct MusicFile {
    pub path: Box<Path>,
    /// For its text, tracks and hardware. To run it, use [`Self::load`].
    pub album: Album,
    /// Whether `album` is more than a [listing](Album::into_listing).
    resident: bool,
}

impl MusicFile {
    /// The album with its program. One that had to be read again lacks what playlists gave it.
    pub fn load(&self) -> Result<Cow<'_, Album>, FileError> {
        if self.resident {
            return Ok(Cow::Borrowed(&self.album));
        }
        Ok(Cow::Owned(InputFile::open(&self.path)?.into_album(Charset::default())?.0))
    }
}

#[derive(Default)]
pub(super) struct MemoryBudget {
    spent: usize,
}

impl MemoryBudget {
    pub fn admit(&mut self, path: &Path, album: Album, file_size: usize) -> Arc<MusicFile> {
        let resident = self.spent < RESIDENT_BYTES || storage::is(PathKind::ShellPipe, path);
        self.spent += file_size;
        let album = if resident { album } else { album.into_listing() };
        Arc::new(MusicFile { path: path.into(), album, resident })
    }
}
