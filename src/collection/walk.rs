//! Expands a folder into its music files.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use super::input_file::{MUSIC_EXTENSIONS, has_extension};
use super::storage::{self, PathKind};
use super::{FileError, InputFile};

/// The file that an input names, or the music in and below its folder, in natural order.
pub(crate) struct Walk {
    input: Option<PathBuf>,
    /// A folder that has yielded nothing so far.
    empty_folder: Option<PathBuf>,
    /// The next is last.
    pending: Vec<PathBuf>,
    /// Links can lead to a folder many times, and in circles.
    entered: HashSet<PathBuf>,
}

impl Walk {
    pub fn new(input: PathBuf) -> Self {
        let folder = storage::is(PathKind::Folder, &input).then(|| input.clone());
        Self {
            input: folder.is_none().then_some(input),
            pending: Vec::from_iter(folder.clone()),
            empty_folder: folder,
            entered: HashSet::new(),
        }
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

    fn visit(&mut self, path: &Path) -> Result<Option<InputFile>, FileError> {
        if storage::is(PathKind::Folder, path) {
            self.enter(path).map_err(|error| FileError::new(path, error))?;
            return Ok(None);
        }
        // A file that is named like music but is none deserves a report. macOS leaves a
        // "._" file of attributes beside each real one.
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let expected = has_extension(path, &MUSIC_EXTENSIONS) && !name.starts_with(b"._");
        match storage::is(PathKind::File, path).then(|| InputFile::open(path)) {
            Some(Ok(file)) if expected || file.is_music() => Ok(Some(file)),
            Some(Err(error)) if expected => Err(error),
            _ => Ok(None),
        }
    }
}

impl Iterator for Walk {
    type Item = Result<InputFile, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(path) = self.input.take() {
            return Some(InputFile::open(&path));
        }
        while let Some(path) = self.pending.pop() {
            if let Some(found) = self.visit(&path).transpose() {
                self.empty_folder = None;
                return Some(found);
            }
        }
        self.empty_folder
            .take()
            .map(|path| Err(FileError::new(&path, "no NSFe or NSF files in this folder")))
    }
}

/// Sorts "2" before "10", whatever the zeros in front, and ignores case.
fn natural_key(name: &OsStr) -> Vec<u8> {
    let name = name.to_string_lossy().to_lowercase();
    let mut key = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            key.extend([b'0', digits.len() as u8]);
            key.extend(digits);
        } else {
            key.extend(run);
        }
    }
    key
}
