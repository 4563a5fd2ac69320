//! What can be wrong with an input.

use std::error::Error;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::printable;

/// Why a file is skipped. The message names the file and the cause, and is [`printable`].
///
/// If the file was read but is no valid music or playlist, the error's `source` is a
/// [`LoadError`](crate::LoadError).
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    pub(super) source: Box<dyn Error + Send + Sync>,
    pub(super) is_warning: bool,
}

impl FileError {
    pub(super) fn new(path: &Path, cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self { path: path.to_owned(), source: cause.into(), is_warning: false }
    }

    /// The file, folder or archive that is skipped.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether this is no failure, since nobody asked for the file and it is often not wanted.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let separator = if self.path.as_os_str().is_empty() { "" } else { ": " };
        f.write_str(&printable(&format!("{}{separator}{}", self.path.display(), self.source)))
    }
}

/// The faults that one file survives.
pub(super) struct FileWarnings {
    path: PathBuf,
    messages: Vec<String>,
    left_out: usize,
}

impl FileWarnings {
    /// A playlist can have a fault on each of thousands of lines.
    const MOST_ADDED: usize = 50;

    /// Starts with the warnings that the file's parser gave.
    pub fn new(path: &Path, own: &[String]) -> Self {
        Self { path: path.to_owned(), messages: own.to_vec(), left_out: 0 }
    }

    pub fn push(&mut self, warning: impl Display) {
        if self.messages.len() < Self::MOST_ADDED {
            self.messages.push(warning.to_string());
        } else {
            self.left_out += 1;
        }
    }

    /// Adds a warning about the line of a playlist that has this number.
    pub fn push_line(&mut self, number: usize, fault: impl Display) {
        self.push(format_args!("line {number}: {fault}"));
    }

    /// Each warning after the path of the file.
    pub fn finish(self) -> impl Iterator<Item = String> {
        let rest = (self.left_out > 0).then(|| format!("{} more warnings", self.left_out));
        let named = move |warning| format!("{}: {warning}", self.path.display());
        self.messages.into_iter().chain(rest).map(named)
    }
}
