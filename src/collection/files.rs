//! A storage in which a path goes on into an archive as into a folder.
//!
//! An archive is unpacked once, into a tree in memory. A path that leads into it is then answered
//! from that tree, without a call to the storage.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Cursor, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[cfg(feature = "archives")]
use super::archive::unpack;
use super::archive_error::ArchiveError;
use super::error::FileError;
use super::file_type::ArchiveFormat;
use super::input_file::InputFile;
use super::storage::{PathKind, Storage, join_resolved};
use super::tree::Node;
use crate::Charset;

/// When another archive is unpacked, those that nothing uses are dropped down to these limits.
const IDLE_BYTES: u64 = 4 << 20;
const IDLE_COUNT: usize = 16;

#[derive(Clone)]
pub(super) struct Files {
    storage: Arc<dyn Storage>,
    /// The most recently used is first.
    unpacked: Arc<Mutex<Vec<Arc<Archive>>>>,
    pub charset: Charset,
}

/// A file of the storage, unpacked. It is not dropped from [`Files`] while anything else holds it.
pub(super) struct Archive {
    path: PathBuf,
    identity: PathBuf,
    /// The root of a gzip file is what it holds: a file, or the root of another archive.
    root: Node,
    /// The bytes of memory that it takes.
    size: u64,
}

pub(super) enum Opened {
    File(InputFile),
    /// A folder or an archive, with the archive that it is or lies in.
    Folder(Option<Arc<Archive>>),
}

/// Where a path leads.
enum Place<'a> {
    Stored(PathKind),
    /// Into an archive, with the rest of the path.
    Member(Arc<Archive>, &'a Path),
}

impl Files {
    pub fn new(storage: impl Storage + 'static) -> Self {
        Self { storage: Arc::new(storage), unpacked: Arc::default(), charset: Charset::default() }
    }

    /// An archive of the storage counts as a file here, since it is not opened.
    pub fn kind(&self, path: &Path) -> Option<PathKind> {
        match self.locate(path).ok()? {
            Place::Stored(kind) => Some(kind),
            Place::Member(archive, inner) => archive.root.find(inner).map(Node::kind),
        }
    }

