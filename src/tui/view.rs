//! Where each part of the screen goes.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Color;
use ratatui::text::Span;

use super::app::{App, Focus};
use super::channels::Grid;
use super::status;
use super::style::{QUIET, fit, rule};

/// The list keeps this many rows, or a quarter of the room if that is more, from the channels.
const FEWEST_TRACK_ROWS: u16 = 3;
/// More idle channels than the console itself has are worth a hint.
const MANY_UNUSED: usize = 6;

pub(super) fn draw(app: &mut App, buffer: &mut Buffer) {
    let row = Length(1);
    let [title, credits, body, device, track, progress, prompt] =
        Layout::vertical([row, row, Fill(1), row, row, row, row])
            .areas(buffer.area.inner(Margin::new(1, 0)));
    status::draw_album(buffer, [title, credits], app);
    status::draw_device(buffer, device, app);
    status::draw_track(buffer, track, app);
    if let Some(now) = app.player.monitor.now() {
        status::draw_progress(buffer, progress, now);
    }
    status::draw_prompt(buffer, prompt, app);

    let playing = app.playing().cloned();
    if let Some(page) = &mut app.page {
        let notes = playing.as_ref().and_then(|item| item.album().text());
        page.draw(buffer, Layout::vertical([row, Fill(1)]).areas(body), notes);
    } else {
        draw_lists(app, buffer, body);
    }
}

fn draw_lists(app: &mut App, buffer: &mut Buffer, body: Rect) {
    let room = body.height.saturating_sub(2);
    let track_rows = app.tracks.len().min(FEWEST_TRACK_ROWS.max(room / 4).into()) as u16;
    let grid = Grid::new(
        app.voices().len(),
        body.width,
        room.saturating_sub(track_rows),
    );
    let [tracks_rule, tracks, channels_rule, channels] =
        Layout::vertical([Length(1), Fill(1), Length(1), Length(grid.height())]).areas(body);
    let on_channels = app.focus == Focus::Channels;
    let heading = |text, focused| {
        Span::styled(
            text,
            if focused {
                QUIET.fg(Color::Reset).bold()
            } else {
                QUIET
            },
        )
    };

    let summary = fit(&app.tracks.summary(), body.width / 2, QUIET);
    rule(
        buffer,
        tracks_rule,
        heading("Tracks", !on_channels),
        summary,
    );
    let unmeasured = app.tracks.draw(buffer, tracks, &app.options, !on_channels);
    if !unmeasured.is_empty() {
        app.player.find_lengths(unmeasured);
    }

    let Some(now) = app.player.monitor.now() else {
        return;
    };
    let remark = match now.voices.iter().filter(|voice| !voice.has_sounded).count() {
        unused @ 1.. if app.hide_unused => format!("{unused} unused · v shows them"),
        unused @ MANY_UNUSED.. => format!("{unused} unused · v hides them"),
        _ => String::new(),
    };
    rule(
        buffer,
        channels_rule,
        heading("Channels", on_channels),
        Span::styled(remark, QUIET),
    );
    grid.draw(buffer, channels, app, now.sample_rate);
}
