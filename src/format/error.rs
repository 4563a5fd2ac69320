//! What can be wrong with a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::printable;

/// Why a file could not be loaded. Its message names the file and the cause.
#[derive(Debug, thiserror::Error)]
pub struct LoadError {
    kind: LoadErrorKind,
    message: String,
    offset: Option<usize>,
    path: Option<PathBuf>,
    source: Option<io::Error>,
}

/// The kinds of [`LoadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LoadErrorKind {
    /// The file could not be read.
    Io,
    /// The file is empty or of another type.
    Unrecognised,
    /// The file is cut off or breaks its format's rules.
    Malformed,
    /// The file needs something that this version does not have.
    Unsupported,
    /// The file is over the size limit.
    TooLarge,
}

impl LoadError {
    /// The kind of failure.
    pub fn kind(&self) -> LoadErrorKind {
        self.kind
    }

    /// The byte at which a malformed or unsupported file goes wrong.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// The file, unless the bytes came from memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    fn new(kind: LoadErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), offset: None, path: None, source: None }
    }

    pub(super) fn io(error: io::Error) -> Self {
        let described = Self::new(LoadErrorKind::Io, error.to_string());
        Self { source: Some(error), ..described }
    }

    /// Refuses `bytes` if they are more than `subject` may have.
    pub(crate) fn check_size(bytes: &[u8], limit: usize, subject: &str) -> Result<(), Self> {
        if bytes.len() <= limit {
            return Ok(());
        }
        let message = format!("too large: the limit for {subject} is {} MiB", limit >> 20);
        Err(Self::new(LoadErrorKind::TooLarge, message))
    }

    pub(super) fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Self { offset: Some(offset), ..Self::new(LoadErrorKind::Malformed, message) }
    }

    pub(super) fn unsupported(offset: usize, what: impl fmt::Display) -> Self {
        let message = format!("{what}; the file needs a newer player");
        Self { offset: Some(offset), ..Self::new(LoadErrorKind::Unsupported, message) }
    }

    /// Names the files that people most often mistake for music.
    pub(super) fn unrecognised(start: &[u8]) -> Self {
        let message = match start {
            [] => "the file is empty",
            [b'N', b'E', b'S', 0x1A, ..] => "not an NSFe or NSF file but a game ROM",
            [b'P', b'K', 3, 4, ..] | [b'7', b'z', 0xBC, ..] | [b'R', b'a', b'r', b'!', ..] => {
                "not an NSFe or NSF file but an archive; unpack it first"
            }
            _ => "not an NSFe or NSF file",
        };
        Self::new(LoadErrorKind::Unrecognised, message)
    }

    pub(super) fn in_file(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", printable(&path.to_string_lossy()))?;
        }
        f.write_str(&printable(&self.message))
    }
}

/// Faults that a file survives. A file can hold millions, so only the first are kept.
#[derive(Debug, Default)]
pub(super) struct Warnings {
    kept: Vec<String>,
    dropped: usize,
}

impl Warnings {
    const KEPT: usize = 50;

    pub fn push(&mut self, warning: impl fmt::Display) {
        if self.kept.len() < Self::KEPT {
            self.kept.push(warning.to_string());
        } else {
            self.dropped += 1;
        }
    }

    pub fn into_vec(mut self) -> Vec<String> {
        if self.dropped > 0 {
            self.kept.push(format!("{} more warnings", self.dropped));
        }
        self.kept
    }
}
