//! What one archive may cost, together with all that is nested in it.

use std::io::Read;

use super::ArchiveError;

/// The music and playlists that are kept, and all that is needed to unpack them.
const MEMORY_LIMIT: u64 = 160 << 20;
/// Bounds the time. It counts the other files of a solid archive, which must be decoded to get past.
const UNPACKED_LIMIT: u64 = 512 << 20;
/// Files and folders.
const MEMBER_LIMIT: u64 = 100_000;
const DEPTH_LIMIT: usize = 4;
/// About what a node of the tree takes, besides its name and content.
const MEMBER_SIZE: u64 = 256;

/// How much of each limit has been used.
#[derive(Default)]
pub(super) struct Allowance {
    held: u64,
    unpacked: u64,
    members: u64,
}

impl Allowance {
    pub fn held(&self) -> u64 {
        self.held
    }

    /// Counts memory, until it is [released](Self::release).
    pub fn hold(&mut self, size: u64) -> Result<(), ArchiveError> {
        self.check_memory(size)?;
        self.held += size;
        Ok(())
    }

    pub fn release(&mut self, size: u64) {
        self.held -= size;
    }

    fn check_memory(&self, size: u64) -> Result<(), ArchiveError> {
        let error = ArchiveError::TooLarge("the memory that an archive takes", MEMORY_LIMIT >> 20);
        if size > MEMORY_LIMIT - self.held { Err(error) } else { Ok(()) }
    }

    /// Refuses if `size` more bytes could not be unpacked.
    pub fn check_unpacked(&self, size: u64) -> Result<(), ArchiveError> {
        let error = ArchiveError::TooLarge("an archive's contents", UNPACKED_LIMIT >> 20);
        if size > UNPACKED_LIMIT - self.unpacked { Err(error) } else { Ok(()) }
    }

    pub fn count_unpacked(&mut self, size: u64) -> Result<(), ArchiveError> {
        self.check_unpacked(size)?;
        self.unpacked += size;
        Ok(())
    }

    /// Refuses if there is no room for `count` more members.
    pub fn check_members(&self, count: u64) -> Result<(), ArchiveError> {
        let error = ArchiveError::TooManyMembers(MEMBER_LIMIT);
        if count > MEMBER_LIMIT - self.members { Err(error) } else { Ok(()) }
    }

    pub fn count_member(&mut self, name_size: usize) -> Result<(), ArchiveError> {
        self.check_members(1)?;
        self.members += 1;
        // A name is held as bytes and as text, in which a byte may have become three.
        self.hold(MEMBER_SIZE + 8 * name_size as u64)
    }

    /// Extends `bytes` to `size`, or to the end of `content`.
    pub fn read(
        &mut self,
        content: &mut dyn Read,
        bytes: &mut Vec<u8>,
        size: usize,
    ) -> Result<(), ArchiveError> {
        let start = bytes.len();
        let wanted = ((size - start) as u64).min(MEMORY_LIMIT - self.held + 1);
        let outcome = content.take(wanted).read_to_end(bytes);
        self.count_unpacked((bytes.len() - start) as u64)?;
        self.check_memory(bytes.len() as u64)?;
        Ok(outcome.map(drop)?)
    }
}

/// Refuses to open an archive that lies within `depth` others.
pub(super) fn check_depth(depth: usize) -> Result<(), ArchiveError> {
    if depth < DEPTH_LIMIT { Ok(()) } else { Err(ArchiveError::TooDeep(DEPTH_LIMIT)) }
}
