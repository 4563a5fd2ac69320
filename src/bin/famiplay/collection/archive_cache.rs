//! Keeps unpacked archives, so that each is unpacked once however many of its members are read.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::archive::Archive;
use super::file_type::ArchiveFormat;

/// When another archive is unpacked, those that nothing uses are dropped down to this size.
const IDLE_BYTES: u64 = 4 << 20;
const IDLE_COUNT: usize = 64;

/// The most recently used is first.
static CACHE: Mutex<Vec<Cached>> = Mutex::new(Vec::new());

struct Cached {
    path: PathBuf,
    archive: Arc<Archive>,
    /// A pipe cannot be read again, so its archive is never dropped.
    is_pipe: bool,
}

/// A file on the disk.
pub(super) enum DiskFile {
    Archive(Arc<Archive>),
    Plain(Box<dyn Read + Send>),
}

pub(super) fn open(path: &Path, is_pipe: bool) -> io::Result<DiskFile> {
    if let Some(archive) = get(path) {
        return Ok(DiskFile::Archive(archive));
    }
    let (mut file, mut head) = (File::open(path)?, Vec::with_capacity(8));
    (&file).take(8).read_to_end(&mut head)?;
    let Some(format) = ArchiveFormat::of(&head) else {
        return Ok(DiskFile::Plain(Box::new(Cursor::new(head).chain(file))));
    };

    // The lock is held while unpacking, so threads that want the same archive wait for one copy.
    let mut cache = lock();
    if let Some(archive) = find(&mut cache, path) {
        return Ok(DiskFile::Archive(archive));
    }
    drop_idle(&mut cache);
    let archive = Arc::new(if is_pipe {
        Archive::of_stream(path, &mut Cursor::new(head).chain(file))
    } else {
        file.rewind()?;
        Archive::of_file(path, format, &mut file)
    });
    cache.insert(0, Cached { path: path.to_owned(), archive: Arc::clone(&archive), is_pipe });
    Ok(DiskFile::Archive(archive))
}

/// The archive at `path`, if it is unpacked already.
pub(super) fn get(path: &Path) -> Option<Arc<Archive>> {
    find(&mut lock(), path)
}

fn lock() -> MutexGuard<'static, Vec<Cached>> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find(cache: &mut [Cached], path: &Path) -> Option<Arc<Archive>> {
    let index = cache.iter().position(|cached| cached.path == path)?;
    cache[..=index].rotate_right(1);
    Some(Arc::clone(&cache[0].archive))
}

fn drop_idle(cache: &mut Vec<Cached>) {
    let (mut bytes, mut count) = (0, 0);
    cache.retain(|Cached { archive, is_pipe, .. }| {
        *is_pipe || Arc::strong_count(archive) > 1 || {
            (bytes, count) = (bytes + archive.size, count + 1);
            bytes <= IDLE_BYTES && count <= IDLE_COUNT
        }
    });
}
