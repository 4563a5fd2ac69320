//! The full-screen player.

mod app;
mod catalogue;
mod channels;
mod favourites;
mod kana;
mod keys;
mod list;
mod mouse;
mod page;
mod roll;
mod scope;
mod status;
mod style;
mod terminal;
mod theme;
mod titles;
mod view;

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ratatui::crossterm::event::{Event as Input, MouseEventKind};

use self::app::App;
pub(crate) use self::favourites::Favourites;
use self::keys::KeyResult;
pub(crate) use self::style::clock;
pub(crate) use self::terminal::Screen;
pub(crate) use self::theme::Theme;
use crate::export::view::View;
use crate::player::{Event, Player, PlayerSettings};

const FRAME: Duration = Duration::from_millis(50);
/// How often to look for news once nothing has moved for this long.
const IDLE_FRAME: Duration = Duration::from_millis(250);

/// Shows the player until the queue ends, the listener quits or `stop` is set. Returns the
/// warnings and failures, for the caller to print where they will stay.
pub(crate) fn run(
    mut screen: Screen,
    player: &mut Player,
    settings: &PlayerSettings,
    view: View,
    stop: &AtomicBool,
) -> (Vec<Event>, io::Result<()>) {
    let mut app = App::new(player, settings, view);
    let result = show(&mut screen, &mut app, stop);
    (app.problems, result)
}

fn show(screen: &mut Screen, app: &mut App, stop: &AtomicBool) -> io::Result<()> {
    let mut last_change = Instant::now();
    let mut changed = true;
    while !stop.load(Ordering::Relaxed) && !app.finished {
        changed |= screen.recover()? | app.catch_up();
        if changed {
            screen.draw(|buffer| view::draw(app, buffer))?;
            last_change = Instant::now();
        }
        let wait = if last_change.elapsed() < IDLE_FRAME { FRAME } else { IDLE_FRAME };
        let mut suspend = screen.is_asked_to_suspend();
        changed = false;
        for input in screen.input(wait)? {
            changed |= !matches!(input, Input::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
            match input {
                Input::Key(key) => match keys::press(app, key) {
                    KeyResult::Stay => {}
                    KeyResult::Quit => return Ok(()),
                    KeyResult::Suspend => suspend = true,
                },
                Input::Mouse(event) => mouse::handle(app, event),
                _ => {}
            }
        }
        if suspend {
            app.player.while_silent(|| screen.suspend())?;
        }
    }
    Ok(())
}
