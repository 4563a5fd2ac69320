//! A music file in a queue, and the bound on the memory that such files take together.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use super::error::FileError;
use super::files::Files;
use crate::Album;

/// Past this many bytes of albums, only an album's listing is kept, and the file is read again when
/// it is wanted.
const RESIDENT_BYTES: usize = 16 << 20;
/// A listing has the album's notes. Past this many bytes of those, it keeps only their start.
const LISTED_TEXT_BYTES: usize = 4 << 20;
const TEXT_START_BYTES: usize = 1024;

/// A music file that a collection has listed.
#[derive(Debug)]
pub struct MusicFile {
    /// Its path, which may lead into an archive.
    pub path: Box<Path>,
    /// Its text, tracks and hardware, with what playlists gave it. This may be only a
    /// [listing](Album::into_listing): to play or write the album, use [`load`](Self::load).
    pub album: Album,
    /// Where to read the file again, if `album` is only a listing.
    origin: Option<Files>,
    is_text_cut: bool,
}

impl MusicFile {
    /// The album with its program. An album that had to be read again has the credits that playlists
    /// gave it, but not their titles and times, so play it with the [`track`](super::Entry::track)
    /// of an entry.
    ///
    /// # Errors
    ///
    /// If the file has to be read again, and no longer can be.
    pub fn load(&self) -> Result<Cow<'_, Album>, FileError> {
        let Some(files) = &self.origin else { return Ok(Cow::Borrowed(&self.album)) };
        let (mut album, _) = files.open_file(&self.path)?.into_album()?;
        let mut listed = self.album.tags.clone();
        listed.text.take_if(|_| self.is_text_cut);
        album.tags = listed.or(album.tags);
        Ok(Cow::Owned(album))
    }

    /// The album's notes in full. In a long queue, [`album`](Self::album) may have only their start.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn text(&self) -> Result<Option<Cow<'_, str>>, FileError> {
        if self.is_text_cut {
            return Ok(self.load()?.text().map(|text| text.to_owned().into()));
        }
        Ok(self.album.text().map(Cow::from))
    }
}

#[derive(Default)]
pub(super) struct MemoryBudget {
    resident_bytes: usize,
    listed_text_bytes: usize,
}

impl MemoryBudget {
    /// Keeps as much of an album, which was read from `path` in `files`, as there is room for.
    pub fn admit(
        &mut self,
        files: &Files,
        path: &Path,
        mut album: Album,
        file_size: usize,
    ) -> Arc<MusicFile> {
        let (path, text) = (path.into(), album.text().unwrap_or_default());
        if self.resident_bytes < RESIDENT_BYTES {
            // Decoding can make the text larger than the whole file.
            self.resident_bytes += file_size.max(text.len());
            return Arc::new(MusicFile { path, album, origin: None, is_text_cut: false });
        }
        let room = LISTED_TEXT_BYTES.saturating_sub(self.listed_text_bytes);
        let is_text_cut = text.len() > room.max(TEXT_START_BYTES);
        if is_text_cut {
            let start = format!("{}…", &text[..text.floor_char_boundary(TEXT_START_BYTES)]);
            album.set_text(&start);
        } else {
            self.listed_text_bytes += text.len();
        }
        let (album, origin) = (album.into_listing(), Some(files.clone()));
        Arc::new(MusicFile { path, album, origin, is_text_cut })
    }
}
