//! Tells what a file is from its first bytes, and reads the rest within the size limits.

use std::io::{self, Read, SeekFrom};
use std::path::{Path, PathBuf};

use super::archive_error::ArchiveError;
use super::error::FileError;
use super::file_type::{HEAD_SIZE, is_named_as_playlist, is_part_of_archive, is_program};
use super::storage::ReadSeek;
use crate::{Album, Charset, LoadError, Playlist};

/// An open file of which enough has been read to tell what it is.
pub(super) struct InputFile {
    pub path: PathBuf,
    charset: Charset,
    bytes: Vec<u8>,
    rest: Box<dyn ReadSeek>,
}

impl InputFile {
    pub fn new(path: &Path, content: Box<dyn ReadSeek>, charset: Charset) -> io::Result<Self> {
        let bytes = Vec::with_capacity(HEAD_SIZE);
        let mut file = Self { path: path.to_owned(), charset, bytes, rest: content };
        file.read_up_to(HEAD_SIZE)?;
        Ok(file)
    }

    pub fn head(&self) -> &[u8] {
        &self.bytes
    }

    pub fn is_music(&self) -> bool {
        Album::is_recognised(&self.bytes)
    }

    /// A list of plain paths has no signature, so here the name counts as well.
    pub fn is_playlist(&self) -> bool {
        let is_named_so = is_named_as_playlist(&self.path);
        !self.is_music() && (is_named_so || Playlist::is_recognised(&self.bytes, self.charset))
    }

    pub fn rewound(&mut self) -> io::Result<&mut dyn ReadSeek> {
        self.rest.rewind()?;
        Ok(&mut *self.rest)
    }

    /// Returns a better cause than "damaged" or "not music", for a file that cannot be read.
    pub fn known_fault(&mut self) -> Option<ArchiveError> {
        // The record that ends a zip has this size.
        let mut tail = [0; 22];
        let place = self.rest.stream_position().ok()?;
        let _ = self.rest.seek(SeekFrom::End(-22)).and_then(|_| self.rest.read_exact(&mut tail));
        self.rest.seek(SeekFrom::Start(place)).ok()?;
        if is_part_of_archive(&self.path, &self.bytes, &tail) {
            Some(ArchiveError::Split)
        } else {
            is_program(&self.bytes).then_some(ArchiveError::SelfExtracting)
        }
    }

    pub fn into_playlist(self) -> Result<Playlist, FileError> {
        self.parse(Playlist::MAX_BYTES, |bytes, charset| Playlist::from_bytes(&bytes, charset))
    }

    /// The album, and the size of its file.
    pub fn into_album(mut self) -> Result<(Album, usize), FileError> {
        if !self.is_music()
            && let Some(fault) = self.known_fault()
        {
            return Err(FileError::new(&self.path, fault));
        }
        self.parse(Album::MAX_BYTES, |bytes, charset| {
            Ok((Album::from_bytes_in(&bytes, charset)?, bytes.len()))
        })
    }

    pub fn into_bytes(self) -> Result<Vec<u8>, FileError> {
        self.parse(Album::MAX_BYTES, |bytes, _| {
            LoadError::check_size(&bytes, Album::MAX_BYTES, "a music file").map(|()| bytes)
        })
    }

    fn parse<T>(
        mut self,
        limit: usize,
        parse: impl FnOnce(Vec<u8>, Charset) -> Result<T, LoadError>,
    ) -> Result<T, FileError> {
        self.read_up_to(limit + 1).map_err(|error| FileError::new(&self.path, error))?;
        parse(self.bytes, self.charset).map_err(|error| FileError::new(&self.path, error))
    }

    fn read_up_to(&mut self, size: usize) -> io::Result<usize> {
        (&mut self.rest).take((size - self.bytes.len()) as u64).read_to_end(&mut self.bytes)
    }
}
