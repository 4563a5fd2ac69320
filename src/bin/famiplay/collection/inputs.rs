//! Turns the inputs of a command into the files to load.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use famiplay::{Charset, Playlist};

use super::file_type::is_named_as_playlist;
use super::finder::Finder;
use super::pairing::{self, ListScope, Mention};
use super::storage::identity;
use super::{FileError, Found, InputFile, Walk};

/// What each input stands for, in order. One-track lists of the same music file, as `*.m3u` gives
/// them, make one album together. Only for that is anything read before it is asked for.
pub(crate) fn find_all(
    inputs: &[PathBuf],
    charset: Charset,
) -> impl Iterator<Item = Result<Found, FileError>> + Send + use<> {
    let mut finder = Finder::default();
    let mut by_music = HashMap::<_, Vec<(usize, Mention)>>::new();
    for (index, list) in inputs.iter().enumerate().filter(|(_, it)| is_named_as_playlist(it)) {
        let mentions = pairing::mentions(list, &mut finder, charset);
        for mention in mentions.into_iter().filter(|mention| mention.is_exclusive) {
            by_music.entry(identity(&mention.music)).or_default().push((index, mention));
        }
    }

    let mut inputs: Vec<_> = inputs.iter().map(|path| Some((path.clone(), None))).collect();
    for group in by_music.into_values().filter(|group| group.len() > 1) {
        let (per_track, albums): (Vec<_>, Vec<_>) =
            group.into_iter().partition(|(_, mention)| mention.is_one_track_list());
        let (indices, mentions): (Vec<_>, Vec<_>) = per_track.into_iter().unzip();
        if mentions.is_empty() || repeat_a_song(&mentions, charset) {
            continue;
        }
        for &index in &indices {
            inputs[index] = None;
        }
        if albums.is_empty() {
            inputs[indices[0]] = Some((mentions[0].music.clone(), Some(pairing::choose(mentions))));
        }
    }
    inputs.into_iter().flatten().flat_map(|(path, lists)| {
        let given = lists.map(|lists| {
            Ok(Found { file: InputFile::open(&path)?, lists: ListScope::Given(lists) })
        });
        let walk = given.is_none().then(|| Walk::new(path));
        given.into_iter().chain(walk.into_iter().flatten())
    })
}

/// Lists that name the same song are other readings of it, and each was asked for.
fn repeat_a_song(mentions: &[Mention], charset: Charset) -> bool {
    let album = InputFile::open(&mentions[0].music).and_then(|file| file.into_album(charset));
    let Ok((mut album, _)) = album else { return false };
    let read = |it: &Mention| InputFile::open(&it.list).ok()?.into_playlist(charset).ok();
    let lists: Vec<_> = mentions.iter().filter_map(read).collect();
    let tracks = album.apply_lines(lists.iter().flat_map(Playlist::lines)).tracks;
    let mut songs = HashSet::new();
    !tracks.iter().flatten().all(|track| songs.insert(track.song()))
}
