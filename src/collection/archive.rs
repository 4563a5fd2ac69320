//! Unpacks zip, 7z, tar and gzip into memory.
//!
//! An archive is unpacked in one pass, with the archives inside it, into a tree of [`Node`]s. Only
//! music and playlists are kept. Nothing is allocated for a size that the archive merely claims.

mod gzip;
mod limits;
mod names;
mod seven_zip;
mod tar;
mod zip;

use std::io::{Cursor, Read};
use std::path::Path;

use super::archive_error::ArchiveError;
use super::file_type::{self, ArchiveFormat, HEAD_SIZE};
use super::storage::ReadSeek;
use super::tree::Node;
use crate::{Album, Charset, Playlist};
use gzip::GzipReader;
use limits::Allowance;

/// Returns the root of the archive, and the bytes of memory that it takes.
pub(super) fn unpack(name: &Path, format: ArchiveFormat, file: &mut dyn ReadSeek) -> (Node, u64) {
    let mut unpacker = Unpacker::default();
    match unpacker.archive(name, format, file) {
        Ok(root) => (root, unpacker.allowance.held()),
        Err(error) => (Node::Unreadable(error), 0),
    }
}

#[derive(Default)]
struct Unpacker {
    allowance: Allowance,
    depth: usize,
    /// Music files found so far.
    music_count: usize,
    /// Why the first member of the current archive that could not be read could not.
    first_fault: Option<ArchiveError>,
}

impl Unpacker {
    fn archive(
        &mut self,
        name: &Path,
        format: ArchiveFormat,
        file: &mut dyn ReadSeek,
    ) -> Result<Node, ArchiveError> {
        limits::check_depth(self.depth)?;
        self.depth += 1;
        let (music_before, outer_fault) = (self.music_count, self.first_fault.take());
        let node = match format {
            ArchiveFormat::Zip => zip::unpack(self, file),
            ArchiveFormat::SevenZip => seven_zip::unpack(self, file),
            ArchiveFormat::Tar => tar::unpack(self, file),
            ArchiveFormat::Gzip => {
                self.file(file_type::without_gz(name), 0, &mut GzipReader::new(file))
            }
            ArchiveFormat::Rar => Err(ArchiveError::Rar),
        };
        self.depth -= 1;
        match std::mem::replace(&mut self.first_fault, outer_fault) {
            // One message is enough for an archive of which nothing can be played.
            Some(fault) if self.music_count == music_before => node.and(Err(fault)),
            _ => node,
        }
    }

    /// The folder that the members of an archive make, each after its path.
    fn tree(
        &mut self,
        members: impl IntoIterator<Item = (String, Node)>,
    ) -> Result<Node, ArchiveError> {
        Node::tree(members, |folder| self.allowance.count_member(folder.len()))
    }

    /// Reads one member. Its faults stay its own; only a limit on the whole archive is an error.
    fn member(
        &mut self,
        name: &Path,
        claimed_size: u64,
        content: Result<&mut dyn Read, ArchiveError>,
    ) -> Result<Node, ArchiveError> {
        if file_type::is_litter(name) {
            return Ok(Node::Other);
        }
        match content.and_then(|content| self.file(name, claimed_size, content)) {
            Err(fault) if !fault.ends_archive() => {
                self.first_fault.get_or_insert_with(|| fault.clone());
                let is_missed = file_type::size_limit_by_name(name).is_some();
                Ok(if is_missed { Node::Unreadable(fault) } else { Node::Other })
            }
            node => node,
        }
    }

    fn file(
        &mut self,
        name: &Path,
        claimed_size: u64,
        content: &mut dyn Read,
    ) -> Result<Node, ArchiveError> {
        let mut bytes = Vec::new();
        self.allowance.read(content, &mut bytes, HEAD_SIZE)?;
        let format = ArchiveFormat::of(&bytes);
        let is_music = Album::is_recognised(&bytes);
        let limit = match file_type::size_limit_by_name(name) {
            _ if format.is_some() => file_type::INNER_ARCHIVE_MAX_BYTES,
            _ if is_music => Album::MAX_BYTES,
            Some(limit) => limit,
            None if Playlist::is_recognised(&bytes, Charset::default()) => Playlist::MAX_BYTES,
            None => return Ok(Node::Other),
        };
        if claimed_size <= limit as u64 {
            self.allowance.read(content, &mut bytes, limit + 1)?;
        }
        if claimed_size.max(bytes.len() as u64) > limit as u64 {
            return Ok(Node::Unreadable(ArchiveError::MemberTooLarge(limit >> 20)));
        }
        let size = bytes.len() as u64;
        self.allowance.hold(size)?;
        let Some(format) = format else {
            self.music_count += usize::from(is_music);
            return Ok(Node::File(bytes.into()));
        };
        bytes.shrink_to_fit();
        let node = self.archive(name, format, &mut Cursor::new(bytes));
        self.allowance.release(size);
        node
    }
}
