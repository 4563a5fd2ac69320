//! The source of every byte that a collection is read from.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// What stands at a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathKind {
    Folder,
    File,
    /// `/dev/stdin` or `<(command)`, which can be read only once.
    ShellPipe,
    /// A FIFO, a socket or a device. Even opening one may wait for ever.
    Special,
}

pub(super) fn kind(path: &Path) -> io::Result<PathKind> {
    let metadata = fs::metadata(path)?;
    // A shell's pipe has no name in the file system, and was made with a writer.
    #[cfg(target_os = "linux")]
    if std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
        && fs::canonicalize(path).is_err()
    {
        return Ok(PathKind::ShellPipe);
    }
    Ok(match (metadata.is_dir(), metadata.is_file()) {
        (true, _) => PathKind::Folder,
        (_, true) => PathKind::File,
        _ => PathKind::Special,
    })
}

pub(super) fn is(wanted: PathKind, path: &Path) -> bool {
    kind(path).is_ok_and(|kind| kind == wanted)
}

/// The names in a folder, in no particular order.
pub(super) fn list(folder: &Path) -> io::Result<Vec<OsString>> {
    // The folder of a bare file name is the empty path.
    fs::read_dir(Path::new(".").join(folder))?.map(|entry| Ok(entry?.file_name())).collect()
}

pub(super) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    match kind(path)? {
        PathKind::File | PathKind::ShellPipe => Ok(Box::new(File::open(path)?)),
        PathKind::Folder => Err(io::Error::other("a folder, not a file")),
        PathKind::Special => {
            Err(io::Error::other("not a regular file; FIFOs, sockets and devices are not read"))
        }
    }
}

/// The same for every path to one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
