//! Why an archive, or a member of one, cannot be read.

use std::fmt::Display;
use std::io;

#[derive(Debug, Clone, thiserror::Error)]
pub(super) enum ArchiveError {
    #[cfg(not(feature = "archives"))]
    #[error("archives are not read here; unpack it first")]
    NoDecoders,
    #[error("the archive is damaged or cut off ({0})")]
    Damaged(String),
    #[error("the archive is encrypted; unpack it with its password first")]
    Encrypted,
    #[error("one part of a split archive, which is not read; unpack it first")]
    Split,
    #[error("a program, perhaps a self-extracting archive, which is not read; unpack it first")]
    SelfExtracting,
    #[error("RAR archives are not read; unpack it first, or repack it as zip or 7z")]
    Rar,
    #[error("the archive is compressed with {0}, which is not read; unpack it first")]
    Method(String),
    /// The limit is in MiB.
    #[error("too large: the limit for such a file in an archive is {0} MiB")]
    MemberTooLarge(usize),
    #[error("archives are nested too deeply: the limit is {0}")]
    TooDeep(usize),
    #[error("too many members: the limit for an archive is {0}")]
    TooManyMembers(u64),
    /// The limit is in MiB.
    #[error("too large: the limit for {0} is {1} MiB; unpack it first")]
    TooLarge(&'static str, u64),
}

impl ArchiveError {
    pub fn damaged(cause: impl Display) -> Self {
        Self::Damaged(format!("{:.100}", cause.to_string()))
    }

    /// Whether this is a limit on an archive as a whole, with all that is nested in it.
    pub fn ends_archive(&self) -> bool {
        matches!(self, Self::TooManyMembers(_) | Self::TooLarge(..))
    }
}

impl From<io::Error> for ArchiveError {
    fn from(error: io::Error) -> Self {
        Self::damaged(error)
    }
}
