//! Draws the rows of the list.

use std::sync::Arc;

use famiplay::Options;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

use super::QueueList;
use crate::player::QueueItem;
use crate::tui::Favourites;
use crate::tui::catalogue::ListedTrack;
use crate::tui::style::{ACCENT, NOTICE, QUIET, chip_names, clock, put, scroll};
use crate::tui::titles::shortened;

/// A narrower list has no column for artists.
const ROOMY_LIST: u16 = 56;

/// The styles of a row's title and of its other columns.
type RowStyles = (Style, Style);

impl QueueList {
    /// Returns the items on show whose lengths are not known.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        options: &Options,
        favourites: &mut Favourites,
        focused: bool,
    ) -> Vec<Arc<QueueItem>> {
        self.area = area;
        self.top = scroll(self.top, self.cursor, area.height.into(), self.rows.len());
        let playing_row = self.playing.and_then(|track| self.row_of(track));
        let mut unmeasured = Vec::new();
        for (line, row) in area.rows().zip(self.top..self.rows.len()) {
            let (track, playing) =
                (&self.catalogue.tracks[self.rows[row]], playing_row == Some(row));
            let styles = if playing { (ACCENT.bold(), ACCENT) } else { (Style::new(), QUIET) };
            let [mark, star, rest] =
                Layout::horizontal([Length(1), Length(1), Fill(1)]).areas(line);
            let cursor = if row == self.cursor { "›" } else { "" };
            put(buffer, mark, if playing { "♪" } else { cursor }, ACCENT);
            if self.shows_albums {
                self.draw_album(buffer, rest, track, styles);
            } else {
                put(buffer, star, if favourites.has(&track.item) { "★" } else { "" }, NOTICE);
                let timing = track.item.timing(options);
                unmeasured.extend(timing.is_none().then(|| Arc::clone(&track.item)));
                let time = timing.map_or("…".into(), |timing| clock(timing.total()));
                self.draw_track(buffer, rest, track, &time, styles);
            }
            if row == self.cursor && focused && !playing {
                buffer.set_style(line, QUIET.reversed());
            }
        }
        unmeasured
    }

    /// What every row shares gets no column.
    fn draw_track(
        &self,
        buffer: &mut Buffer,
        line: Rect,
        track: &ListedTrack,
        time: &str,
        (strong, weak): RowStyles,
    ) {
        let [album, artist] = [self.albums_differ, self.artists_differ && line.width >= ROOMY_LIST]
            .map(|shown| if shown { Fill(2) } else { Length(0) });
        let columns = Layout::horizontal([Length(3), Fill(3), album, artist, Length(7)]);
        let [number, title, album, artist, length] = columns.spacing(1).areas(line);
        put(buffer, number, &format!("{:>3}", track.item.track().song().number()), weak);
        put(buffer, title, &shortened(&track.title(), title.width), strong);
        put(buffer, album, &track.item.album_title(), weak);
        put(buffer, artist, track.item.artist().unwrap_or(""), weak);
        put(buffer, length, &format!("{time:>7}"), weak);
    }

    fn draw_album(
        &self,
        buffer: &mut Buffer,
        line: Rect,
        first: &ListedTrack,
        (strong, weak): RowStyles,
    ) {
        let [artist, chips] =
            [Fill(2), Length(14)].map(|it| if line.width >= ROOMY_LIST { it } else { Length(0) });
        let columns = Layout::horizontal([Fill(3), artist, chips, Length(10)]);
        let [title, artist, chips, count] = columns.spacing(1).areas(line);
        let (item, tracks) = (&first.item, self.catalogue.albums[first.album].track_count);
        put(buffer, title, &item.album_title(), strong);
        put(buffer, artist, item.album().artist().or(item.artist()).unwrap_or(""), weak);
        put(buffer, chips, &chip_names(item.album()), weak);
        put(
            buffer,
            count,
            &format!("{tracks:>3} track{}", if tracks == 1 { "" } else { "s" }),
            weak,
        );
    }
}
