//! The file system as a storage.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{PathKind, ReadSeek, Storage};
use crate::collection::archive_error::ArchiveError;
use crate::collection::file_type::{ArchiveFormat, INNER_ARCHIVE_MAX_BYTES};
use crate::format::check_readable;

/// The file system. Links are followed, and a playlist may name any file that the process can read.
///
/// FIFOs, sockets and devices are refused, since they may never end. On Linux a pipe from the shell,
/// such as `/dev/stdin`, is read.
#[derive(Debug, Default)]
pub struct Disk {
    /// A pipe can be read only once. From then on it is a file in memory.
    pipes: Mutex<HashMap<PathBuf, Arc<[u8]>>>,
}

impl Disk {
    fn pipes(&self) -> MutexGuard<'_, HashMap<PathBuf, Arc<[u8]>>> {
        self.pipes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Storage for Disk {
    fn kind(&self, path: &Path) -> io::Result<PathKind> {
        let metadata = fs::metadata(or_current_folder(path))?;
        Ok(if metadata.is_dir() {
            PathKind::Folder
        } else if metadata.is_file() || self.pipes().contains_key(path) {
            PathKind::File
        } else {
            PathKind::Special
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        fs::read_dir(or_current_folder(folder))?.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn ReadSeek>> {
        if let Some(bytes) = self.pipes().get(path) {
            return Ok(Box::new(Cursor::new(Arc::clone(bytes))));
        }
        if check_readable(path)?.is_file() {
            return Ok(Box::new(BufReader::new(File::open(path)?)));
        }
        let bytes = read_pipe(path)?;
        self.pipes().insert(path.to_owned(), Arc::clone(&bytes));
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(or_current_folder(path)).unwrap_or_else(|_| path.to_owned())
    }
}

fn or_current_folder(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

/// Any file but an archive has a lower limit, which its parser enforces.
fn read_pipe(path: &Path) -> io::Result<Arc<[u8]>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(INNER_ARCHIVE_MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > INNER_ARCHIVE_MAX_BYTES && ArchiveFormat::of(&bytes).is_some() {
        return Err(io::Error::other(ArchiveError::MemberTooLarge(INNER_ARCHIVE_MAX_BYTES >> 20)));
    }
    Ok(bytes.into())
}
