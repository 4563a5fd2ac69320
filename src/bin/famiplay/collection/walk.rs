//! Expands a folder or an archive into its music files.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{Archive, ArchiveError};
use super::file_name::natural_key;
use super::file_type::is_named_as_music;
use super::pairing::ListScope;
use super::storage::{self, Opened, PathKind};
use super::{FileError, InputFile};

/// A file to load.
pub(crate) struct Found {
    pub file: InputFile,
    pub(super) lists: ListScope,
}

/// The file that an input names, or the music in and below its folder or archive, in natural order.
pub(crate) struct Walk {
    input: PathBuf,
    /// The next is last.
    pending: Vec<PathBuf>,
    /// Links can lead to a folder many times, and in circles.
    entered: HashSet<PathBuf>,
    /// Keeps the archive that is being walked unpacked.
    archive: Option<Arc<Archive>>,
    has_yielded: bool,
}

impl Walk {
    pub fn new(input: PathBuf) -> Self {
        let pending = vec![input.clone()];
        Self { input, pending, entered: HashSet::new(), archive: None, has_yielded: false }
    }

    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        if self.entered.insert(storage::identity(folder)) {
            let mut paths: Vec<_> =
                storage::list(folder)?.iter().map(|name| folder.join(name)).collect();
            paths.sort_by_cached_key(|path| {
                let stem = if storage::is(PathKind::Folder, path) {
                    path.file_name()
                } else {
                    path.file_stem()
                };
                (natural_key(stem.unwrap_or_default()), path.clone())
            });
            self.pending.extend(paths.into_iter().rev());
        }
        Ok(())
    }

    fn visit(&mut self, path: &Path) -> io::Result<Option<Found>> {
        let is_input = path == self.input;
        let is_readable = |kind| matches!(kind, PathKind::File | PathKind::Folder);
        if !is_input && !storage::kind(path).is_ok_and(is_readable) {
            return Ok(None);
        }
        if self.archive.is_some() && storage::on_disk(path) == path {
            self.archive = None;
        }
        // A file that is named like music but is none deserves a report.
        let is_expected = is_input || is_named_as_music(path);
        match InputFile::open_or_enter(path) {
            Ok(Opened::Folder(archive)) => {
                self.archive = archive;
                self.enter(path).map(|()| None)
            }
            Ok(Opened::File(file)) if is_expected || file.is_music() => {
                let root = if is_input { storage::on_disk(path) } else { &self.input };
                let is_alone = root == path;
                let lists =
                    if is_alone { ListScope::Beside } else { ListScope::Within(root.to_owned()) };
                Ok(Some(Found { file, lists }))
            }
            Err(error) if is_expected || storage::archive_fault(&error).is_some() => Err(error),
            _ => Ok(None),
        }
    }

    /// A RAR is often left beside what was unpacked from it, so meeting one is no failure.
    fn error(&self, path: &Path, cause: &io::Error) -> FileError {
        let mut error = FileError::new(path, cause);
        error.is_warning =
            path != self.input && matches!(storage::archive_fault(cause), Some(ArchiveError::Rar));
        error
    }
}

impl Iterator for Walk {
    type Item = Result<Found, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(path) = self.pending.pop() {
            if let Some(found) = self.visit(&path).transpose() {
                let found = found.map_err(|cause| self.error(&path, &cause));
                self.has_yielded |= !found.as_ref().is_err_and(|error| error.is_warning);
                return Some(found);
            }
        }
        self.archive = None;
        (!std::mem::replace(&mut self.has_yielded, true)).then(|| {
            let place =
                if storage::is(PathKind::Folder, &self.input) { "folder" } else { "archive" };
            Err(FileError::new(&self.input, format_args!("no NSFe or NSF files in this {place}")))
        })
    }
}
