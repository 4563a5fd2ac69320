//! Goes through the inputs of a listing.

use std::collections::{HashMap, HashSet};
use std::iter;
use std::path::PathBuf;

use super::error::FileError;
use super::file_type::is_named_as_playlist;
use super::files::Files;
use super::finder::Finder;
use super::input_file::InputFile;
use super::loader::Loader;
use super::pairing::{self, Mention};
use super::track_list::TrackList;
use super::walk::Walk;
use crate::Playlist;

/// What each input has to play, in order.
pub(super) fn list(
    files: &Files,
    paths: Vec<PathBuf>,
    uses_companions: bool,
) -> impl Iterator<Item = Result<TrackList, FileError>> + Send + use<> {
    let mut walks = join_one_track_lists(files, paths).into_iter().flatten();
    let (mut walk, mut loader) = (walks.next(), Loader::new(files, uses_companions));
    iter::from_fn(move || {
        loop {
            match loader.next(walk.as_mut()?, 0) {
                None => walk = walks.next(),
                list => return list,
            }
        }
    })
}

/// A walk for each input that is left. One-track lists of the same music file, as `*.m3u` gives
/// them, make one album together, or are left out if a longer list of that file is an input.
fn join_one_track_lists(files: &Files, paths: Vec<PathBuf>) -> Vec<Option<Walk>> {
    let mut finder = Finder::new(files);
    let mut by_music = HashMap::<_, Vec<(usize, Mention)>>::new();
    for (index, list) in paths.iter().enumerate().filter(|(_, it)| is_named_as_playlist(it)) {
        for (identity, mention) in pairing::mentions(list, &mut finder) {
            if mention.is_exclusive {
                by_music.entry(identity).or_default().push((index, mention));
            }
        }
    }

    let mut walks: Vec<_> = paths.into_iter().map(|path| Some(Walk::new(files, path))).collect();
    for group in by_music.into_values().filter(|group| group.len() > 1) {
        let (per_track, albums): (Vec<_>, Vec<_>) =
            group.into_iter().partition(|(_, mention)| mention.is_one_track_list());
        let (indices, mentions): (Vec<_>, Vec<_>) = per_track.into_iter().unzip();
        if mentions.is_empty() || repeat_a_song(files, &mentions) {
            continue;
        }
        for &index in &indices {
            walks[index] = None;
        }
        if albums.is_empty() {
            let walk = Walk::new(files, mentions[0].music.clone());
            walks[indices[0]] = Some(walk.with_lists(pairing::choose(mentions)));
        }
    }
    walks
}

/// Lists that name the same song are other readings of it, and each was asked for.
fn repeat_a_song(files: &Files, mentions: &[Mention]) -> bool {
    let album = files.open_file(&mentions[0].music).and_then(InputFile::into_album);
    let Ok((mut album, _)) = album else { return false };
    let read = |it: &Mention| files.open_file(&it.list).ok()?.into_playlist().ok();
    let lists: Vec<_> = mentions.iter().filter_map(read).collect();
    let tracks = album.apply_lines(lists.iter().flat_map(Playlist::lines)).tracks;
    let mut songs = HashSet::new();
    !tracks.iter().flatten().all(|track| songs.insert(track.song()))
}
