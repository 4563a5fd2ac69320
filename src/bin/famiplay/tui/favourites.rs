//! The listener's favourites: an extended M3U in the user's data folder.
//!
//! The file is the user's, and another player may be using it. So each change takes a lock, reads the
//! file afresh, adds or removes the lines of one track, and leaves every other byte as it was.

use std::collections::HashMap;
use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use famiplay::collection::{Collection, Disk};
use famiplay::{Album, Charset, Playlist, PlaylistLine, Song};

use crate::export::{on_disk, read_user_file, replace_user_file};
use crate::player::QueueItem;

#[derive(Default)]
pub(crate) struct Favourites {
    /// The lines that name tracks, by the [`identity`] of their files.
    lines: HashMap<PathBuf, Vec<PlaylistLine>>,
    /// The favourite songs of each file that has been asked about, by its path in the queue.
    songs: HashMap<PathBuf, Vec<Song>>,
}

impl Favourites {
    pub fn path() -> Option<PathBuf> {
        Some(etcetera::choose_base_strategy().ok()?.data_dir().join("famiplay/favourites.m3u"))
    }

    /// A list that cannot be read shows no favourites. The first change to it reports why.
    pub(super) fn load() -> Self {
        let mut favourites = Self::default();
        let Some(path) = Self::path() else { return favourites };
        for line in entries(&read_user_file(&path).unwrap_or_default()) {
            favourites.lines.entry(file_of(&line, &path)).or_default().push(line);
        }
        favourites
    }

    pub(super) fn has(&mut self, item: &QueueItem) -> bool {
        let songs = self.songs.entry(item.path().to_owned()).or_insert_with(|| {
            let lines = self.lines.get(&identity(item.path()));
            let songs = lines.and_then(|lines| Some(songs_of(lines, &plain_album(item).ok()?)));
            songs.unwrap_or_default()
        });
        songs.contains(&item.track().song())
    }

    /// Marks a track, or unmarks it if it is shown as marked. The error names the list.
    pub(super) fn toggle(&mut self, item: &QueueItem) -> Result<(), String> {
        let path = Self::path().ok_or("there is no home folder to keep favourites in")?;
        let outcome = set(&path, item, !self.has(item));
        *self = Self::load();
        outcome.map_err(|error| format!("{}: {error}", path.display()))
    }
}

fn set(list: &Path, item: &QueueItem, is_marked: bool) -> Result<(), Box<dyn Error>> {
    if !on_disk(item.path()).is_file() {
        return Err("only a track from a file can be a favourite".into());
    }
    let (file, album) = (identity(item.path()), plain_album(item)?);
    fs::create_dir_all(list.parent().unwrap_or(list))?;
    // The list itself cannot be the lock, since it is replaced.
    let lock = File::create(list.with_extension("lock"))?;
    lock.lock()?;

    let old = read_user_file(list)?;
    if old.contains(&0) {
        return Err("the list is not in UTF-8; save it so, to change it from here".into());
    }
    let names_track = |text: &&[u8]| {
        matches!(&entries(text)[..], [line] if file_of(line, list) == file
            && songs_of(std::slice::from_ref(line), &album) == [item.track().song()])
    };
    let lines = || old.split_inclusive(|&byte| byte == b'\n');
    let mut new: Vec<u8> =
        lines().filter(|it| is_marked || !names_track(it)).flatten().copied().collect();
    if is_marked && !lines().any(|line| names_track(&line)) {
        let line = album.playlist_line(&file, item.track());
        let line = line.ok_or("no list can name a song that its file's own playlist leaves out")?;
        match new.last() {
            None => new.extend(b"#EXTM3U\n"),
            Some(b'\n') => {}
            Some(_) => new.push(b'\n'),
        }
        new.extend(line.bytes().chain([b'\n']));
    }
    if new.len() > Playlist::MAX_BYTES {
        return Err("the list is as large as a playlist may be".into());
    }
    Ok(replace_user_file(list, &new)?)
}

/// The lines of `text` that name tracks.
fn entries(text: &[u8]) -> Vec<PlaylistLine> {
    let playlist = Playlist::from_bytes(text, Charset::default());
    playlist.iter().flat_map(Playlist::lines).filter(|line| line.names_track()).cloned().collect()
}

/// The identity of the file that a line of `list` names.
fn file_of(line: &PlaylistLine, list: &Path) -> PathBuf {
    let written = list.with_file_name(line.file());
    match line.url_path().filter(|_| !on_disk(&written).exists()) {
        Some(decoded) => identity(&list.with_file_name(decoded)),
        None => identity(&written),
    }
}

/// The one absolute path of a file, which may lead into an archive.
fn identity(path: &Path) -> PathBuf {
    let outer = on_disk(path);
    let mut identity = fs::canonicalize(outer).unwrap_or_else(|_| outer.to_owned());
    identity.extend(path.strip_prefix(outer).into_iter().flatten());
    identity
}

/// The item's album as its file has it. The queue's may have taken its order from a playlist.
fn plain_album(item: &QueueItem) -> Result<Album, Box<dyn Error>> {
    Ok(Album::from_bytes(&Collection::new(Disk::default()).read(item.path())?)?)
}

fn songs_of(lines: &[PlaylistLine], album: &Album) -> Vec<Song> {
    album.clone().apply_lines(lines).tracks.iter().flatten().map(famiplay::Track::song).collect()
}
