//! What the keys do. They follow mpv and cmus.

use std::time::Duration;

use ratatui::crossterm::event::KeyCode::{self, Char};
use ratatui::crossterm::event::{KeyEvent, KeyModifiers};

use super::app::{App, Focus};
use super::page::Page;
use crate::export::view::View;
use crate::player::{PlayerCommand, RepeatMode};

const SHORT_SEEK: Duration = Duration::from_secs(5);
const LONG_SEEK: Duration = Duration::from_mins(1);
const VOLUME_STEP: i8 = 5;
const LEVEL_STEP_DB: f64 = 2.0;
const SPEED_STEP: f64 = 0.1;
const PAGE_ROWS: isize = 10;

pub(super) const HELP: [(&str, &str); 30] = [
    ("space", "pause or resume"),
    ("n  p", "next, previous track"),
    ("←  →", "seek 5 seconds"),
    (",  .", "seek a minute"),
    ("x", "restart the track"),
    ("-  +", "volume"),
    ("N", "normalize the loudness"),
    ("[  ]", "slower, faster"),
    ("backspace", "normal speed"),
    ("r", "repeat all, one, off"),
    ("s", "shuffle"),
    ("e", "endless: never fade"),
    ("↑  ↓", "move the cursor"),
    ("enter", "play the chosen row"),
    ("a", "albums or tracks"),
    ("/", "search"),
    ("f", "favourite, or no longer"),
    ("mouse", "pick, scroll, seek"),
    ("tab", "list or channels"),
    ("m", "mute the chosen channel"),
    ("o", "solo the chosen channel"),
    ("1 … 8", "mute that channel"),
    ("u", "unmute all"),
    ("(  )", "chosen channel down, up"),
    ("U", "reset the levels"),
    ("v", "rows for idle chips too"),
    ("w", "scopes or piano roll"),
    ("t", "the album's notes"),
    ("?", "this help"),
    ("q", "quit"),
];

/// The keys that the bottom row names.
pub(super) fn hints(app: &App) -> &'static [(&'static str, &'static str)] {
    match app.focus {
        _ if app.page.is_some() => &[("esc", "close"), ("↑↓", "scroll")],
        Focus::Search => &[("enter", "keep"), ("esc", "clear")],
        Focus::Channels => &[
            ("?", "help"),
            ("m", "mute"),
            ("o", "solo"),
            ("u", "unmute all"),
            ("( )", "level"),
            ("tab", "tracks"),
            ("q", "quit"),
        ],
        Focus::List if app.list.shows_albums() => {
            &[("?", "help"), ("enter", "play"), ("/", "search"), ("a", "tracks"), ("q", "quit")]
        }
        Focus::List => &[
            ("?", "help"),
            ("space", "pause"),
            ("n p", "skip"),
            ("a", "albums"),
            ("/", "search"),
            ("tab", "channels"),
            ("q", "quit"),
        ],
    }
}

pub(super) enum KeyResult {
    Stay,
    Quit,
    Suspend,
}

pub(super) fn press(app: &mut App, key: KeyEvent) -> KeyResult {
    let control = key.modifiers == KeyModifiers::CONTROL;
    match key.code {
        _ if key.is_release() => {}
        Char('c' | '\\' | '4') if control => return KeyResult::Quit,
        Char('z') if control => return KeyResult::Suspend,
        Char('h') if control => return press(app, KeyCode::Backspace.into()),
        Char('j') if control => return press(app, KeyCode::Enter.into()),
        Char(_) if control => {}
        code if app.focus == Focus::Search => edit_search(app, code),
        Char('q' | 'Q') => return KeyResult::Quit,
        code => {
            control_sound(app, code);
            navigate(app, code);
        }
    }
    KeyResult::Stay
}