    /// The names in a folder or an archive, in no particular order.
    pub fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        match self.enter(folder)? {
            Some((archive, inner)) => archive.member(inner)?.names(),
            None => self.storage.list(folder),
        }
    }

    pub fn open(&self, path: &Path) -> Result<Opened, FileError> {
        let io_error = |error| FileError::new(path, error);
        let (archive, inner) = match self.locate(path).map_err(io_error)? {
            Place::Stored(PathKind::Folder) => return Ok(Opened::Folder(None)),
            Place::Stored(_) => match self.open_stored(path).map_err(io_error)? {
                StoredFile::Plain(file) => return Ok(Opened::File(file)),
                StoredFile::Archive(archive) => (archive, Path::new("")),
            },
            Place::Member(archive, inner) => (archive, inner),
        };
        match archive.member(inner).map_err(io_error)? {
            Node::Folder(_) => Ok(Opened::Folder(Some(Arc::clone(&archive)))),
            Node::File(bytes) => {
                let content = Box::new(Cursor::new(Arc::clone(bytes)));
                InputFile::new(path, content, self.charset).map(Opened::File).map_err(io_error)
            }
            Node::Other => Err(FileError::new(path, "not an NSFe or NSF file")),
            Node::Unreadable(fault) => Err(FileError::new(path, fault.clone())),
        }
    }

    pub fn open_file(&self, path: &Path) -> Result<InputFile, FileError> {
        let cause = match self.open(path)? {
            Opened::File(file) => return Ok(file),
            Opened::Folder(None) => "a folder, not a file",
            Opened::Folder(Some(_)) => "an archive or a folder in one; name a file inside it",
        };
        Err(FileError::new(path, cause))
    }

    /// The same for every path to one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        match self.locate(path) {
            Ok(Place::Member(archive, inner)) => join_resolved(archive.identity.clone(), inner),
            _ => self.storage.identity(path),
        }
    }

    /// If `path` is an archive that holds just one music file, returns that file's path.
    pub fn only_music_in(&self, path: &Path) -> Option<PathBuf> {
        let (archive, inner) = self.enter(path).ok()??;
        let folder = archive.root.find(inner).filter(|node| node.kind() == PathKind::Folder)?;
        let [only] = folder.music_paths(path).try_into().ok()?;
        Some(only)
    }

    /// The outermost archive that `path` leads into.
    pub fn archive_around(&self, path: &Path) -> Option<PathBuf> {
        match self.locate(path).ok()? {
            Place::Stored(_) => None,
            Place::Member(archive, _) => Some(archive.path.clone()),
        }
    }

    fn locate<'a>(&self, path: &'a Path) -> io::Result<Place<'a>> {
        let rest = |outer: &Path| path.strip_prefix(outer).ok();
        let leads_into = |outer: &Path| rest(outer).filter(|inner| !inner.as_os_str().is_empty());
        if let Some((archive, inner)) = use_unpacked(&mut self.unpacked(), leads_into) {
            return Ok(Place::Member(archive, inner));
        }
        self.storage.kind(path).map(Place::Stored).or_else(|absent| {
            let mut outers = path.ancestors().skip(1);
            let existing = outers.find_map(|outer| Some((outer, self.storage.kind(outer).ok()?)));
            let member = existing
                .filter(|&(_, kind)| kind == PathKind::File)
                .and_then(|(outer, _)| Some(Place::Member(self.archive(outer)?, rest(outer)?)));
            member.ok_or(absent)
        })
    }

    /// The archive that `path` is or leads into, and the rest of the path.
    fn enter<'a>(&self, path: &'a Path) -> io::Result<Option<(Arc<Archive>, &'a Path)>> {
        Ok(match self.locate(path)? {
            Place::Member(archive, inner) => Some((archive, inner)),
            Place::Stored(PathKind::File) => self.archive(path).zip(Some(Path::new(""))),
            Place::Stored(_) => None,
        })
    }

    fn archive(&self, path: &Path) -> Option<Arc<Archive>> {
        match self.open_stored(path).ok()? {
            StoredFile::Archive(archive) => Some(archive),
            StoredFile::Plain(_) => None,
        }
    }

    fn open_stored(&self, path: &Path) -> io::Result<StoredFile> {
        let is_this = |other: &Path| (other == path).then_some(());
        if let Some((archive, ())) = use_unpacked(&mut self.unpacked(), is_this) {
            return Ok(StoredFile::Archive(archive));
        }
        let mut file = InputFile::new(path, self.storage.open(path)?, self.charset)?;
        let Some(format) = ArchiveFormat::of(file.head()) else {
            return Ok(StoredFile::Plain(file));
        };

        // The lock is held while unpacking, so threads that want the same archive wait for one copy.
        let mut unpacked = self.unpacked();
        if let Some((archive, ())) = use_unpacked(&mut unpacked, is_this) {
            return Ok(StoredFile::Archive(archive));
        }
        drop_idle(&mut unpacked);
        let (mut root, size) = unpack(path, format, file.rewound()?);
        if let Node::Unreadable(fault @ ArchiveError::Damaged(_)) = &mut root
            && let Some(known) = file.known_fault()
        {
            *fault = known;
        }
        let identity = self.storage.identity(path);
        let archive = Arc::new(Archive { path: path.to_owned(), identity, root, size });
        unpacked.insert(0, Arc::clone(&archive));
        Ok(StoredFile::Archive(archive))
    }

    fn unpacked(&self) -> MutexGuard<'_, Vec<Arc<Archive>>> {
        self.unpacked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

enum StoredFile {
    Archive(Arc<Archive>),
    Plain(InputFile),
}

impl Archive {
    fn member(&self, inner: &Path) -> io::Result<&Node> {
        let absent = || io::Error::new(ErrorKind::NotFound, "the archive has no such member");
        self.root.find(inner).ok_or_else(absent)
    }
}

/// Finds the first archive for whose path `test` has an answer, and moves it to the front.
fn use_unpacked<T>(
    unpacked: &mut [Arc<Archive>],
    test: impl Fn(&Path) -> Option<T>,
) -> Option<(Arc<Archive>, T)> {
    let mut archives = unpacked.iter().enumerate();
    let (index, answer) = archives.find_map(|(index, it)| Some((index, test(&it.path)?)))?;
    unpacked[..=index].rotate_right(1);
    Some((Arc::clone(&unpacked[0]), answer))
}

fn drop_idle(unpacked: &mut Vec<Arc<Archive>>) {
    let (mut bytes, mut count) = (0, 0);
    unpacked.retain(|archive| {
        let is_in_use = Arc::strong_count(archive) > 1;
        if !is_in_use {
            bytes += archive.size;
            count += 1;
        }
        is_in_use || bytes <= IDLE_BYTES && count <= IDLE_COUNT
    });
}

#[cfg(not(feature = "archives"))]
fn unpack(_: &Path, _: ArchiveFormat, _: &mut dyn super::ReadSeek) -> (Node, u64) {
    (Node::Unreadable(ArchiveError::NoDecoders), 0)
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Files").field("charset", &self.charset).finish_non_exhaustive()
    }
}
