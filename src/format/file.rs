//! [`Album::open`], and the rule on which files are safe to read.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::{Album, LoadError};

impl Album {
    /// Reads an NSFe, NSF or NSF2 file, recognised by its content.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is larger than 16 MiB or cannot be played.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let bytes = read(path.as_ref()).map_err(LoadError::io);
        bytes
            .and_then(|bytes| Self::from_bytes(&bytes))
            .map_err(|error| error.in_file(path.as_ref()))
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    check_readable(path)?;
    let mut bytes = Vec::new();
    File::open(path)?.take(Album::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Refuses all but a regular file or a shell's pipe, so that opening `path` cannot wait for ever.
pub(crate) fn check_readable(path: &Path) -> io::Result<Metadata> {
    match fs::metadata(path)? {
        folder if folder.is_dir() => Err(io::Error::other("a folder, not a file")),
        file if file.is_file() || is_shell_pipe(path, &file) => Ok(file),
        _ => Err(io::Error::other("not a regular file; FIFOs, sockets and devices are not read")),
    }
}

/// Whether this is `/dev/stdin` or `<(command)`. Opening a FIFO waits for a writer, but a
/// shell's pipe, which has no name in the file system, was made with one.
#[cfg(target_os = "linux")]
fn is_shell_pipe(path: &Path, metadata: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    metadata.file_type().is_fifo() && fs::canonicalize(path).is_err()
}

#[cfg(not(target_os = "linux"))]
fn is_shell_pipe(_: &Path, _: &Metadata) -> bool {
    false
}
