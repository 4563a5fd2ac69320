//! Where each part of the screen goes.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::widgets::Widget;

use super::app::{App, Focus};
use super::channels::ChannelLayout;
use super::page::wrapped;
use super::style::{FAINT, rule};
use super::{roll, status};
use crate::export::view::View;

const FEWEST_TRACK_ROWS: u16 = 3;

pub(super) fn draw(app: &mut App, buffer: &mut Buffer) {
    let row = Length(1);
    let [title, credits, body, device, track, progress, prompt] =
        Layout::vertical([row, row, Fill(1), row, row, row, row])
            .areas(buffer.area.inner(Margin::new(1, 0)));
    status::draw_album(buffer, [title, credits], app);
    status::draw_device(buffer, device, app);
    let playing = app.playing().cloned();
    let is_favourite = playing.as_ref().is_some_and(|item| app.favourites.has(item));
    status::draw_track(buffer, [device, track], app, is_favourite);
    if let Some(now) = app.player.monitor.now() {
        app.progress_bar = status::draw_progress(buffer, progress, now);
    }
    status::draw_prompt(buffer, prompt, app);

    if let Some(page) = &mut app.page {
        let notes = playing.as_ref().and_then(|item| item.album().text());
        page.draw(buffer, Layout::vertical([row, Fill(1)]).areas(body), notes);
    } else if app.list.shows_albums() {
        draw_list(app, buffer, Layout::vertical([row, Fill(1)]).areas(body));
    } else if app.view == View::Roll {
        draw_roll(app, buffer, body);
    } else {
        draw_scopes(app, buffer, body);
    }
}

fn draw_list(app: &mut App, buffer: &mut Buffer, [tracks_rule, tracks]: [Rect; 2]) {
    let on_channels = app.focus == Focus::Channels;
    let heading = if app.list.shows_albums() { "Albums" } else { "Tracks" };
    rule(buffer, tracks_rule, heading, !on_channels, &app.list.summary());
    let unmeasured = app.list.draw(buffer, tracks, &app.options, &mut app.favourites, !on_channels);
    if !unmeasured.is_empty() {
        app.player.find_lengths(unmeasured);
    }
}

/// The list keeps only a few rows, unless it is being searched.
fn draw_roll(app: &mut App, buffer: &mut Buffer, body: Rect) {
    let share = if app.focus == Focus::Search { 3 } else { 10 };
    let track_rows = app.list.len().min((body.height / share).into()).max(1) as u16;
    let [tracks_rule, tracks, roll_rule, area] =
        Layout::vertical([Length(1), Length(track_rows), Length(1), Fill(1)]).areas(body);
    draw_list(app, buffer, [tracks_rule, tracks]);

    let on_channels = app.focus == Focus::Channels;
    rule(buffer, roll_rule, "Piano roll", on_channels, "w shows the scopes");
    let mut upcoming = std::mem::take(&mut app.upcoming);
    if let Some((now, item)) = app.player.monitor.now().zip(app.playing()) {
        upcoming.follow(now.item, item, &app.options, now.position.mul_f64(now.speed));
        let cursor = on_channels.then_some(app.channel_cursor);
        roll::draw(buffer, area, &mut upcoming, now, &app.voices(), cursor);
    }
    app.upcoming = upcoming;
}

fn draw_scopes(app: &mut App, buffer: &mut Buffer, body: Rect) {
    let idle: Vec<&str> = app.folded_voices().map(|voice| voice.channel.name()).collect();
    let idle = idle.join(" ");
    let idle_rows = (wrapped(&idle).line_count(body.width) as u16).min(body.height / 4);
    let room = body.height.saturating_sub(2 + idle_rows);
    let grid = arrange(app.list.len(), app.voices().len(), body.width, room);
    let heights = [Length(1), Fill(1), Length(1), Length(grid.height()), Length(idle_rows)];
    let [tracks_rule, tracks, channels_rule, channels, idle_area] =
        Layout::vertical(heights).areas(body);
    let on_channels = app.focus == Focus::Channels;

    draw_list(app, buffer, [tracks_rule, tracks]);

    let remark = if idle.is_empty() { "w shows the piano roll" } else { "v shows idle chips" };
    rule(buffer, channels_rule, "Channels", on_channels, remark);
    wrapped(&idle).style(FAINT).render(idle_area, buffer);
    if let Some(now) = app.player.monitor.now() {
        grid.draw(buffer, channels, app, now.sample_rate);
    }
}

/// The list gets a quarter of the rows, or less if that puts blank rows to use for scopes.
fn arrange(tracks: usize, channels: usize, width: u16, height: u16) -> ChannelLayout {
    let beside = |track_rows: u16| {
        let track_rows = tracks.min(track_rows.into()) as u16;
        ChannelLayout::new(channels, width, height.saturating_sub(track_rows))
    };
    let grid = beside(FEWEST_TRACK_ROWS.max(height / 4));
    let has_blank_rows = usize::from(grid.height()) + tracks < height.into();
    if has_blank_rows { beside(FEWEST_TRACK_ROWS) } else { grid }
}
