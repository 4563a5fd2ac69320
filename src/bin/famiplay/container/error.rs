//! What stops a file from being read, and what only costs a part of it.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;

/// Why a container cannot be read. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("not a NUT, NSV or NHNT file")]
    Unrecognised,
    #[error("not a regular file; save the stream to a file first")]
    NotAFile,
    #[error("cannot read the {part} at byte {offset}: {fault}")]
    Unreadable { part: &'static str, offset: u64, fault: Fault },
    #[error("{0}, and the file holds no intact copy of it")]
    NoBackup(Box<Error>),
    #[error("{} belongs with it and cannot be read: {cause}", path.display())]
    Companion { path: PathBuf, cause: Box<Error> },
    #[error("it ends at {length:.3} s, so nothing is left to start from")]
    StartPastEnd { length: f64 },
}

/// What is wrong at one place in a file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the data is cut short")]
    Cut,
    #[error("{0}")]
    Malformed(&'static str),
    #[error("version {0} is not supported")]
    Unsupported(u64),
    #[error("it is over the limit of {0}")]
    OverLimit(&'static str),
}

impl Fault {
    pub(super) fn at(self, part: &'static str, offset: u64) -> Error {
        match self {
            Self::Io(error) => Error::Io(error),
            fault => Error::Unreadable { part, offset, fault },
        }
    }

    /// Fails with `problem` unless the format's rule holds.
    pub(super) fn require(holds: bool, problem: &'static str) -> Result<(), Self> {
        holds.then_some(()).ok_or(Self::Malformed(problem))
    }

    /// Sets a failure of the disk, which ends the reading, apart from a fault of the file.
    pub(super) fn survivable<T>(result: Result<T, Self>) -> io::Result<Result<T, Self>> {
        match result {
            Err(Self::Io(error)) => Err(error),
            other => Ok(other),
        }
    }
}

/// What was lost so far: a message for each of the first few places.
#[derive(Debug, Default)]
pub(super) struct Damage {
    messages: Vec<String>,
    /// The kinds of intact data that were stepped over, as they are in no stream that is read.
    pub skipped: BTreeSet<&'static str>,
}

impl Damage {
    const MAX_MESSAGES: usize = 20;

    /// A place that is passed again after a seek is noted once.
    pub fn note(&mut self, message: String) {
        if self.messages.len() > Self::MAX_MESSAGES || self.messages.contains(&message) {
            return;
        }
        self.messages.push(match self.messages.len() {
            Self::MAX_MESSAGES => "there is more damage than is listed".to_owned(),
            _ => message,
        });
    }

    pub fn messages(&self) -> &[String] {
        &self.messages
    }
}

/// The error for what a muxer is given and its format cannot hold.
pub(super) fn refusal(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason)
}
