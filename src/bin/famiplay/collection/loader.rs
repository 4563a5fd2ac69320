//! Turns a music file or a playlist into queue entries.

mod companions;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use famiplay::{Album, Charset, Playlist, PlaylistLine, Track};

use super::error::FileWarnings;
use super::finder::Finder;
use super::memory_budget::MemoryBudget;
use super::pairing::{ListScope, Pairing};
use super::storage::{self, identity};
use super::{Entry, FileError, Found, InputFile, Source, Walk};

/// How deep playlists may name playlists.
const DEPTH_LIMIT: usize = 8;
/// Each plain path brings a whole album, so a short playlist could ask for millions of tracks.
const ENTRY_LIMIT: usize = 50_000;

pub(crate) struct Loader {
    charset: Charset,
    companions: bool,
    finder: Finder,
    pairing: Pairing,
    /// What each list of several files has for those that are yet to be loaded, by their identities.
    /// Reading such a list again for each of thousands of files would take minutes.
    unused_lines: HashMap<PathBuf, HashMap<PathBuf, Vec<PlaylistLine>>>,
    budget: MemoryBudget,
    /// The playlists that the current input has reached; none is read twice.
    visited: HashSet<PathBuf>,
}

impl Loader {
    /// With `companions`, a music file takes its order, titles and times from its playlists.
    pub fn new(charset: Charset, companions: bool) -> Self {
        Self {
            charset,
            companions,
            finder: Finder::default(),
            pairing: Pairing::default(),
            unused_lines: HashMap::new(),
            budget: MemoryBudget::new(charset),
            visited: HashSet::new(),
        }
    }

    /// A source with at least one entry.
    pub fn load(&mut self, found: Found) -> Result<Source, FileError> {
        self.visited.clear();
        self.load_nested(found, 0)
    }

    fn load_nested(&mut self, found: Found, depth: usize) -> Result<Source, FileError> {
        let Found { file, lists } = found;
        let path = file.path().to_owned();
        if !file.is_playlist(self.charset) {
            return Ok(self.music(&path, file.into_album(self.charset)?, lists));
        }
        let malformed = |message: &str| FileError::new(&path, message);
        if depth > DEPTH_LIMIT {
            return Err(malformed("playlists are nested too deeply"));
        }
        if !self.visited.insert(identity(&path)) {
            return Err(malformed("this playlist is already being played"));
        }
        let source = self.playlist(&path, &file.into_playlist(self.charset)?, depth);
        match (source.entries.is_empty(), source.warnings.first()) {
            (false, _) => Ok(source),
            (true, None) => Err(malformed("the playlist is empty")),
            (true, Some(why)) => {
                Err(malformed(&format!("nothing in the playlist can be played: {why}")))
            }
        }
    }

    fn music(
        &mut self,
        path: &Path,
        (mut album, size): (Album, usize),
        scope: ListScope,
    ) -> Source {
        let mut warnings = own_warnings(path, &album);
        let mut playlists = match scope {
            ListScope::Given(_) => Vec::new(),
            _ => Vec::from_iter(self.companions.then(|| self.finder.companion(path)).flatten()),
        };
        // The list of the same name comes first, if it has anything to say about this file.
        let mut tracks = self.apply_companions(&playlists, path, &mut album, &mut warnings);
        if tracks.is_empty() {
            let (finder, charset) = (&mut self.finder, self.charset);
            let mut others = match scope {
                ListScope::Given(lists) => lists,
                _ if !self.companions => Vec::new(),
                ListScope::Beside => self.pairing.lists(path, None, finder, charset),
                ListScope::Within(root) => self.pairing.lists(path, Some(&root), finder, charset),
            };
            others.retain(|list| !playlists.contains(list));
            tracks = self.apply_companions(&others, path, &mut album, &mut warnings);
            playlists.extend(others);
        }
        if tracks.is_empty() {
            tracks = album.playlist().cloned().collect();
        }
        let file = self.budget.admit(path, album, size);
        let entry = |track| Entry::new(&file, track);
        Source {
            path: path.to_owned(),
            entries: tracks.into_iter().map(entry).collect(),
            playlists,
            warnings,
        }
    }

