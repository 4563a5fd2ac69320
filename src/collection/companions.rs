//! Gives a music file the order, titles and times of the playlists that belong to it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::error::{FileError, FileWarnings};
use super::file_type::without_gz;
use super::finder::{Finder, LinesByFile, warn_missing};
use super::pairing::{ListScope, Pairing};
use crate::{Album, Playlist, PlaylistLine, Track};

pub(super) struct Companions {
    /// Whether lists are looked for. Those that were given are used in any case.
    are_sought: bool,
    pairing: Pairing,
    /// For each list of several files, the lines of the files that are yet to be loaded, by their
    /// identities. Reading such a list again for each of thousands of files would take minutes.
    unused_lines: HashMap<PathBuf, HashMap<PathBuf, Vec<PlaylistLine>>>,
}

/// The music file whose lists are being read.
struct Music<'a> {
    path: &'a Path,
    identity: PathBuf,
    /// The list with the same stem.
    namesake: Option<PathBuf>,
}

/// What one list has for one music file.
struct Contribution {
    lines: Vec<PlaylistLine>,
    /// The list, if its credits are about this file.
    credits: Option<Playlist>,
    warnings: FileWarnings,
}

impl Companions {
    pub fn new(are_sought: bool) -> Self {
        Self { are_sought, pairing: Pairing::default(), unused_lines: HashMap::new() }
    }

    /// Drops what is known of `folder` and the folders below it.
    pub fn forget(&mut self, folder: &Path) {
        self.pairing.forget(folder);
        self.unused_lines.retain(|list, _| !list.starts_with(folder));
    }

    /// Applies the lists of the music file at `path` to its album. Returns their tracks, and the
    /// lists that were read.
    pub fn apply(
        &mut self,
        path: &Path,
        scope: ListScope,
        album: &mut Album,
        finder: &mut Finder,
        report: &mut Vec<String>,
    ) -> (Vec<Track>, Vec<PathBuf>) {
        let (given, root) = match scope {
            ListScope::Given(lists) => (Some(lists), None),
            _ if !self.are_sought => return Default::default(),
            ListScope::Beside => (None, None),
            ListScope::Within(root) => (None, Some(root)),
        };
        let (identity, namesake) = (finder.files.identity(path), finder.namesake(path));
        let music = Music { path, identity, namesake };

        // The list of the same name comes first, if it has anything to say about this file.
        let mut lists = Vec::from_iter(music.namesake.clone().filter(|_| given.is_none()));
        let read = lists.iter().map(|list| self.read(list, &music, finder)).collect();
        let mut tracks = apply_contributions(read, album, report);
        if tracks.is_empty() {
            let mut others = given.unwrap_or_else(|| {
                self.pairing.lists(path, &music.identity, root.as_deref(), finder)
            });
            others.retain(|list| !lists.contains(list));
            let read = others.iter().map(|list| self.read(list, &music, finder)).collect();
            tracks = apply_contributions(read, album, report);
            lists.extend(others);
        }
        (tracks, lists)
    }

    fn read(
        &mut self,
        list: &Path,
        music: &Music,
        finder: &mut Finder,
    ) -> Result<Contribution, FileError> {
        let is_namesake = music.namesake.as_deref() == Some(list);
        let only_lines =
            |lines| Contribution { lines, credits: None, warnings: FileWarnings::new(list, &[]) };
        let unused = self.unused_lines.get_mut(list).filter(|_| !is_namesake);
        if let Some(lines) = unused.and_then(|unused| unused.remove(&music.identity)) {
            return Ok(only_lines(lines));
        }
        let file = finder.files.open_file(list)?;
        if file.is_music() {
            return Ok(only_lines(Vec::new()));
        }
        let playlist = file.into_playlist()?;
        let mut warnings = FileWarnings::new(list, playlist.warnings());
        let by_file = finder.group_by_file(list, &playlist);
        let own = by_file.found.iter().find(|file| file.identity == music.identity);
        let lines = if let Some(name) = former_name(&by_file, music.path) {
            let path = music.path.display();
            warnings.push(format_args!("\"{name:.200}\" is not there; using {path}"));
            Some(track_lines(&by_file.missing))
        } else {
            // One warning is enough for a playlist that is about something else.
            let shown = if own.is_some() { by_file.missing.len() } else { 1 };
            warn_missing(by_file.missing.get(..shown).unwrap_or_default(), &mut warnings);
            own.map(|file| track_lines(&file.track_lines))
        };

        // A list of several games has no credits for one of them, unless it bears its name.
        let count = by_file.found.len();
        let is_shared = count > 1 && !is_namesake;
        if is_shared {
            // Outside an archive it may be a listener's favourites, which hide most of each game.
            if finder.files.archive_around(list).is_none() {
                warnings.push(format_args!(
                    "this list chooses the tracks of {count} files; --no-m3u ignores it"
                ));
            }
            let unused = by_file.found.into_iter();
            let unused = unused.map(|file| (file.identity, track_lines(&file.track_lines)));
            self.unused_lines.insert(list.to_owned(), unused.collect());
        }
        let credits = (lines.is_some() && !is_shared).then_some(playlist);
        Ok(Contribution { lines: lines.unwrap_or_default(), credits, warnings })
    }
}

/// Applies one list, or a list for each track, to an album.
fn apply_contributions(
    read: Vec<Result<Contribution, FileError>>,
    album: &mut Album,
    report: &mut Vec<String>,
) -> Vec<Track> {
    let are_several = read.len() > 1;
    let usable = |it: Result<_, FileError>| it.map_err(|error| report.push(error.to_string())).ok();
    let lists: Vec<Contribution> = read.into_iter().filter_map(usable).collect();
    // Credits that are applied later win, and the first list's should.
    for credits in lists.iter().rev().filter_map(|list| list.credits.as_ref()) {
        album.apply_credits(credits);
    }

    let mut applied = album.apply_lines(lists.iter().flat_map(|list| &list.lines));
    let (mut tracks, mut outcomes) = (Vec::new(), applied.tracks.into_iter());
    for Contribution { lines, mut warnings, .. } in lists {
        for (line, outcome) in lines.iter().zip(&mut outcomes) {
            match outcome {
                Ok(track) => tracks.push(track),
                Err(fault) => warnings.push_line(line.number(), fault),
            }
        }
        // The first list gets the warnings about the lines as a whole.
        applied.warnings.drain(..).for_each(|warning| warnings.push(warning));
        report.extend(warnings.finish());
    }
    if are_several {
        // Sets can have each list twice, as M3U and as PLS.
        let mut heard = HashSet::new();
        tracks.retain(|track| heard.insert(track.song()));
        album.set_playlist(&tracks.iter().map(Track::song).collect::<Vec<_>>());
    }
    tracks
}

/// A list that was renamed together with `music` still has the old name in every line. Returns that
/// name, if all lines name one missing file of the same type.
fn former_name<'a>(lines: &LinesByFile<'a>, music: &Path) -> Option<&'a str> {
    let name = lines.missing.first()?.file();
    let has_same_type =
        without_gz(music).extension()?.eq_ignore_ascii_case(Path::new(name).extension()?);
    let is_only_name = lines.found.is_empty() && lines.missing.iter().all(|it| it.file() == name);
    (has_same_type && is_only_name).then_some(name)
}

fn track_lines(lines: &[&PlaylistLine]) -> Vec<PlaylistLine> {
    lines.iter().copied().filter(|line| line.names_track()).cloned().collect()
}
