//! The small files that the player keeps for its user: preferences, favourites, the place to resume.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use famiplay::Playlist;

/// The file on the disk that holds `path`: the outermost archive that it leads into, else itself.
pub(crate) fn on_disk(path: &Path) -> &Path {
    path.ancestors().find(|outer| outer.exists()).filter(|outer| !outer.is_dir()).unwrap_or(path)
}

/// Returns all of a file, or nothing if there is no such file.
pub(crate) fn read_user_file(path: &Path) -> io::Result<Vec<u8>> {
    const LARGEST: usize = Playlist::MAX_BYTES;
    let mut bytes = Vec::new();
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => {
            File::open(path)?.take(LARGEST as u64 + 1).read_to_end(&mut bytes)?;
        }
        Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Err(error);
        }
        // Opening a pipe could wait for ever. A link to /dev/null is a way of having no file.
        _ => {}
    }
    if bytes.len() > LARGEST {
        return Err(io::Error::other(format!("larger than {} MiB", LARGEST >> 20)));
    }
    Ok(bytes)
}

/// Gives a file new content all at once, so that a reader or a crash finds the old or the new. A link
/// is followed, since people keep such files elsewhere.
pub(crate) fn replace_user_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut new = tempfile::Builder::new().prefix(".famiplay-").tempfile_in(folder)?;
    if let Ok(old) = fs::metadata(&path) {
        if !old.is_file() || old.permissions().readonly() {
            return Err(io::Error::other("not a file that may be written"));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    Ok(new.persist(path).map(drop)?)
}
