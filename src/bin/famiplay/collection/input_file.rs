//! Tells what a file is from its first bytes, and reads the rest within the size limits.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use famiplay::{Album, Charset, LoadError, Playlist};

use super::FileError;
use super::file_type::{HEAD_SIZE, is_named_as_playlist};
use super::storage::{self, Opened};

/// An open file of which enough has been read to tell what it is.
pub(crate) struct InputFile {
    path: PathBuf,
    bytes: Vec<u8>,
    rest: Box<dyn Read + Send>,
}

impl InputFile {
    pub(super) fn open(path: &Path) -> Result<Self, FileError> {
        match Self::open_or_enter(path).map_err(|error| FileError::new(path, error))? {
            Opened::File(file) => Ok(file),
            Opened::Folder(None) => Err(FileError::new(path, "a folder, not a file")),
            Opened::Folder(Some(_)) => {
                Err(FileError::new(path, "an archive or a folder in one; name a file inside it"))
            }
        }
    }

    pub(super) fn open_or_enter(path: &Path) -> io::Result<Opened<Self>> {
        let rest = match storage::open(path)? {
            Opened::File(rest) => rest,
            Opened::Folder(archive) => return Ok(Opened::Folder(archive)),
        };
        let mut file = Self { path: path.to_owned(), bytes: Vec::new(), rest };
        file.read_up_to(HEAD_SIZE)?;
        Ok(Opened::File(file))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_music(&self) -> bool {
        Album::is_recognised(&self.bytes)
    }

    /// A list of plain paths has no signature, so here the name counts as well.
    pub(super) fn is_playlist(&self, charset: Charset) -> bool {
        let named_so = is_named_as_playlist(&self.path);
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
        self.read_up_to(limit + 1).map_err(|error| FileError::new(&self.path, error))?;
        parse(&self.bytes).map_err(|error| FileError::new(&self.path, error))
    }

    fn read_up_to(&mut self, size: usize) -> io::Result<usize> {
        (&mut self.rest).take((size - self.bytes.len()) as u64).read_to_end(&mut self.bytes)
    }
}
