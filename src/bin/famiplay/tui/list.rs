//! The list of tracks.

use std::sync::Arc;

use famiplay::Options;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

use super::style::{ACCENT, QUIET, clock, put, scroll};
use crate::player::QueueItem;

#[derive(Default)]
pub(super) struct QueueList {
    items: Vec<Arc<QueueItem>>,
    /// The items that pass the filter, in order.
    rows: Vec<usize>,
    filter: String,
    cursor: usize,
    top: usize,
    playing: Option<usize>,
    several_albums: bool,
    has_artists: bool,
}

impl QueueList {
    pub fn item(&self, index: usize) -> Option<&Arc<QueueItem>> {
        self.items.get(index)
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn filter(&self) -> &str {
        &self.filter
    }

    /// The item under the cursor.
    pub fn chosen(&self) -> Option<usize> {
        self.rows.get(self.cursor).copied()
    }

    pub fn summary(&self) -> String {
        match self.playing {
            _ if !self.filter.is_empty() => {
                format!("{} match \"{}\"", self.rows.len(), self.filter)
            }
            Some(playing) => format!("{} of {}", playing + 1, self.len()),
            None => String::new(),
        }
    }

    pub fn extend(&mut self, items: Vec<Arc<QueueItem>>) {
        let known = self.len();
        self.items.extend(items);
        self.several_albums |=
            self.items[known..].iter().any(|item| item.path() != self.items[0].path());
        self.has_artists |= self.items[known..].iter().any(|item| item.artist().is_some());
        self.add_rows(known);
    }

    pub fn edit_filter<T>(&mut self, edit: impl FnOnce(&mut String) -> T) {
        let chosen = self.chosen().or(self.playing);
        edit(&mut self.filter);
        self.rows.clear();
        self.add_rows(0);
        self.cursor = chosen.and_then(|item| self.rows.binary_search(&item).ok()).unwrap_or(0);
    }

    /// Every word of the filter must be found somewhere in an item's text.
    fn add_rows(&mut self, from: usize) {
        let filter = self.filter.to_lowercase();
        let passes = |item: &QueueItem| {
            let (artist, file) = (item.artist().unwrap_or(""), item.file_name());
            let text = format!("{}\n{}\n{artist}\n{file}", item.title(), item.album_title())
                .to_lowercase();
            filter.split_whitespace().all(|word| text.contains(word))
        };
        let new = from..self.items.len();
        self.rows.extend(new.filter(|&index| filter.is_empty() || passes(&self.items[index])));
    }

    pub fn move_cursor(&mut self, rows: isize) {
        let last = self.rows.len().saturating_sub(1);
        self.cursor = self.cursor.saturating_add_signed(rows).min(last);
    }

    /// The cursor follows the music, unless the listener has taken it elsewhere.
    pub fn set_playing(&mut self, index: usize) {
        let following = self.playing.is_none() || self.playing == self.chosen();
        if following && let Ok(row) = self.rows.binary_search(&index) {
            self.cursor = row;
        }
        self.playing = Some(index);
    }

    /// Returns the items on show whose lengths are not known.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        options: &Options,
        focused: bool,
    ) -> Vec<Arc<QueueItem>> {
        self.top = scroll(self.top, self.cursor, area.height.into(), self.rows.len());
        let [album, artist] = [self.several_albums, self.has_artists]
            .map(|shown| if shown { Fill(2) } else { Length(0) });
        let columns = [Length(1), Length(3), Fill(3), album, artist, Length(7)];
        let columns = Layout::horizontal(columns).spacing(1).areas(area);
        let mut unmeasured = Vec::new();
        for (line, row) in area.rows().zip(self.top..self.rows.len()) {
            let item = &self.items[self.rows[row]];
            let playing = self.playing == Some(self.rows[row]);
            let (strong, weak) =
                if playing { (ACCENT.bold(), ACCENT) } else { (Style::new(), QUIET) };
            let timing = item.timing(options);
            if timing.is_none() {
                unmeasured.push(Arc::clone(item));
            }
            let time = timing.map_or("…".into(), |timing| clock(timing.total()));
            let [mark, number, title, album, artist, length] =
                columns.map(|column| column.intersection(line));
            let cursor = if row == self.cursor { "›" } else { "" };
            put(buffer, mark, if playing { "♪" } else { cursor }, ACCENT);
            put(buffer, number, &format!("{:>3}", item.track().song().number()), weak);
            put(buffer, title, &item.title(), strong);
            put(buffer, album, &item.album_title(), weak);
            put(buffer, artist, item.artist().unwrap_or(""), weak);
            put(buffer, length, &format!("{time:>7}"), weak);
            if row == self.cursor && focused && !playing {
                buffer.set_style(line, QUIET.reversed());
            }
        }
        unmeasured
    }
}
