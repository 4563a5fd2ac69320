//! What stops a file from being read, and what only costs a part of it.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;

/// Why a container cannot be read. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The disk failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The bytes are in none of the three formats.
    #[error("not a NUT, NSV or NHNT file")]
    Unrecognised,
    /// The path names a folder, a pipe or a device.
    #[error("not a regular file; save the stream to a file first")]
    NotAFile,
    /// A part that the rest of the file depends on is at fault.
    #[error("cannot read the {part} at byte {offset}: {fault}")]
    Unreadable {
        /// The name of the part, such as "main header".
        part: &'static str,
        /// Where the part begins in the file.
        offset: u64,
        /// What is wrong with the part.
        fault: Fault,
    },
    /// NUT's headers are at fault, and so are their copies.
    #[error("{0}, and the file holds no intact copy of it")]
    NoBackup(Box<Error>),
    /// Another file of an NHNT set is at fault.
    #[error("{} belongs with it and cannot be read: {cause}", path.display())]
    Companion {
        /// The `.media` or `.info` file.
        path: PathBuf,
        /// Why that file cannot be read.
        cause: Box<Error>,
    },
    /// [`Reader::start_at`](crate::Reader::start_at) was given a time at or after the end.
    #[error("it ends at {length:.3} s, so nothing is left to start from")]
    StartPastEnd {
        /// The playing time, in seconds.
        length: f64,
    },
}

/// What is wrong at one place in a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The disk failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file ends inside the part.
    #[error("the data is cut short")]
    Cut,
    /// The part breaks a rule of the format.
    #[error("{0}")]
    Malformed(&'static str),
    /// The file is in this version of the format, which is not read.
    #[error("version {0} is not supported")]
    Unsupported(u64),
    /// The part is larger than the reader allows.
    #[error("it is over the limit of {0}")]
    OverLimit(&'static str),
}

impl Fault {
    pub(crate) fn at(self, part: &'static str, offset: u64) -> Error {
        match self {
            Self::Io(error) => Error::Io(error),
            fault => Error::Unreadable { part, offset, fault },
        }
    }

    /// Fails with `problem` unless the format's rule holds.
    pub(crate) fn require(holds: bool, problem: &'static str) -> Result<(), Self> {
        holds.then_some(()).ok_or(Self::Malformed(problem))
    }

    /// Sets a failure of the disk, which ends the reading, apart from a fault of the file.
    pub(crate) fn survivable<T>(result: Result<T, Self>) -> io::Result<Result<T, Self>> {
        match result {
            Err(Self::Io(error)) => Err(error),
            other => Ok(other),
        }
    }
}

/// What was lost so far: a message for each of the first few places.
#[derive(Debug, Default)]
pub(crate) struct Damage {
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
pub(crate) fn refusal(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason)
}
