//! The list of tracks or of albums: which rows it has, and where the cursor is.

mod rows;

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use super::catalogue::{Catalogue, ListedTrack};
use crate::player::{PlayerCommand, QueueItem};

#[derive(Default)]
pub(super) struct QueueList {
    catalogue: Catalogue,
    shows_albums: bool,
    /// The tracks that the search finds, in order. Of each album only the first, if albums are shown.
    rows: Vec<usize>,
    /// Whether the rows differ in their albums' titles, and in their artists.
    albums_differ: bool,
    artists_differ: bool,
    search: String,
    cursor: usize,
    top: usize,
    playing: Option<usize>,
    /// Where the rows were last drawn.
    area: Rect,
}

impl QueueList {
    pub fn track(&self, index: usize) -> Option<&ListedTrack> {
        self.catalogue.tracks.get(index)
    }

    /// The number of rows that there are with no search.
    pub fn len(&self) -> usize {
        if self.shows_albums { self.catalogue.albums.len() } else { self.catalogue.tracks.len() }
    }

    pub fn shows_albums(&self) -> bool {
        self.shows_albums
    }

    pub fn search(&self) -> &str {
        &self.search
    }

    /// The command that plays the row under the cursor.
    pub fn chosen(&self) -> Option<PlayerCommand> {
        let play =
            if self.shows_albums { PlayerCommand::JumpIntoAlbum } else { PlayerCommand::Jump };
        self.rows.get(self.cursor).copied().map(play)
    }

    pub fn summary(&self) -> String {
        match self.playing {
            _ if !self.search.is_empty() => {
                format!("{} match \"{}\"", self.rows.len(), self.search)
            }
            Some(playing) => format!("{} of {}", self.row_key(playing) + 1, self.len()),
            None => String::new(),
        }
    }

    pub fn extend(&mut self, items: Vec<Arc<QueueItem>>) {
        let known = self.catalogue.tracks.len();
        self.catalogue.extend(items);
        self.add_rows(known);
    }

    pub fn edit_search<T>(&mut self, edit: impl FnOnce(&mut String) -> T) {
        edit(&mut self.search);
        self.renew_rows();
    }

    pub fn toggle_albums(&mut self) {
        // From the album that is playing, the cursor goes to the track that is playing.
        if self.shows_albums && self.is_following() {
            self.rows.clear();
        }
        self.shows_albums ^= true;
        self.renew_rows();
    }

    /// The cursor stays with its track, if that still has a row.
    fn renew_rows(&mut self) {
        let chosen = self.rows.get(self.cursor).copied().or(self.playing);
        self.rows.clear();
        (self.albums_differ, self.artists_differ) = (false, false);
        self.add_rows(0);
        self.cursor = chosen.and_then(|track| self.row_of(track)).unwrap_or(0);
    }

    fn add_rows(&mut self, from: usize) {
        let mut found = self.catalogue.find(&self.search, from);
        if self.shows_albums {
            found.sort_by_key(|&track| self.row_key(track));
            found.dedup_by_key(|&mut track| self.row_key(track));
        }
        let track = |&index: &usize| &self.catalogue.tracks[index];
        if let Some(first) = self.rows.first().or(found.first()).map(track) {
            let others = || found.iter().map(track);
            self.albums_differ = self.albums_differ
                || others().any(|it| it.item.album_title() != first.item.album_title());
            self.artists_differ =
                self.artists_differ || others().any(|it| it.artist_hash != first.artist_hash);
        }
        self.rows.extend(found);
    }

    /// The place of a track, or that of its album if albums are shown. The rows are in this order.
    fn row_key(&self, track: usize) -> usize {
        if self.shows_albums { self.catalogue.tracks[track].album } else { track }
    }

    fn row_of(&self, track: usize) -> Option<usize> {
        self.rows.binary_search_by_key(&self.row_key(track), |&row| self.row_key(row)).ok()
    }

    pub fn move_cursor(&mut self, rows: isize) {
        let last = self.rows.len().saturating_sub(1);
        self.cursor = self.cursor.saturating_add_signed(rows).min(last);
    }

    /// Moves the cursor to the row at a place on the screen. Returns whether the cursor was there
    /// already, or `None` if there is no row.
    pub fn pick(&mut self, position: Position) -> Option<bool> {
        let row =
            self.area.contains(position).then(|| self.top + usize::from(position.y - self.area.y));
        let row = row.filter(|&row| row < self.rows.len())?;
        Some(std::mem::replace(&mut self.cursor, row) == row)
    }

    /// The cursor follows the music, unless the listener has taken it elsewhere.
    pub fn set_playing(&mut self, index: usize) {
        if self.is_following()
            && let Some(row) = self.row_of(index)
        {
            self.cursor = row;
        }
        self.playing = Some(index);
    }

    fn is_following(&self) -> bool {
        self.playing.is_none_or(|playing| self.row_of(playing) == Some(self.cursor))
    }
}
