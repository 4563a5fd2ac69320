//! Turns a music file or a playlist into queue entries.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use famiplay::{Album, Charset, Playlist, PlaylistLine, Track};

use super::error::FileWarnings;
use super::finder::Finder;
use super::memory_budget::MemoryBudget;
use super::storage::identity;
use super::{Entry, FileError, InputFile, Source};

/// How deep playlists may name playlists.
const DEPTH_LIMIT: usize = 8;
/// Each plain path brings a whole album, so a short playlist could ask for millions of tracks.
const ENTRY_LIMIT: usize = 50_000;

pub(crate) struct Loader {
    charset: Charset,
    companions: bool,
    finder: Finder,
    budget: MemoryBudget,
    /// The playlists that the current input has reached; none is read twice.
    visited: HashSet<PathBuf>,
}

impl Loader {
    /// With `companions`, a music file takes its order, titles and times from the M3U of its name.
    pub fn new(charset: Charset, companions: bool) -> Self {
        Self {
            charset,
            companions,
            finder: Finder::default(),
            budget: MemoryBudget::default(),
            visited: HashSet::new(),
        }
    }

    /// A source with at least one entry.
    pub fn load(&mut self, file: InputFile) -> Result<Source, FileError> {
        self.visited.clear();
        self.load_nested(file, 0)
    }

    fn load_nested(&mut self, file: InputFile, depth: usize) -> Result<Source, FileError> {
        let path = file.path().to_owned();
        if !file.is_playlist(self.charset) {
            return Ok(self.music(&path, file.into_album(self.charset)?));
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

    fn music(&mut self, path: &Path, (mut album, size): (Album, usize)) -> Source {
        let mut warnings = own_warnings(path, &album);
        let companion = self.companions.then(|| self.finder.companion(path)).flatten();
        let mut tracks = Vec::new();
        if let Some(companion) = &companion {
            match self.apply_companion(companion, path, &mut album, &mut warnings) {
                Ok(described) => tracks = described,
                Err(error) => warnings.push(error.to_string()),
            }
        }
        if tracks.is_empty() {
            tracks = album.playlist().cloned().collect();
        }
        let file = self.budget.admit(path, album, size);
        let entry = |track| Entry::new(&file, track);
        Source {
            path: path.to_owned(),
            entries: tracks.into_iter().map(entry).collect(),
            playlists: Vec::from_iter(companion),
            warnings,
        }
    }

    fn apply_companion(
        &mut self,
        companion: &Path,
        music: &Path,
        album: &mut Album,
        report: &mut Vec<String>,
    ) -> Result<Vec<Track>, FileError> {
        let file = InputFile::open(companion)?;
        if file.is_music() {
            return Ok(Vec::new());
        }
        let playlist = file.into_playlist(self.charset)?;
        let mut warnings = FileWarnings::new(companion, playlist.warnings());
        let (files, missing) = self.group_by_file(companion, playlist.lines());
        let music_identity = identity(music);
        let own = files.iter().find(|(path, _)| identity(path) == music_identity);

        // A pair that was renamed together still has the old name in every line.
        let old_name = missing.first().map(|line| line.file()).filter(|&name| {
            let same_type = |extension| {
                music.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
            };
            files.is_empty()
                && missing.iter().all(|line| line.file() == name)
                && Path::new(name).extension().is_some_and(same_type)
        });
        let lines = if let Some(name) = old_name {
            warnings.push(format_args!("\"{name:.200}\" is not there; using {}", music.display()));
            Some(&missing)
        } else {
            // One warning is enough for a playlist that is about something else.
            let shown = if own.is_some() { missing.len() } else { 1 };
            warn_missing(missing.get(..shown).unwrap_or_default(), &mut warnings);
            own.map(|(_, lines)| lines)
        };
        let credits = lines.map(|_| &playlist);
        let tracks = describe(album, lines.map_or(&[], Vec::as_slice), credits, &mut warnings);
        report.extend(warnings.finish());
        Ok(tracks.into_iter().map(|(_, track)| track).collect())
    }

    fn playlist(&mut self, path: &Path, playlist: &Playlist, depth: usize) -> Source {
        let mut warnings = FileWarnings::new(path, playlist.warnings());
        let (files, missing) = self.group_by_file(path, playlist.lines());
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
                match InputFile::open(&file).and_then(|file| self.load_nested(file, depth + 1)) {
                    Ok(source) => {
                        file_warnings.extend(source.warnings);
                        playlists.extend(source.playlists);
                        let entries = Arc::from(source.entries);
                        by_line
                            .extend(plain.iter().map(|line| (line.number(), Arc::clone(&entries))));
                    }
                    Err(error) => warnings.push(format_args!("line {}: {error}", first.number())),
                }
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

    /// The lines of each file, in order of first mention, and those whose file is missing.
    fn group_by_file<'a>(
        &mut self,
        playlist: &Path,
        lines: &'a [PlaylistLine],
    ) -> (Vec<(PathBuf, Vec<&'a PlaylistLine>)>, Vec<&'a PlaylistLine>) {
        let (mut files, mut missing) = (Vec::<(_, Vec<_>)>::new(), Vec::new());
        let (mut by_name, mut by_identity) = (HashMap::new(), HashMap::new());
        for line in lines {
            let index = by_name.entry(line.file()).or_insert_with(|| {
                let path = self.finder.named_by(playlist, line.file())?;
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
