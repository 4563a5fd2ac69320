//! Finds files by names that were written on another system.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use famiplay::Charset;

use super::input_file::PLAYLIST_EXTENSIONS;
use super::storage;

/// Lists each folder once, so that a search costs little however many files there are.
#[derive(Default)]
pub(super) struct Finder {
    /// For each folder, its files by their folded names.
    folders: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

impl Finder {
    /// The file that a line of `playlist` calls `name`.
    pub fn named_by(&mut self, playlist: &Path, name: &str) -> Option<PathBuf> {
        let folder = playlist.parent()?;
        let name = match name.as_bytes() {
            // Away from its drive, a Windows path can only mean a file beside the playlist.
            [_, b':', b'\\', ..] if storage::kind(&folder.join(name)).is_err() => {
                name.rsplit('\\').next()?
            }
            _ => name,
        };
        let name = name.replace('\\', "/");
        let mut parts = Path::new(&name).iter();
        parts.try_fold(folder.to_owned(), |folder, part| self.child(&folder, part))
    }

    /// The playlist with the same stem as `music`.
    pub fn companion(&mut self, music: &Path) -> Option<PathBuf> {
        PLAYLIST_EXTENSIONS.iter().find_map(|extension| {
            self.child(music.parent()?, music.with_extension(extension).file_name()?)
        })
    }

    fn child(&mut self, folder: &Path, name: &OsStr) -> Option<PathBuf> {
        let exact = folder.join(name);
        if storage::kind(&exact).is_ok() {
            return Some(exact);
        }
        let files = self.folders.entry(folder.to_owned()).or_insert_with(|| list(folder));
        Some(folder.join(files.get(&fold(name))?))
    }
}

fn list(folder: &Path) -> HashMap<String, PathBuf> {
    let mut names = storage::list(folder).unwrap_or_default();
    names.sort();
    names.into_iter().map(|name| (fold(&name), name.into())).collect()
}

/// Ignores case, and encoding: unpacking an archive can leave names in Shift-JIS.
fn fold(name: &OsStr) -> String {
    Charset::default().decode(name.as_encoded_bytes()).to_lowercase()
}
