//! Tar.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::{ArchiveError, Node, ReadSeek, Unpacker, names};

/// The most that the headers of one member may take. The decoder keeps them whole, long names and all.
const HEADER_LIMIT: u64 = 1 << 20;

pub(super) fn unpack(
    unpacker: &mut Unpacker,
    file: &mut dyn ReadSeek,
) -> Result<Node, ArchiveError> {
    let size = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    let allowed = Cell::new(HEADER_LIMIT);
    let mut archive = tar::Archive::new(LimitedReader { file, allowed: &allowed });
    let (mut names, mut nodes) = (Vec::new(), Vec::new());
    for entry in archive.entries_with_seek()? {
        let mut entry = entry?;
        let name = entry.path_bytes().into_owned();
        unpacker.allowance.count_unpacked(HEADER_LIMIT - allowed.replace(u64::MAX))?;
        unpacker.allowance.count_member(name.len())?;
        if entry.header().entry_type().is_file() {
            let claimed_size = entry.size();
            // Tar has no checksums, so nothing else would tell that a member is cut off.
            let content = if entry.raw_file_position().saturating_add(claimed_size) > size {
                Err(ArchiveError::damaged("it ends inside a member"))
            } else {
                Ok(&mut entry as &mut dyn Read)
            };
            let ascii_name = String::from_utf8_lossy(&name);
            nodes.push(unpacker.member(Path::new(&*ascii_name), claimed_size, content)?);
            names.push(name);
        }
        allowed.set(HEADER_LIMIT);
    }
    let names = names::decode_all(&names, &nodes);
    unpacker.tree(names.into_iter().zip(nodes))
}

/// A file of which only so many more bytes may be read.
struct LimitedReader<'a> {
    file: &'a mut dyn ReadSeek,
    allowed: &'a Cell<u64>,
}

impl Read for LimitedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let left = self.allowed.get().checked_sub(count as u64);
        self.allowed.set(left.ok_or_else(|| io::Error::other("a member's header is too long"))?);
        Ok(count)
    }
}

impl Seek for LimitedReader<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
