//! Gives a music file the order, titles and times of the playlists that belong to it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use famiplay::{Album, PlaylistLine, Track};

use super::{Loader, warn_missing};
use crate::collection::error::FileWarnings;
use crate::collection::file_type::without_gz;
use crate::collection::storage::{identity, on_disk};
use crate::collection::{FileError, InputFile};

impl Loader {
    /// Applies one list, or a list for each track, to the album of `music`.
    pub(super) fn apply_companions(
        &mut self,
        lists: &[PathBuf],
        music: &Path,
        album: &mut Album,
        report: &mut Vec<String>,
    ) -> Vec<Track> {
        let (mut warnings, mut lines, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        // Credits that are applied later win, and the first list's should.
        for list in lists.iter().rev() {
            match self.lines_about(list, music, album) {
                Ok((about, own)) => {
                    owners.extend(about.iter().map(|_| warnings.len()));
                    lines.extend(about.into_iter().rev());
                    warnings.push(own);
                }
                Err(error) => report.push(error.to_string()),
            }
        }

        let applied = album.apply_lines(lines.iter().rev());
        let mut tracks = Vec::new();
        for ((line, owner), track) in lines.iter().zip(owners).rev().zip(applied.tracks) {
            match track {
                Ok(track) => tracks.push(track),
                Err(fault) => warnings[owner].push(format_args!("line {}: {fault}", line.number())),
            }
        }
        if let Some(first) = warnings.last_mut() {
            applied.warnings.iter().for_each(|warning| first.push(warning));
        }
        report.extend(warnings.into_iter().rev().flat_map(FileWarnings::finish));
        if lists.len() > 1 {
            // Sets can have each list twice, as M3U and as PLS.
            let mut heard = HashSet::new();
            tracks.retain(|track| heard.insert(track.song()));
            album.set_playlist(&tracks.iter().map(Track::song).collect::<Vec<_>>());
        }
        tracks
    }

    /// The lines of a companion that name tracks of `music`. Its credits go to the album.
    fn lines_about<'a>(
        &mut self,
        companion: &'a Path,
        music: &Path,
        album: &mut Album,
    ) -> Result<(Vec<PlaylistLine>, FileWarnings<'a>), FileError> {
        let music_identity = identity(music);
        let is_namesake = self.finder.companion(music).as_deref() == Some(companion);
        let unused = self.unused_lines.get_mut(companion).filter(|_| !is_namesake);
        if let Some(lines) = unused.and_then(|unused| unused.remove(&music_identity)) {
            return Ok((lines, FileWarnings::new(companion, &[])));
        }
        let file = InputFile::open(companion)?;
        if file.is_music() {
            return Ok((Vec::new(), FileWarnings::new(companion, &[])));
        }
        let playlist = file.into_playlist(self.charset)?;
        let mut warnings = FileWarnings::new(companion, playlist.warnings());
        let (files, missing) = self.finder.group_by_file(companion, playlist.lines());
        let own = files.iter().find(|(path, _)| identity(path) == music_identity);

        // A pair that was renamed together still has the old name in every line.
        let old_name = missing.first().map(|line| line.file()).filter(|&name| {
            let same_type = |extension| {
                without_gz(music).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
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
        // A list of several games has no credits for one of them, unless it bears its name.
        if files.len() > 1 && !is_namesake {
            // Outside an archive it may be a listener's favourites, which hide most of each game.
            if on_disk(companion) == companion {
                warnings.push(format_args!(
                    "this list chooses the tracks of {} files; --no-m3u ignores it",
                    files.len()
                ));
            }
            let by_file = files.iter().map(|(path, lines)| (identity(path), track_lines(lines)));
            self.unused_lines.insert(companion.to_owned(), by_file.collect());
        } else if lines.is_some() {
            album.apply_credits(&playlist);
        }
        Ok((track_lines(lines.map_or(&[], Vec::as_slice)), warnings))
    }
}

fn track_lines(lines: &[&PlaylistLine]) -> Vec<PlaylistLine> {
    lines.iter().copied().filter(|line| line.names_track()).cloned().collect()
}
