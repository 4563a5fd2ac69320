//! What the mouse does.

use ratatui::crossterm::event::MouseButton::Left;
use ratatui::crossterm::event::{MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::app::{App, Focus};
use crate::player::PlayerCommand;

const WHEEL_ROWS: isize = 3;

pub(super) fn handle(app: &mut App, event: MouseEvent) {
    let position = Position::new(event.column, event.row);
    let (bar, length) = app.progress_bar;
    match event.kind {
        MouseEventKind::ScrollDown => app.move_cursor(WHEEL_ROWS),
        MouseEventKind::ScrollUp => app.move_cursor(-WHEEL_ROWS),
        MouseEventKind::Down(Left) | MouseEventKind::Drag(Left) if bar.contains(position) => {
            let time = length / bar.width.into() * (position.x - bar.x).into();
            app.player.remote.send(PlayerCommand::SeekTo(time));
        }
        // The first click picks a row, and the second plays it.
        MouseEventKind::Down(Left)
            if app.page.is_none()
                && let Some(was_picked) = app.list.pick(position) =>
        {
            app.focus = Focus::List;
            if was_picked {
                app.play_chosen();
            }
        }
        _ => {}
    }
}
