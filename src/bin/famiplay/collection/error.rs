//! What can be wrong with an input.

use std::fmt::Display;
use std::path::Path;

use famiplay::printable;

/// Why a file is skipped. The message begins with its path.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct FileError {
    message: String,
    /// Whether the command succeeds all the same, since nobody asked for this file.
    pub is_warning: bool,
}

impl FileError {
    pub fn new(path: &Path, cause: impl Display) -> Self {
        let message = printable(&format!("{}: {cause}", path.display())).into();
        Self { message, is_warning: false }
    }
}

/// The faults that one file survives, each after its path.
pub(super) struct FileWarnings<'a> {
    path: &'a Path,
    messages: Vec<String>,
    left_out: usize,
}

impl<'a> FileWarnings<'a> {
    /// A playlist can have a fault on each of thousands of lines.
    const MOST_ADDED: usize = 50;

    /// Starts with the warnings that the library gave.
    pub fn new(path: &'a Path, own: &[String]) -> Self {
        Self { path, messages: own.to_vec(), left_out: 0 }
    }

    pub fn push(&mut self, warning: impl Display) {
        if self.messages.len() < Self::MOST_ADDED {
            self.messages.push(warning.to_string());
        } else {
            self.left_out += 1;
        }
    }

    pub fn finish(self) -> impl Iterator<Item = String> {
        let rest = (self.left_out > 0).then(|| format!("{} more warnings", self.left_out));
        let named = move |warning| format!("{}: {warning}", self.path.display());
        self.messages.into_iter().chain(rest).map(named)
    }
}