    /// All of a file or an archive that a line of a playlist names.
    fn load_whole(&mut self, path: &Path, depth: usize) -> Vec<Result<Source, FileError>> {
        if storage::is_archived(path) {
            let files = Walk::new(path.to_owned());
            return files.map(|found| self.load_nested(found?, depth)).collect();
        }
        let found = InputFile::open(path).map(|file| Found { file, lists: ListScope::Beside });
        vec![found.and_then(|found| self.load_nested(found, depth))]
    }

    fn playlist(&mut self, path: &Path, playlist: &Playlist, depth: usize) -> Source {
        let mut warnings = FileWarnings::new(path, playlist.warnings());
        let (files, missing) = self.finder.group_by_file(path, playlist.lines());
        warn_missing(&missing, &mut warnings);
        // Credits describe one game.
        let credits = (files.len() == 1).then_some(playlist);

        let mut playlists = vec![path.to_owned()];
        let mut file_warnings = Vec::new();
        let mut by_line: HashMap<usize, Arc<[Entry]>> = HashMap::new();
        for (file, lines) in files {
            let (cued, plain): (Vec<_>, Vec<_>) =
                lines.into_iter().partition(|line| line.names_track());
            if let Some(first) = cued.first() {
                match InputFile::open(&file).and_then(|file| file.into_album(self.charset)) {
                    Ok((mut album, size)) => {
                        file_warnings.extend(own_warnings(&file, &album));
                        let tracks = describe(&mut album, &cued, credits, &mut warnings);
                        let file = self.budget.admit(&file, album, size);
                        for (line, track) in tracks {
                            by_line.insert(line, [Entry::new(&file, track)].into());
                        }
                    }
                    Err(error) => warnings.push(format_args!("line {}: {error}", first.number())),
                }
            }
            if let Some(first) = plain.first() {
                let mut entries = Vec::new();
                for source in self.load_whole(&file, depth + 1) {
                    match source {
                        Ok(source) => {
                            file_warnings.extend(source.warnings);
                            playlists.extend(source.playlists);
                            entries.extend(source.entries);
                        }
                        Err(error) => {
                            warnings.push(format_args!("line {}: {error}", first.number()));
                        }
                    }
                }
                let entries = Arc::from(entries);
                by_line.extend(plain.iter().map(|line| (line.number(), Arc::clone(&entries))));
            }
        }

        let in_order = playlist.lines().iter().filter_map(|line| by_line.get(&line.number()));
        let mut all = in_order.flat_map(|entries| entries.iter().cloned());
        let entries = all.by_ref().take(ENTRY_LIMIT).collect();
        if all.next().is_some() {
            warnings.push(format_args!("cut after {ENTRY_LIMIT} tracks"));
        }
        Source {
            path: path.to_owned(),
            entries,
            playlists,
            warnings: warnings.finish().chain(file_warnings).collect(),
        }
    }
}

/// Applies a playlist to one of its albums. Returns each good line's number and track.
fn describe(
    album: &mut Album,
    lines: &[&PlaylistLine],
    credits: Option<&Playlist>,
    warnings: &mut FileWarnings,
) -> Vec<(usize, Track)> {
    if let Some(credits) = credits {
        album.apply_credits(credits);
    }
    let lines = lines.iter().copied().filter(|line| line.names_track());
    let applied = album.apply_lines(lines.clone());
    for warning in applied.warnings {
        warnings.push(warning);
    }
    let mut tracks = Vec::new();
    for (number, track) in lines.map(PlaylistLine::number).zip(applied.tracks) {
        match track {
            Ok(track) => tracks.push((number, track)),
            Err(fault) => warnings.push(format_args!("line {number}: {fault}")),
        }
    }
    tracks
}

fn warn_missing(lines: &[&PlaylistLine], warnings: &mut FileWarnings) {
    for line in lines {
        warnings.push(format_args!("line {}: cannot find \"{:.200}\"", line.number(), line.file()));
    }
}

fn own_warnings(path: &Path, album: &Album) -> Vec<String> {
    FileWarnings::new(path, album.warnings()).finish().collect()
}
