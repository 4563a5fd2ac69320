//! Expands a folder or an archive into its music files.

use std::collections::HashSet;
use std::ffi::OsString;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive_error::ArchiveError;
use super::error::FileError;
use super::file_name::natural_key;
use super::file_type::is_named_as_music;
use super::files::{Archive, Files, Opened};
use super::input_file::InputFile;
use super::pairing::ListScope;
use super::storage::PathKind;

/// Goes through the file that an input names, or through the music in and below its folder or
/// archive in natural order.
pub(super) struct Walk {
    files: Files,
    input: PathBuf,
    /// The playlists that were named instead of the input.
    given_lists: Option<Vec<PathBuf>>,
    has_started: bool,
    /// The folders from the input down to the current one.
    trail: Vec<OpenFolder>,
    /// Links can lead to a folder many times, and in circles. A hash of each identity is enough.
    entered: HashSet<u64>,
    has_yielded: bool,
}

struct OpenFolder {
    path: PathBuf,
    unvisited: std::vec::IntoIter<OsString>,
    /// Keeps the archive unpacked while the walk is in it.
    _archive: Option<Arc<Archive>>,
}

pub(super) enum Step {
    /// A file to load, and where its playlists may be.
    Found(InputFile, ListScope),
    Failed(FileError),
    /// The walk has left this folder or archive for good.
    Left(PathBuf),
}

impl Walk {
    pub fn new(files: &Files, input: PathBuf) -> Self {
        Self {
            files: files.clone(),
            input,
            given_lists: None,
            has_started: false,
            trail: Vec::new(),
            entered: HashSet::new(),
            has_yielded: false,
        }
    }

    /// Makes the input a music file that is to be played with `lists`.
    pub fn with_lists(self, lists: Vec<PathBuf>) -> Self {
        Self { given_lists: Some(lists), ..self }
    }

    fn visit_input(&mut self) -> Result<Option<Step>, FileError> {
        let input = self.input.clone();
        if let Some(lists) = self.given_lists.take() {
            return Ok(Some(Step::Found(self.files.open_file(&input)?, ListScope::Given(lists))));
        }
        match self.files.open(&input)? {
            Opened::Folder(archive) => self.enter(input, archive).map(|()| None),
            Opened::File(file) => {
                let scope = self.files.archive_around(&input).map(ListScope::Within);
                Ok(Some(Step::Found(file, scope.unwrap_or(ListScope::Beside))))
            }
        }
    }

    fn visit_child(&mut self, path: PathBuf) -> Result<Option<Step>, FileError> {
        if !matches!(self.files.kind(&path), Some(PathKind::File | PathKind::Folder)) {
            return Ok(None);
        }
        // A file that is named like music but is none deserves a report.
        let is_expected = is_named_as_music(&path);
        match self.files.open(&path) {
            Ok(Opened::Folder(archive)) => self.enter(path, archive).map(|()| None),
            Ok(Opened::File(file)) if is_expected || file.is_music() => {
                Ok(Some(Step::Found(file, ListScope::Within(self.input.clone()))))
            }
            Err(mut error) if is_expected || error.source.is::<ArchiveError>() => {
                // A RAR is often left beside what was unpacked from it, so it is no failure.
                error.is_warning = matches!(error.source.downcast_ref(), Some(ArchiveError::Rar));
                Err(error)
            }
            _ => Ok(None),
        }
    }

    fn enter(&mut self, path: PathBuf, archive: Option<Arc<Archive>>) -> Result<(), FileError> {
        if !self.entered.insert(self.entered.hasher().hash_one(self.files.identity(&path))) {
            return Ok(());
        }
        let mut names = self.files.list(&path).map_err(|error| FileError::new(&path, error))?;
        // Names with equal keys keep this order.
        names.sort();
        names.sort_by_cached_key(|name| {
            let is_folder = self.files.kind(&path.join(name)) == Some(PathKind::Folder);
            natural_key(Path::new(name).file_stem().filter(|_| !is_folder).unwrap_or(name))
        });
        self.trail.push(OpenFolder { path, unvisited: names.into_iter(), _archive: archive });
        Ok(())
    }

    fn no_music(&self) -> FileError {
        let is_folder = self.files.kind(&self.input) == Some(PathKind::Folder);
        let place = if is_folder { "folder" } else { "archive" };
        FileError::new(&self.input, format!("no NSFe or NSF files in this {place}"))
    }
}

impl Iterator for Walk {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        loop {
            let visited = if !std::mem::replace(&mut self.has_started, true) {
                self.visit_input()
            } else if let Some(folder) = self.trail.last_mut() {
                let Some(child) = folder.unvisited.next().map(|name| folder.path.join(name)) else {
                    return self.trail.pop().map(|folder| Step::Left(folder.path));
                };
                self.visit_child(child)
            } else if self.has_yielded {
                return None;
            } else {
                Err(self.no_music())
            };
            if let Some(step) = visited.transpose() {
                self.has_yielded |= !step.as_ref().is_err_and(FileError::is_warning);
                return Some(step.unwrap_or_else(Step::Failed));
            }
        }
    }
}
