//! Where the names and bytes of a collection come from.

mod disk;
mod memory;

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::path::{Component, Path, PathBuf};

pub use disk::Disk;
pub use memory::Memory;

/// A tree of folders and files. It need not know of archives: they are files to it.
///
/// Paths are made from the inputs, from the names that [`list`](Self::list) gives, and from the
/// lines of playlists, so they may be absolute or have `.` and `..` in them. The empty path is the
/// folder in which a relative path starts.
pub trait Storage: Send + Sync {
    /// What stands at `path`.
    ///
    /// # Errors
    ///
    /// If nothing does.
    fn kind(&self, path: &Path) -> io::Result<PathKind>;

    /// The names in a folder, in any order.
    ///
    /// # Errors
    ///
    /// If `folder` is no folder or cannot be read.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;

    /// Opens a file at its first byte. A file may be opened many times.
    ///
    /// # Errors
    ///
    /// If `path` is no file or cannot be read.
    fn open(&self, path: &Path) -> io::Result<Box<dyn ReadSeek>>;

    /// A path that is the same for every way to one file or folder. By default it is `path` with
    /// `.` and `..` resolved, which is right for a storage without links.
    fn identity(&self, path: &Path) -> PathBuf {
        join_resolved(PathBuf::new(), path)
    }
}

/// What stands at a path of a [`Storage`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathKind {
    /// A folder.
    Folder,
    /// An ordinary file.
    File,
    /// A pipe, a socket or a device. It is opened only if it is named, never when met in a folder.
    Special,
}

/// An open file of a [`Storage`]: anything that can [`Read`] and [`Seek`].
pub trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

/// Joins `rest` to `start`, and resolves its `.` and `..` without looking at any file.
pub(super) fn join_resolved(mut start: PathBuf, rest: &Path) -> PathBuf {
    for part in rest.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(start.pop()),
            _ => start.push(part),
        }
    }
    start
}
