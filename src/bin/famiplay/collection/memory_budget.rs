//! Bounds the memory that the albums of a queue take.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use famiplay::{Album, Charset};

use super::storage::{self, PathKind};
use super::{FileError, InputFile};

/// Past this many bytes of albums, only an album's listing is kept, and the file is read again when
/// it is wanted.
const RESIDENT_BYTES: usize = 16 << 20;
/// A listing has the album's notes. Past this many bytes of those, it keeps only their start.
const LISTED_TEXT_BYTES: usize = 4 << 20;
const TEXT_START_BYTES: usize = 1024;

/// A music file in a queue.
#[derive(Debug)]
pub(crate) struct MusicFile {
    pub path: Box<Path>,
    /// For its text, tracks and hardware. To run it, use [`Self::load`].
    pub album: Album,
    /// Whether `album` is more than a [listing](Album::into_listing).
    resident: bool,
    is_text_cut: bool,
    charset: Charset,
}

impl MusicFile {
    /// The album with its program. One that had to be read again lacks what playlists gave it.
    pub fn load(&self) -> Result<Cow<'_, Album>, FileError> {
        if self.resident {
            return Ok(Cow::Borrowed(&self.album));
        }
        Ok(Cow::Owned(InputFile::open(&self.path)?.into_album(self.charset)?.0))
    }

    /// The album's notes in full, of which a listing may have only the start.
    pub fn text(&self) -> Result<Option<Cow<'_, str>>, FileError> {
        if self.is_text_cut {
            return Ok(self.load()?.text().map(|text| text.to_owned().into()));
        }
        Ok(self.album.text().map(Cow::from))
    }
}

pub(super) struct MemoryBudget {
    charset: Charset,
    resident_bytes: usize,
    listed_text_bytes: usize,
}

impl MemoryBudget {
    pub fn new(charset: Charset) -> Self {
        Self { charset, resident_bytes: 0, listed_text_bytes: 0 }
    }

    pub fn admit(&mut self, path: &Path, mut album: Album, file_size: usize) -> Arc<MusicFile> {
        let resident =
            self.resident_bytes < RESIDENT_BYTES || storage::is(PathKind::ShellPipe, path);
        let text = album.text().unwrap_or_default();
        let is_text_cut = !resident
            && text.len()
                > TEXT_START_BYTES.max(LISTED_TEXT_BYTES.saturating_sub(self.listed_text_bytes));
        if resident {
            // Decoding can make the text larger than the whole file.
            self.resident_bytes += file_size.max(text.len());
        } else if is_text_cut {
            let start = format!("{}…", &text[..text.floor_char_boundary(TEXT_START_BYTES)]);
            album.set_text(&start);
        } else {
            self.listed_text_bytes += text.len();
        }
        let album = if resident { album } else { album.into_listing() };
        let charset = self.charset;
        Arc::new(MusicFile { path: path.into(), album, resident, is_text_cut, charset })
    }
}
