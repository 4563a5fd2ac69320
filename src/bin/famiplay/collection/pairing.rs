//! Decides which playlists give a music file its order, titles and times.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use famiplay::Charset;

use super::file_name::natural_key;
use super::file_type::{is_named_as_music, is_named_as_playlist};
use super::finder::Finder;
use super::storage::{self, PathKind, identity};
use super::{InputFile, file_type};

/// Where the playlists of a music file may be.
#[derive(Clone)]
pub(super) enum ListScope {
    /// In its folder. The file was named by itself.
    Beside,
    /// Anywhere from its folder up to this one, in which it was found.
    Within(PathBuf),
    /// These were named instead of the file.
    Given(Vec<PathBuf>),
}

/// What one playlist says of one music file.
#[derive(Clone)]
pub(super) struct Mention {
    pub list: PathBuf,
    pub music: PathBuf,
    /// The number of its lines that name a track of the file.
    tracks: usize,
    /// Whether the list names nothing else that exists.
    pub is_exclusive: bool,
}

impl Mention {
    pub fn is_one_track_list(&self) -> bool {
        self.is_exclusive && self.tracks == 1
    }
}

/// Reads the playlists of each folder once, and keeps only which files they name.
#[derive(Default)]
pub(super) struct Pairing {
    /// For each folder, with or without its subfolders, the mentions of each music file.
    folders: HashMap<(PathBuf, bool), HashMap<PathBuf, Vec<Mention>>>,
}

impl Pairing {
    /// The lists that name tracks of `music` and are to be used: one, or one for each track.
    pub fn lists(
        &mut self,
        music: &Path,
        root: Option<&Path>,
        finder: &mut Finder,
        charset: Charset,
    ) -> Vec<PathBuf> {
        let is_in_scope = |folder: &&Path| root.is_some_and(|root| folder.starts_with(root));
        let above = music.ancestors().skip(2).take_while(is_in_scope);
        let (mut found, music_identity) = (Vec::new(), LazyCell::new(|| identity(music)));
        for folder in music.parent().into_iter().chain(above) {
            let by_music = self.folders.entry((folder.to_owned(), root.is_some()));
            let by_music = by_music.or_insert_with(|| {
                let mut by_music = HashMap::<_, Vec<_>>::new();
                let lists = playlists_in(folder, root.is_some());
                for mention in lists.iter().flat_map(|list| mentions(list, finder, charset)) {
                    by_music.entry(identity(&mention.music)).or_default().push(mention);
                }
                by_music
            });
            if !by_music.is_empty() {
                found.extend(by_music.get(&*music_identity).into_iter().flatten().cloned());
            }
        }
        // A mix of favourites says nothing about a file that is asked for by itself.
        found.retain(|mention| mention.is_exclusive || root.is_some());
        choose(found)
    }
}

/// An album's own list wins over lists of one track. So does a list of several files, unless it has
/// fewer of this file's tracks than they.
pub(super) fn choose(mut mentions: Vec<Mention>) -> Vec<PathBuf> {
    mentions.sort_by_cached_key(|Mention { list, .. }| {
        let folder = list.parent().unwrap_or(list).as_os_str();
        (natural_key(folder), natural_key(list.file_stem().unwrap_or_default()), list.clone())
    });
    mentions.dedup_by(|a, b| a.list == b.list);
    let (per_track, albums): (Vec<_>, Vec<_>) =
        mentions.into_iter().partition(Mention::is_one_track_list);
    let best = albums.into_iter().min_by_key(|it| Reverse((it.is_exclusive, it.tracks)));
    match best.filter(|album| album.is_exclusive || album.tracks >= per_track.len()) {
        Some(album) => vec![album.list],
        None => per_track.into_iter().map(|mention| mention.list).collect(),
    }
}

/// One for each file of which `list` names tracks.
pub(super) fn mentions(list: &Path, finder: &mut Finder, charset: Charset) -> Vec<Mention> {
    let file = storage::is(PathKind::File, list).then(|| InputFile::open(list).ok()).flatten();
    let file = file.filter(|file| !file.is_music());
    let Some(playlist) = file.and_then(|file| file.into_playlist(charset).ok()) else {
        return Vec::new();
    };
    let (files, _) = finder.group_by_file(list, playlist.lines());
    let only_tracks = files.iter().flat_map(|(_, lines)| lines).all(|line| line.names_track());
    let is_exclusive = files.len() == 1 && only_tracks;
    let mentions = files.into_iter().map(|(music, lines)| {
        let tracks = lines.iter().filter(|line| line.names_track()).count();
        Mention { list: list.to_owned(), music, tracks, is_exclusive }
    });
    mentions.filter(|mention| mention.tracks > 0).collect()
}

/// Some sets keep their lists in a folder of their own. The lists of a subfolder that has music are
/// left until the walk reaches it, so that a large collection starts at once.
fn playlists_in(folder: &Path, with_subfolders: bool) -> Vec<PathBuf> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        storage::list(folder).unwrap_or_default().iter().map(|name| folder.join(name)).collect()
    };
    let mut paths = children(folder);
    if with_subfolders {
        let is_folder = |path: &&PathBuf| {
            file_type::size_limit_by_name(path).is_none() && storage::is(PathKind::Folder, path)
        };
        let subfolders = paths.iter().filter(is_folder).map(|folder| children(folder));
        let without_music = subfolders.filter(|it| !it.iter().any(|path| is_named_as_music(path)));
        paths.extend(without_music.flatten().collect::<Vec<_>>());
    }
    paths.retain(|path| is_named_as_playlist(path));
    paths
}
