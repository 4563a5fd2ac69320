//! Finds the files that playlists name, by names that were written on another system.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::error::FileWarnings;
use super::file_name::{fold, readings};
use super::file_type::{PLAYLIST_EXTENSIONS, is_named_as_music, without_gz};
use super::files::Files;
use crate::{Playlist, PlaylistLine};

/// Lists each folder once, so that a search costs little however many files there are.
pub(super) struct Finder {
    pub files: Files,
    /// For each folder, its files by their folded names.
    folders: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

/// The lines of a playlist, sorted by the files that they name.
#[derive(Default)]
pub(super) struct LinesByFile<'a> {
    /// In order of first mention.
    pub found: Vec<NamedFile<'a>>,
    /// The lines whose file is not there.
    pub missing: Vec<&'a PlaylistLine>,
}

pub(super) struct NamedFile<'a> {
    pub path: PathBuf,
    pub identity: PathBuf,
    /// The lines that name a track of the file.
    pub track_lines: Vec<&'a PlaylistLine>,
    /// The lines that stand for all of the file.
    pub plain_lines: Vec<&'a PlaylistLine>,
}

impl Finder {
    pub fn new(files: &Files) -> Self {
        Self { files: files.clone(), folders: HashMap::new() }
    }

    /// Drops what is known of `folder` and the folders below it.
    pub fn forget(&mut self, folder: &Path) {
        self.folders.retain(|path, _| !path.starts_with(folder));
    }

    /// Finds the file of each line of `playlist`, which was read from `path`.
    pub fn group_by_file<'a>(&mut self, path: &Path, playlist: &'a Playlist) -> LinesByFile<'a> {
        let LinesByFile { mut found, mut missing } = LinesByFile::default();
        let (mut by_name, mut by_identity) = (HashMap::new(), HashMap::new());
        for line in playlist.lines() {
            let index = by_name.entry((line.file(), line.names_track())).or_insert_with(|| {
                let path = self.named_by(path, line)?;
                let identity = self.files.identity(&path);
                Some(*by_identity.entry(identity.clone()).or_insert_with(|| {
                    let (track_lines, plain_lines) = (Vec::new(), Vec::new());
                    found.push(NamedFile { path, identity, track_lines, plain_lines });
                    found.len() - 1
                }))
            });
            match *index {
                Some(index) if line.names_track() => found[index].track_lines.push(line),
                Some(index) => found[index].plain_lines.push(line),
                None => missing.push(line),
            }
        }
        LinesByFile { found, missing }
    }

    /// The file that a line of `playlist` names.
    fn named_by(&mut self, playlist: &Path, line: &PlaylistLine) -> Option<PathBuf> {
        let written = self.find(playlist, Path::new(&line.file().replace('\\', "/")));
        let path = written.or_else(|| self.find(playlist, &line.url_path()?))?;
        // As in NEZplug, a track of an archive is a track of the only music file in it.
        let may_be_archive = line.names_track() && !is_named_as_music(&path);
        may_be_archive.then(|| self.files.only_music_in(&path)).flatten().or(Some(path))
    }

    fn find(&mut self, playlist: &Path, name: &Path) -> Option<PathBuf> {
        let folder = playlist.parent()?;
        let has_drive = matches!(name.as_os_str().as_encoded_bytes(), [_, b':', b'/', ..]);
        if has_drive || name.has_root() {
            // Windows would contact the host in `\\host\share`, and offer it the user's credentials.
            let may_be_remote = cfg!(windows) && !has_drive;
            let is_out_of_reach = may_be_remote || self.files.archive_around(playlist).is_some();
            // A full path from another machine, or in an archive, means a file beside the playlist.
            if is_out_of_reach || self.files.kind(name).is_none() {
                let beside = self.child(folder, name.file_name()?);
                if beside.is_some() || is_out_of_reach {
                    return beside;
                }
            }
        }
        name.iter().try_fold(folder.to_owned(), |folder, part| self.child(&folder, part))
    }

    /// The playlist with the same stem as `music`, or else as the archive that holds no other music.
    pub fn namesake(&mut self, music: &Path) -> Option<PathBuf> {
        self.list_with_stem_of(music).or_else(|| {
            let archive = self.files.archive_around(music)?;
            let list = self.list_with_stem_of(&archive)?;
            self.files.only_music_in(&archive).and(Some(list))
        })
    }

    fn list_with_stem_of(&mut self, file: &Path) -> Option<PathBuf> {
        PLAYLIST_EXTENSIONS.iter().find_map(|extension| {
            self.child(file.parent()?, without_gz(file).with_extension(extension).file_name()?)
        })
    }

    fn child(&mut self, folder: &Path, name: &OsStr) -> Option<PathBuf> {
        let exact = folder.join(name);
        if self.files.kind(&exact).is_some() {
            return Some(exact);
        }
        let by_name = self.folders.entry(folder.to_owned());
        let by_name = by_name.or_insert_with(|| by_folded_name(&self.files, folder));
        Some(folder.join(readings(name).iter().find_map(|name| by_name.get(&fold(name)))?))
    }
}

fn by_folded_name(files: &Files, folder: &Path) -> HashMap<String, PathBuf> {
    let mut names = files.list(folder).unwrap_or_default();
    names.sort();
    let mut by_name = HashMap::new();
    for name in names.iter().map(Path::new) {
        // `game.nsf.gz` answers to `game.nsf`, which sorts before it and so wins if it is there.
        for reading in [name, without_gz(name)].iter().flat_map(|it| readings(it.as_os_str())) {
            by_name.entry(fold(&reading)).or_insert_with(|| name.to_owned());
        }
    }
    by_name
}

pub(super) fn warn_missing(lines: &[&PlaylistLine], warnings: &mut FileWarnings) {
    for line in lines {
        warnings.push_line(line.number(), format_args!("cannot find \"{:.200}\"", line.file()));
    }
}
