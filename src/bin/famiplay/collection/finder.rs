//! Finds files by names that were written on another system.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use famiplay::PlaylistLine;

use super::file_name::{fold, readings};
use super::file_type::{PLAYLIST_EXTENSIONS, without_gz};
use super::storage::{self, identity};

/// Lists each folder once, so that a search costs little however many files there are.
#[derive(Default)]
pub(super) struct Finder {
    /// For each folder, its files by their folded names.
    folders: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

impl Finder {
    /// The lines of each file, in order of first mention, and those whose file is missing.
    pub fn group_by_file<'a>(
        &mut self,
        playlist: &Path,
        lines: &'a [PlaylistLine],
    ) -> (Vec<(PathBuf, Vec<&'a PlaylistLine>)>, Vec<&'a PlaylistLine>) {
        let (mut files, mut missing) = (Vec::<(_, Vec<_>)>::new(), Vec::new());
        let (mut by_name, mut by_identity) = (HashMap::new(), HashMap::new());
        for line in lines {
            let index = by_name.entry(line.file()).or_insert_with(|| {
                let path = self.named_by(playlist, line.file())?;
                Some(*by_identity.entry(identity(&path)).or_insert_with(|| {
                    files.push((path, Vec::new()));
                    files.len() - 1
                }))
            });
            match *index {
                Some(index) => files[index].1.push(line),
                None => missing.push(line),
            }
        }
        (files, missing)
    }

    /// The file that a line of `playlist` calls `name`.
    fn named_by(&mut self, playlist: &Path, name: &str) -> Option<PathBuf> {
        let folder = playlist.parent()?;
        let name = name.replace('\\', "/");
        let name = Path::new(&name);
        // A full path from another machine, or in an archive, can only mean a file beside the playlist.
        let has_drive = matches!(name.as_os_str().as_encoded_bytes(), [_, b':', b'/', ..]);
        // Windows would contact the host in `\\host\share`, and offer it the user's credentials.
        let may_be_remote = cfg!(windows) && name.has_root() && !has_drive;
        let is_out_of_reach = || may_be_remote || storage::on_disk(playlist) != playlist;
        if (has_drive || name.has_root()) && (is_out_of_reach() || storage::kind(name).is_err()) {
            let beside = self.child(folder, name.file_name()?);
            if beside.is_some() || is_out_of_reach() {
                return beside;
            }
        }
        name.iter().try_fold(folder.to_owned(), |folder, part| self.child(&folder, part))
    }

    /// The playlist with the same stem as `music`.
    pub fn companion(&mut self, music: &Path) -> Option<PathBuf> {
        PLAYLIST_EXTENSIONS.iter().find_map(|extension| {
            self.child(music.parent()?, without_gz(music).with_extension(extension).file_name()?)
        })
    }

    fn child(&mut self, folder: &Path, name: &OsStr) -> Option<PathBuf> {
        let exact = folder.join(name);
        if storage::kind(&exact).is_ok() {
            return Some(exact);
        }
        let files = self.folders.entry(folder.to_owned()).or_insert_with(|| list(folder));
        Some(folder.join(readings(name).iter().find_map(|name| files.get(&fold(name)))?))
    }
}

fn list(folder: &Path) -> HashMap<String, PathBuf> {
    let mut names = storage::list(folder).unwrap_or_default();
    names.sort();
    let mut files = HashMap::new();
    for name in names.iter().map(Path::new) {
        // `game.nsf.gz` answers to `game.nsf`, which sorts before it and so wins if it is there.
        for reading in [name, without_gz(name)].iter().flat_map(|it| readings(it.as_os_str())) {
            files.entry(fold(&reading)).or_insert_with(|| name.to_owned());
        }
    }
    files
}
