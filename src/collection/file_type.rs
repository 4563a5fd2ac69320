//! What a file's first bytes and its name say that it is.

use std::path::Path;

use crate::{Album, Playlist};

/// Enough of a file to tell what it is.
pub(super) const HEAD_SIZE: usize = 4096;
/// An archive in an archive or in a pipe is read whole before it is unpacked.
pub(super) const INNER_ARCHIVE_MAX_BYTES: usize = 64 << 20;

pub(super) const PLAYLIST_EXTENSIONS: [&str; 3] = ["m3u", "m3u8", "pls"];

#[derive(Clone, Copy)]
pub(super) enum ArchiveFormat {
    Zip,
    SevenZip,
    Tar,
    Gzip,
    /// Known only so that it can be refused by name.
    Rar,
}

impl ArchiveFormat {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            // A member; the end of an empty archive; the marks of one that might have been split.
            [b'P', b'K', 3, 4, ..]
            | [b'P', b'K', 5, 6, ..]
            | [b'P', b'K', 7, 8, ..]
            | [b'P', b'K', b'0', b'0', b'P', b'K', ..] => Some(Self::Zip),
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Some(Self::SevenZip),
            [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => Some(Self::Rar),
            _ if head.get(257..262) == Some(b"ustar") && !Album::is_recognised(head) => {
                Some(Self::Tar)
            }
            _ => None,
        }
    }
}

/// Whether a file that cannot be read is a part of a split archive, by its name and its two ends.
pub(super) fn is_part_of_archive(path: &Path, head: &[u8], tail: &[u8]) -> bool {
    let is_numbered = match path.extension().unwrap_or_default().as_encoded_bytes() {
        [b'z' | b'Z', b'0'..=b'9', b'0'..=b'9'] => true,
        [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => is_named_as_archive(&path.with_extension("")),
        _ => false,
    };
    // A split zip begins with a mark, and its last record has the number of its last part.
    is_numbered
        || head.starts_with(b"PK\x07\x08")
        || matches!(tail, [b'P', b'K', 5, 6, 1..=255, ..])
}

/// Whether a file is a program for Windows or for Linux.
pub(super) fn is_program(head: &[u8]) -> bool {
    head.starts_with(b"MZ") || head.starts_with(b"\x7FELF")
}

fn is_named_as_archive(path: &Path) -> bool {
    has_extension(without_gz(path), &["zip", "7z", "rar", "tar", "tgz"])
}

pub(super) fn is_named_as_music(path: &Path) -> bool {
    has_extension(without_gz(path), &["nsf", "nsfe", "nsf2"]) && !is_litter(path)
}

pub(super) fn is_named_as_playlist(path: &Path) -> bool {
    has_extension(without_gz(path), &PLAYLIST_EXTENSIONS) && !is_litter(path)
}

/// The largest size for a file that is named as music, a playlist or an archive.
pub(super) fn size_limit_by_name(path: &Path) -> Option<usize> {
    if is_named_as_music(path) {
        Some(Album::MAX_BYTES)
    } else if is_named_as_playlist(path) {
        Some(Playlist::MAX_BYTES)
    } else {
        is_named_as_archive(path).then_some(INNER_ARCHIVE_MAX_BYTES)
    }
}

/// macOS leaves a `._` file of attributes for each real one: beside it, or in a zip under `__MACOSX`.
pub(super) fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
}

/// For a gzip file, the name that it would have if it were unpacked.
pub(super) fn without_gz(path: &Path) -> &Path {
    match path.file_stem() {
        Some(stem) if has_extension(path, &["gz"]) => Path::new(stem),
        _ => path,
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|other| own.eq_ignore_ascii_case(other))
}
