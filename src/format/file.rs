//! Reads files within the size limits, and never waits for one that may not end.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Album, Charset, LoadError, LoadErrorKind, m3u, nsf, nsfe};

pub(crate) const MUSIC_EXTENSIONS: [&str; 3] = ["nsf", "nsfe", "nsf2"];
pub(super) const PLAYLIST_EXTENSIONS: [&str; 2] = ["m3u", "m3u8"];

pub(super) const MUSIC_LIMIT: Limit = Limit { mebibytes: 16, subject: "a music file" };
const PLAYLIST_LIMIT: Limit = Limit { mebibytes: 4, subject: "a playlist" };

/// The most that one kind of file may hold.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    mebibytes: u64,
    subject: &'static str,
}

impl Limit {
    fn bytes(self) -> u64 {
        self.mebibytes << 20
    }

    pub fn check(self, size: u64) -> Result<(), LoadError> {
        if size <= self.bytes() {
            return Ok(());
        }
        let Self { mebibytes, subject } = self;
        let message = format!("too large: the limit for {subject} is {mebibytes} MiB");
        Err(LoadError::new(LoadErrorKind::TooLarge, message))
    }
}

/// An open file of which enough has been read to tell what it is.
pub(crate) struct InputFile {
    path: PathBuf,
    file: File,
    size: u64,
    head: Vec<u8>,
}

impl InputFile {
    const HEAD_SIZE: u64 = 4096;

    pub fn open(path: &Path) -> Result<Self, LoadError> {
        Self::read_head(path).map_err(|error| LoadError::io(error).in_file(path))
    }

    fn read_head(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(io::Error::other("a folder, not a file"));
        }
        if !metadata.is_file() && !is_shell_pipe(path, &metadata) {
            return Err(io::Error::other(
                "not a regular file; FIFOs, sockets and devices are not read",
            ));
        }
        let file = File::open(path)?;
        let mut head = Vec::new();
        (&file).take(Self::HEAD_SIZE).read_to_end(&mut head)?;
        Ok(Self { path: path.to_owned(), file, size: metadata.len(), head })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_music(&self) -> bool {
        self.head.starts_with(nsfe::MAGIC) || self.head.starts_with(nsf::MAGIC)
    }

    /// A list of plain paths has no signature, so here the name counts as well.
    pub(super) fn is_playlist(&self, charset: Charset) -> bool {
        let named_so = has_extension(&self.path, &PLAYLIST_EXTENSIONS);
        !self.is_music() && (named_so || m3u::is_playlist(&self.head, charset))
    }

    pub(super) fn into_playlist_bytes(mut self) -> Result<Vec<u8>, LoadError> {
        self.read_all(PLAYLIST_LIMIT).map_err(|error| error.in_file(&self.path))
    }

    pub fn into_album(mut self, charset: Charset) -> Result<Album, LoadError> {
        let album = if self.is_music() || MUSIC_LIMIT.check(self.size).is_err() {
            self.read_all(MUSIC_LIMIT).and_then(|bytes| Album::parse(&bytes, charset))
        } else {
            Err(LoadError::unrecognised(&self.head))
        };
        album.map_err(|error| error.in_file(&self.path))
    }

    fn read_all(&mut self, limit: Limit) -> Result<Vec<u8>, LoadError> {
        limit.check(self.size)?;
        let mut bytes = Vec::with_capacity(self.size as usize);
        // A pipe has no size, and a file can grow.
        let mut bounded = self.head.chain(&self.file).take(limit.bytes() + 1);
        bounded.read_to_end(&mut bytes).map_err(LoadError::io)?;
        limit.check(bytes.len() as u64)?;
        Ok(bytes)
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|other| own.eq_ignore_ascii_case(other))
}

/// Whether this is `/dev/stdin` or `<(command)`. Opening a FIFO waits for a writer, but a
/// shell's pipe, which has no name in the file system, was made with one.
#[cfg(target_os = "linux")]
fn is_shell_pipe(path: &Path, metadata: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    metadata.file_type().is_fifo()
        && fs::canonicalize(path).is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
}

#[cfg(not(target_os = "linux"))]
fn is_shell_pipe(_: &Path, _: &Metadata) -> bool {
    false
}
