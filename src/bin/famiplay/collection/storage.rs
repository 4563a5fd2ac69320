//! The source of every byte that a collection is read from: the disk, and the archives on it.
//!
//! A path goes on into a zip or a 7z as into a folder, and a gzip file stands for what it holds.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::archive::{Archive, ArchiveError, Node};
use super::archive_cache::{self, DiskFile};

/// What stands at a path. An archive on the disk is a `File` until it is [opened](open).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathKind {
    Folder,
    File,
    /// `/dev/stdin` or `<(command)`, which can be read only once.
    ShellPipe,
    /// A FIFO, a socket or a device. Even opening one may wait for ever.
    Special,
}

pub(super) enum Opened<File> {
    File(File),
    /// A folder, a zip or a 7z. The archive that it is or lies in stays unpacked while this is held.
    Folder(Option<Arc<Archive>>),
}

pub(super) fn kind(path: &Path) -> io::Result<PathKind> {
    disk_kind(path).or_else(|absent| {
        let (archive, inner) = enclosing_archive(path).ok_or(absent)?;
        let is_folder = matches!(member(&archive, inner)?, Node::Folder(_));
        Ok(if is_folder { PathKind::Folder } else { PathKind::File })
    })
}

pub(super) fn is(wanted: PathKind, path: &Path) -> bool {
    kind(path).is_ok_and(|kind| kind == wanted)
}

/// The names in a folder, in no particular order.
pub(super) fn list(folder: &Path) -> io::Result<Vec<OsString>> {
    // The folder of a bare file name is the empty path.
    match fs::read_dir(Path::new(".").join(folder)) {
        Ok(entries) => entries.map(|entry| Ok(entry?.file_name())).collect(),
        Err(error) => {
            let Some((archive, inner)) = enclosing_archive(folder) else { return Err(error) };
            let Node::Folder(children) = member(&archive, inner)? else { return Err(error) };
            Ok(children.keys().cloned().collect())
        }
    }
}

pub(super) fn open(path: &Path) -> io::Result<Opened<Box<dyn Read + Send>>> {
    let (archive, inner) = match disk_kind(path) {
        Ok(PathKind::Folder) => return Ok(Opened::Folder(None)),
        Ok(PathKind::Special) => {
            let why = "not a regular file; FIFOs, sockets and devices are not read";
            return Err(io::Error::other(why));
        }
        Ok(kind) => match archive_cache::open(path, kind == PathKind::ShellPipe)? {
            DiskFile::Plain(file) => return Ok(Opened::File(file)),
            DiskFile::Archive(archive) => (archive, Path::new("")),
        },
        Err(absent) => enclosing_archive(path).ok_or(absent)?,
    };
    match member(&archive, inner)? {
        Node::Folder(_) => Ok(Opened::Folder(Some(Arc::clone(&archive)))),
        Node::File(bytes) => Ok(Opened::File(Box::new(Cursor::new(bytes.clone())))),
        Node::Other => Err(io::Error::other("not an NSFe or NSF file")),
        Node::Unreadable(fault) => Err(io::Error::other(fault.clone())),
    }
}

/// What is wrong with the archive, if an error of [`open`] is about one.
pub(super) fn archive_fault(error: &io::Error) -> Option<&ArchiveError> {
    error.get_ref()?.downcast_ref()
}

/// The same for every path to one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    let outer = on_disk(path);
    let mut identity = fs::canonicalize(outer).unwrap_or_else(|_| outer.to_owned());
    for part in path.strip_prefix(outer).unwrap_or(path).components() {
        match part {
            Component::ParentDir => drop(identity.pop()),
            _ => identity.push(part),
        }
    }
    identity
}

/// The file on the disk that holds `path`: the outermost archive that it leads into, else itself.
pub(crate) fn on_disk(path: &Path) -> &Path {
    let existing = path.ancestors().find_map(|outer| Some((outer, fs::metadata(outer).ok()?)));
    existing.filter(|(_, metadata)| !metadata.is_dir()).map_or(path, |(outer, _)| outer)
}

/// Whether `path` is an archive or lies in one.
pub(crate) fn is_archived(path: &Path) -> bool {
    enclosing_archive(path).is_some()
}

/// The archive on the disk that `path` is or leads into, and the rest of the path.
fn enclosing_archive(path: &Path) -> Option<(Arc<Archive>, &Path)> {
    let outer = on_disk(path);
    let archive = match disk_kind(outer).ok()? {
        PathKind::File => match archive_cache::open(outer, false).ok()? {
            DiskFile::Archive(archive) => archive,
            DiskFile::Plain(_) => return None,
        },
        // To look into a pipe would use it up.
        PathKind::ShellPipe => archive_cache::get(outer)?,
        PathKind::Folder | PathKind::Special => return None,
    };
    Some((archive, path.strip_prefix(outer).ok()?))
}

fn member<'a>(archive: &'a Archive, inner: &Path) -> io::Result<&'a Node> {
    let absent = || io::Error::new(ErrorKind::NotFound, "the archive has no such member");
    archive.root.find(inner).ok_or_else(absent)
}

fn disk_kind(path: &Path) -> io::Result<PathKind> {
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