fn control_sound(app: &mut App, code: KeyCode) {
    match code {
        Char(' ' | 'c') => app.player.remote.set_paused(!app.player.remote.is_paused()),
        Char('n' | '>' | 'b') => app.player.remote.send(PlayerCommand::Next),
        Char('p' | '<' | 'z') => app.player.remote.send(PlayerCommand::Previous),
        KeyCode::Right | Char('l') => app.player.remote.send(PlayerCommand::Forward(SHORT_SEEK)),
        KeyCode::Left | Char('h') => app.player.remote.send(PlayerCommand::Rewind(SHORT_SEEK)),
        Char('.') => app.player.remote.send(PlayerCommand::Forward(LONG_SEEK)),
        Char(',') => app.player.remote.send(PlayerCommand::Rewind(LONG_SEEK)),
        Char('x') => app.player.remote.send(PlayerCommand::Rewind(Duration::MAX)),
        Char('+' | '=' | '0') => app.change_volume(VOLUME_STEP),
        Char('-' | '9') => app.change_volume(-VOLUME_STEP),
        Char(']') => app.set_speed(app.options.speed + SPEED_STEP),
        Char('[') => app.set_speed(app.options.speed - SPEED_STEP),
        KeyCode::Backspace => app.set_speed(1.0),
        Char('s') => app.change_modes(|modes| modes.shuffle ^= true),
        Char('e') => app.change_modes(|modes| modes.endless ^= true),
        Char('r') => app.change_modes(|modes| {
            modes.repeat = match modes.repeat {
                RepeatMode::Off => RepeatMode::All,
                RepeatMode::All => RepeatMode::One,
                RepeatMode::One => RepeatMode::Off,
            };
        }),
        Char(digit @ '1'..='8') => {
            app.channel_cursor = digit as usize - '1' as usize;
            app.command_channel(app.channel_cursor, PlayerCommand::ToggleMute);
        }
        Char('m') => app.command_channel(app.channel_cursor, PlayerCommand::ToggleMute),
        Char('o') => app.command_channel(app.channel_cursor, PlayerCommand::ToggleSolo),
        Char('(') => app.command_channel(app.channel_cursor, |it| {
            PlayerCommand::ChangeLevel(it, -LEVEL_STEP_DB)
        }),
        Char(')') => app.command_channel(app.channel_cursor, |it| {
            PlayerCommand::ChangeLevel(it, LEVEL_STEP_DB)
        }),
        Char('U') => app.player.remote.send(PlayerCommand::ResetLevels),
        Char('N') => app.toggle_normalize(),
        Char('u') => app.player.remote.send(PlayerCommand::UnmuteAll),
        _ => {}
    }
}

fn navigate(app: &mut App, code: KeyCode) {
    match code {
        KeyCode::Down | Char('j') => app.move_cursor(1),
        KeyCode::Up | Char('k') => app.move_cursor(-1),
        KeyCode::PageDown => app.move_cursor(PAGE_ROWS),
        KeyCode::PageUp => app.move_cursor(-PAGE_ROWS),
        KeyCode::End | Char('G') => app.move_cursor(isize::MAX),
        KeyCode::Home | Char('g') => app.move_cursor(isize::MIN),
        KeyCode::Esc | KeyCode::Enter if app.page.is_some() => app.page = None,
        KeyCode::Esc => clear_search(app),
        KeyCode::Enter if app.focus == Focus::Channels => {
            app.command_channel(app.channel_cursor, PlayerCommand::ToggleSolo);
        }
        KeyCode::Enter => app.play_chosen(),
        Char('a') => {
            app.list.toggle_albums();
            (app.focus, app.page) = (Focus::List, None);
        }
        Char('f') => app.toggle_favourite(),
        KeyCode::Tab | KeyCode::BackTab if app.focus == Focus::List => {
            if app.list.shows_albums() {
                app.list.toggle_albums();
            }
            app.focus = Focus::Channels;
        }
        KeyCode::Tab | KeyCode::BackTab => app.focus = Focus::List,
        Char('/') => {
            clear_search(app);
            (app.focus, app.page) = (Focus::Search, None);
        }
        Char('v') => app.fold_idle_chips ^= true,
        // The albums take the whole screen, so they give way first.
        Char('w') if app.list.shows_albums() => app.list.toggle_albums(),
        Char('w') => app.view = if app.view == View::Roll { View::Scopes } else { View::Roll },
        Char('?') => Page::toggle(&mut app.page, Page::HELP),
        Char('t') => Page::toggle(&mut app.page, Page::NOTES),
        _ => {}
    }
}

fn edit_search(app: &mut App, code: KeyCode) {
    match code {
        Char(character) => app.list.edit_search(|search| search.push(character)),
        KeyCode::Backspace => app.list.edit_search(String::pop),
        KeyCode::Enter => app.focus = Focus::List,
        KeyCode::Esc => clear_search(app),
        _ => navigate(app, code),
    }
}

fn clear_search(app: &mut App) {
    app.list.edit_search(String::clear);
    app.focus = Focus::List;
}
