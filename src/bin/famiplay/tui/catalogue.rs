//! The queue's tracks, grouped into albums, and ready to be searched at each key.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use super::titles::distinct_parts;
use crate::player::QueueItem;

#[derive(Default)]
pub(super) struct Catalogue {
    pub tracks: Vec<ListedTrack>,
    pub albums: Vec<ListedAlbum>,
    /// All that a search looks in, in lower case and end to end.
    text: String,
    hasher: RandomState,
}

pub(super) struct ListedTrack {
    pub item: Arc<QueueItem>,
    /// The album's place in the catalogue.
    pub album: usize,
    /// Lets a long list's artists be compared without a visit to each item.
    pub artist_hash: u64,
    /// The bytes of the title that tell it from the others of its album.
    distinct: Range<usize>,
    text: Range<usize>,
}

pub(super) struct ListedAlbum {
    pub track_count: usize,
    text: Range<usize>,
}

impl ListedTrack {
    pub fn title(&self) -> String {
        let part = self.item.track().title().map(|title| &title[self.distinct.clone()]);
        part.map_or_else(|| self.item.title().into(), String::from)
    }
}

impl Catalogue {
    /// Adds the tracks of one music file or playlist. A playlist may go back and forth between albums.
    pub fn extend(&mut self, items: Vec<Arc<QueueItem>>) {
        let first_album = self.albums.len();
        let mut members: Vec<Vec<usize>> = Vec::new();
        for item in items {
            let is_its = |tracks: &Vec<usize>| self.tracks[tracks[0]].item.shares_album_with(&item);
            let album = members.iter().rposition(is_its).unwrap_or_else(|| {
                let artist = item.album().artist().unwrap_or_default();
                let text = self.add_text(&[&item.album_title(), artist, &item.file_name()]);
                self.albums.push(ListedAlbum { track_count: 0, text });
                members.push(Vec::new());
                members.len() - 1
            });
            members[album].push(self.tracks.len());
            self.albums[first_album + album].track_count += 1;
            let text = self.add_text(&[&item.title(), item.track().artist().unwrap_or_default()]);
            let distinct = 0..item.track().title().map_or(0, str::len);
            let (album, artist_hash) = (first_album + album, self.hasher.hash_one(item.artist()));
            self.tracks.push(ListedTrack { item, album, artist_hash, distinct, text });
        }
        // A lone track has nothing to be told from.
        for mut tracks in members.into_iter().filter(|tracks| tracks.len() > 1) {
            tracks.retain(|&track| self.tracks[track].item.track().title().is_some());
            let titles = tracks.iter().filter_map(|&track| self.tracks[track].item.track().title());
            for (track, part) in tracks.iter().zip(distinct_parts(&titles.collect::<Vec<_>>())) {
                self.tracks[*track].distinct = part;
            }
        }
    }

    fn add_text(&mut self, parts: &[&str]) -> Range<usize> {
        let start = self.text.len();
        self.text += &parts.join("\n").to_lowercase();
        start..self.text.len()
    }

    /// Returns the tracks, from the one at `from` on, that have each word of `search` in their own text
    /// or in their album's.
    pub fn find(&self, search: &str, from: usize) -> Vec<usize> {
        let search = search.to_lowercase();
        let has = |text: &Range<usize>, word: &str| self.text[text.clone()].contains(word);
        let (mut album, mut lacking) = (None, Vec::new());
        let matches = |&index: &usize| {
            let track = &self.tracks[index];
            if album.replace(track.album) != Some(track.album) {
                let album_text = &self.albums[track.album].text;
                lacking.clear();
                lacking.extend(search.split_whitespace().filter(|word| !has(album_text, word)));
            }
            lacking.iter().all(|word| has(&track.text, word))
        };
        (from..self.tracks.len()).filter(matches).collect()
    }
}
