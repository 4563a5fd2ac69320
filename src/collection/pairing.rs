//! Decides which playlists belong to a music file, by the files that their lines name.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::file_name::natural_key;
use super::file_type::{is_named_as_music, is_named_as_playlist, size_limit_by_name};
use super::files::Files;
use super::finder::Finder;
use super::storage::PathKind;

/// Where the playlists of a music file may be.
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
    /// For each folder, with or without its subfolders, the mentions of each file by its identity.
    folders: HashMap<(PathBuf, bool), HashMap<PathBuf, Vec<Mention>>>,
}

impl Pairing {
    /// Drops what is known of `folder` and the folders below it.
    pub fn forget(&mut self, folder: &Path) {
        self.folders.retain(|(path, _), _| !path.starts_with(folder));
    }

    /// The lists that name tracks of `music` and are to be used: one, or one for each track. They
    /// are looked for beside it, and with a `root` also in the folders from there up to the root.
    pub fn lists(
        &mut self,
        music: &Path,
        identity: &Path,
        root: Option<&Path>,
        finder: &mut Finder,
    ) -> Vec<PathBuf> {
        let is_in_scope = |folder: &&Path| root.is_some_and(|root| folder.starts_with(root));
        let above = music.ancestors().skip(2).take_while(is_in_scope);
        let mut found = Vec::new();
        for folder in music.parent().into_iter().chain(above) {
            let by_music = self.folders.entry((folder.to_owned(), root.is_some()));
            let by_music = by_music.or_insert_with(|| {
                let mut by_music = HashMap::<_, Vec<_>>::new();
                let lists = playlists_in(&finder.files, folder, root.is_some());
                for (identity, mention) in lists.iter().flat_map(|list| mentions(list, finder)) {
                    by_music.entry(identity).or_default().push(mention);
                }
                by_music
            });
            found.extend(by_music.get(identity).into_iter().flatten().cloned());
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

/// A mention for each file of which `list` names tracks, after the identity of that file.
pub(super) fn mentions(list: &Path, finder: &mut Finder) -> Vec<(PathBuf, Mention)> {
    let is_file = finder.files.kind(list) == Some(PathKind::File);
    let file = is_file.then(|| finder.files.open_file(list).ok()).flatten();
    let file = file.filter(|file| !file.is_music());
    let Some(playlist) = file.and_then(|file| file.into_playlist().ok()) else {
        return Vec::new();
    };
    let named = finder.group_by_file(list, &playlist).found;
    let is_exclusive = matches!(&named[..], [only] if only.plain_lines.is_empty());
    let mentions = named.into_iter().map(|file| {
        let tracks = file.track_lines.len();
        (file.identity, Mention { list: list.to_owned(), music: file.path, tracks, is_exclusive })
    });
    mentions.filter(|(_, mention)| mention.tracks > 0).collect()
}

/// Some sets keep their lists in a folder of their own. The lists of a subfolder that has music are
/// left until the walk reaches it, so that a large collection starts at once.
fn playlists_in(files: &Files, folder: &Path, with_subfolders: bool) -> Vec<PathBuf> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        files.list(folder).unwrap_or_default().iter().map(|name| folder.join(name)).collect()
    };
    let mut paths = children(folder);
    if with_subfolders {
        let is_folder = |path: &&PathBuf| {
            size_limit_by_name(path).is_none() && files.kind(path) == Some(PathKind::Folder)
        };
        let subfolders = paths.iter().filter(is_folder).map(|folder| children(folder));
        let without_music = subfolders.filter(|it| !it.iter().any(|path| is_named_as_music(path)));
        paths.extend(without_music.flatten().collect::<Vec<_>>());
    }
    paths.retain(|path| is_named_as_playlist(path));
    paths
}
