//! Tells what a file is from its first bytes, and reads the rest within the size limits.

use std::io::Read;
use std::path::{Path, PathBuf};

use famiplay::{Album, Charset, LoadError, Playlist};

use super::{FileError, storage};

pub(super) const MUSIC_EXTENSIONS: [&str; 3] = ["nsf", "nsfe", "nsf2"];
pub(super) const PLAYLIST_EXTENSIONS: [&str; 2] = ["m3u", "m3u8"];

/// An open file of which enough has been read to tell what it is.
pub(crate) struct InputFile {
    path: PathBuf,
    bytes: Vec<u8>,
    rest: Box<dyn Read + Send>,
}

impl InputFile {
    const HEAD_SIZE: usize = 4096;

    pub fn open(path: &Path) -> Result<Self, FileError> {
        let rest = storage::open(path).map_err(|error| FileError::new(path, error))?;
        let mut file = Self { path: path.to_owned(), bytes: Vec::new(), rest };
        file.read_up_to(Self::HEAD_SIZE)?;
        Ok(file)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_music(&self) -> bool {
        Album::is_recognised(&self.bytes)
    }

    /// A list of plain paths has no signature, so here the name counts as well.
    pub(super) fn is_playlist(&self, charset: Charset) -> bool {
        let named_so = has_extension(&self.path, &PLAYLIST_EXTENSIONS);
        !self.is_music() && (named_so || Playlist::is_recognised(&self.bytes, charset))
    }

    pub(super) fn into_playlist(self, charset: Charset) -> Result<Playlist, FileError> {
        self.parse(Playlist::MAX_BYTES, |bytes| Playlist::from_bytes(bytes, charset))
    }

    /// The album, and the size of its file.
    pub(super) fn into_album(self, charset: Charset) -> Result<(Album, usize), FileError> {
        self.parse(Album::MAX_BYTES, |bytes| {
            Ok((Album::from_bytes_in(bytes, charset)?, bytes.len()))
        })
    }

    fn parse<T>(
        mut self,
        limit: usize,
        parse: impl FnOnce(&[u8]) -> Result<T, LoadError>,
    ) -> Result<T, FileError> {
        self.read_up_to(limit + 1)?;
        parse(&self.bytes).map_err(|error| FileError::new(&self.path, error))
    }

    fn read_up_to(&mut self, size: usize) -> Result<usize, FileError> {
        let mut wanted = (&mut self.rest).take((size - self.bytes.len()) as u64);
        wanted.read_to_end(&mut self.bytes).map_err(|error| FileError::new(&self.path, error))
    }
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|other| own.eq_ignore_ascii_case(other))
}
