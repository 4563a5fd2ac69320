//! Turns a music file or a playlist into entries.

use std::collections::{HashMap, HashSet};
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::companions::Companions;
use super::error::{FileError, FileWarnings};
use super::files::Files;
use super::finder::{Finder, LinesByFile, NamedFile, warn_missing};
use super::input_file::InputFile;
use super::music_file::MemoryBudget;
use super::pairing::ListScope;
use super::storage::PathKind;
use super::track_list::{Entry, TrackList};
use super::walk::{Step, Walk};
use crate::{Album, Playlist};

/// How deep playlists may name playlists.
const DEPTH_LIMIT: usize = 8;
/// Each plain path brings a whole album, so a short playlist could ask for millions of tracks.
const ENTRY_LIMIT: usize = 50_000;

pub(super) struct Loader {
    files: Files,
    finder: Finder,
    companions: Companions,
    budget: MemoryBudget,
    /// The playlists that the current input has reached; none is read twice.
    visited: HashSet<PathBuf>,
}

/// What the files that a playlist names have given so far.
struct Gathered {
    /// The entries of each line, by its number.
    by_line: HashMap<usize, Arc<[Entry]>>,
    playlists: Vec<PathBuf>,
    own_warnings: FileWarnings,
    file_warnings: Vec<String>,
}

impl Loader {
    pub fn new(files: &Files, uses_companions: bool) -> Self {
        Self {
            files: files.clone(),
            finder: Finder::new(files),
            companions: Companions::new(uses_companions),
            budget: MemoryBudget::default(),
            visited: HashSet::new(),
        }
    }

    /// Loads the next file of a walk. `depth` is the number of playlists that led to the walk.
    pub fn next(&mut self, walk: &mut Walk, depth: usize) -> Option<Result<TrackList, FileError>> {
        if depth == 0 {
            self.visited.clear();
        }
        walk.find_map(|step| match step {
            Step::Found(file, _) if file.is_playlist() => Some(self.playlist(file, depth)),
            Step::Found(file, scope) => Some(self.music(file, scope)),
            Step::Failed(error) => Some(Err(error)),
            Step::Left(folder) => {
                self.finder.forget(&folder);
                self.companions.forget(&folder);
                None
            }
        })
    }

    fn music(&mut self, file: InputFile, scope: ListScope) -> Result<TrackList, FileError> {
        let path = file.path.clone();
        let (mut album, size) = file.into_album()?;
        let mut warnings = own_warnings(&path, &album);
        let (mut tracks, playlists) =
            self.companions.apply(&path, scope, &mut album, &mut self.finder, &mut warnings);
        if tracks.is_empty() {
            tracks = album.playlist().cloned().collect();
        }
        let file = self.budget.admit(&self.files, &path, album, size);
        let entries = tracks.into_iter().map(|track| Entry::new(&file, track)).collect();
        Ok(TrackList { path, entries, playlists, warnings })
    }

    fn playlist(&mut self, file: InputFile, depth: usize) -> Result<TrackList, FileError> {
        let path = file.path.clone();
        let refuse = |cause: &str| Err(FileError::new(&path, cause));
        if depth > DEPTH_LIMIT {
            return refuse("playlists are nested too deeply");
        }
        if !self.visited.insert(self.files.identity(&path)) {
            return refuse("this playlist is already being played");
        }
        let list = self.lines(&path, &file.into_playlist()?, depth);
        match (list.entries.is_empty(), list.warnings.first()) {
            (false, _) => Ok(list),
            (true, None) => refuse("the playlist is empty"),
            (true, Some(why)) => refuse(&format!("nothing in the playlist can be played: {why}")),
        }
    }

    /// Loads each file that the playlist names once, and puts the entries in the order of the lines.
    fn lines(&mut self, path: &Path, playlist: &Playlist, depth: usize) -> TrackList {
        let mut gathered = Gathered {
            by_line: HashMap::new(),
            playlists: vec![path.to_owned()],
            own_warnings: FileWarnings::new(path, playlist.warnings()),
            file_warnings: Vec::new(),
        };
        let LinesByFile { found, missing } = self.finder.group_by_file(path, playlist);
        warn_missing(&missing, &mut gathered.own_warnings);
        // Credits describe one game.
        let credits = (found.len() == 1).then_some(playlist);
        for file in &found {
            if let Some(first) = file.track_lines.first()
                && let Err(error) = self.gather_tracks(file, credits, &mut gathered)
            {
                gathered.own_warnings.push_line(first.number(), error);
            }
            self.gather_whole(file, depth + 1, &mut gathered);
        }

        let Gathered { by_line, playlists, mut own_warnings, file_warnings } = gathered;
        let in_order = playlist.lines().iter().filter_map(|line| by_line.get(&line.number()));
        let mut all = in_order.flat_map(|entries| entries.iter().cloned());
        let entries = all.by_ref().take(ENTRY_LIMIT).collect();
        if all.next().is_some() {
            own_warnings.push(format_args!("cut after {ENTRY_LIMIT} tracks"));
        }
        let warnings = own_warnings.finish().chain(file_warnings).collect();
        TrackList { path: path.to_owned(), entries, playlists, warnings }
    }

    /// Gives each line that names a track of `file` that track.
    fn gather_tracks(
        &mut self,
        file: &NamedFile,
        credits: Option<&Playlist>,
        gathered: &mut Gathered,
    ) -> Result<(), FileError> {
        let (mut album, size) = self.files.open_file(&file.path)?.into_album()?;
        gathered.file_warnings.extend(own_warnings(&file.path, &album));
        if let Some(credits) = credits {
            album.apply_credits(credits);
        }
        let applied = album.apply_lines(file.track_lines.iter().copied());
        applied.warnings.iter().for_each(|warning| gathered.own_warnings.push(warning));
        let music = self.budget.admit(&self.files, &file.path, album, size);
        for (line, track) in file.track_lines.iter().zip(applied.tracks) {
            match track {
                Ok(track) => {
                    gathered.by_line.insert(line.number(), [Entry::new(&music, track)].into());
                }
                Err(fault) => gathered.own_warnings.push_line(line.number(), fault),
            }
        }
        Ok(())
    }

    /// Gives each line that is a plain path all of `file`: music, a playlist or an archive.
    fn gather_whole(&mut self, file: &NamedFile, depth: usize, gathered: &mut Gathered) {
        let Some(first) = file.plain_lines.first() else { return };
        let is_folder = self.files.kind(&file.path) == Some(PathKind::Folder);
        if is_folder && self.files.archive_around(&file.path).is_none() {
            let error = FileError::new(&file.path, "a folder, not a file");
            return gathered.own_warnings.push_line(first.number(), error);
        }
        let (mut walk, mut entries) = (Walk::new(&self.files, file.path.clone()), Vec::new());
        for list in iter::from_fn(|| self.next(&mut walk, depth)) {
            match list {
                Ok(list) => {
                    gathered.file_warnings.extend(list.warnings);
                    gathered.playlists.extend(list.playlists);
                    entries.extend(list.entries);
                }
                Err(error) => gathered.own_warnings.push_line(first.number(), error),
            }
        }
        let entries = Arc::from(entries);
        let of_lines = file.plain_lines.iter().map(|line| (line.number(), Arc::clone(&entries)));
        gathered.by_line.extend(of_lines);
    }
}

fn own_warnings(path: &Path, album: &Album) -> Vec<String> {
    FileWarnings::new(path, album.warnings()).finish().collect()
}
