//! The rows above and below the lists: the album, the track, its progress and the keys.

use std::iter;
use std::time::Duration;

use famiplay::Loop;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::app::{App, Focus};
use super::keys::hints;
use super::style::{
    ACCENT, FAINT, NOTICE, QUIET, cells, chip_names, clock, fit, put, put_right, rule,
};
use super::titles::shortened;
use crate::player::{Moment, RepeatMode};

/// Loop marks closer than this many cells would hide the bar.
const CLOSEST_MARKS: f64 = 3.0;

pub(super) fn draw_album(buffer: &mut Buffer, [first, second]: [Rect; 2], app: &App) {
    let Some(item) = app.playing() else { return };
    let album = item.album();
    let region = app.options.region.unwrap_or(album.region()).name().to_uppercase();
    let hardware = fit(&format!("{} · {region}", chip_names(album)), first.width * 3 / 5, QUIET);
    let rest = put_right(buffer, first, hardware.into());
    put(buffer, rest, &item.album_title(), ACCENT.bold());

    let ripper = album.ripper().map(|ripper| format!("ripped by {ripper}"));
    let credits = [album.artist(), album.copyright(), ripper.as_deref()];
    let credits: Vec<&str> = credits.into_iter().flatten().collect();
    put(buffer, second, &credits.join(" · "), QUIET);
}

pub(super) fn draw_device(buffer: &mut Buffer, area: Rect, app: &App) {
    let Some(device) = &app.player.device else {
        return rule(buffer, area, "", false, "waiting for the sound device");
    };
    let kilohertz = f64::from(device.rate) / 1000.0;
    let underruns = app.player.underruns();
    let count = format!("underruns {underruns}");
    let figures = format!(" · {kilohertz} kHz · {count}");
    let name = fit(
        &device.description,
        area.width.saturating_sub(cells(&figures) + 1).min(area.width / 2),
        QUIET,
    );
    rule(buffer, area, "", false, &format!("{name}{figures}"));
    if underruns > 0 {
        put_right(buffer, area, Span::styled(count, NOTICE).into());
    }
}

/// `above` takes the switches if they would crowd the title out.
pub(super) fn draw_track(
    buffer: &mut Buffer,
    [above, area]: [Rect; 2],
    app: &App,
    is_favourite: bool,
) {
    let speed = format!("speed {}×", app.options.speed);
    let switches = [
        (app.player.remote.is_paused(), "paused"),
        (app.options.speed != 1.0, &speed),
        (app.modes.shuffle, "shuffle"),
        (app.modes.repeat == RepeatMode::All, "repeat all"),
        (app.modes.repeat == RepeatMode::One, "repeat one"),
        (app.modes.endless, "endless"),
        (app.normalize, "normalize"),
    ];
    let on = switches.into_iter().filter(|&(on, _)| on);
    let mut line: Line = on.map(|(_, name)| Span::styled(format!("{name}  "), NOTICE)).collect();
    if line.width() > usize::from(area.width / 3) {
        std::mem::take(&mut line).render(above, buffer);
    }
    line.push_span(Span::styled(format!("volume {}%", app.player.remote.volume()), QUIET));
    let mut rest = put_right(buffer, area, line);

    let Some(track) = app.playing_track() else { return };
    let state = if app.player.remote.is_paused() { "‖" } else { "▶" };
    let title = track.title();
    for (text, style, gap) in [
        (state, ACCENT, 1),
        (&shortened(&title, rest.width.saturating_sub(4)), Style::new().bold(), 1),
        (if is_favourite { "★" } else { "" }, NOTICE, 1),
        (track.item.artist().unwrap_or(""), QUIET, 0),
    ] {
        put(buffer, rest, text, style);
        let taken = rest.width.min(cells(&fit(text, rest.width, style).content) + gap);
        rest = Rect { x: rest.x + taken, width: rest.width - taken, ..rest };
    }
}

/// Returns where the bar itself lies, and the time that it spans.
pub(super) fn draw_progress(buffer: &mut Buffer, area: Rect, now: &Moment) -> (Rect, Duration) {
    let looping =
        now.timing.and_then(|timing| timing.looping).filter(|looping| !looping.length.is_zero());
    let (length, fade) =
        now.timing.map_or_else(Default::default, |timing| (timing.length, timing.fade));
    let mut bar = Bar { position: now.position, length, fade, looping };
    let total = match now.timing {
        _ if now.endless => "∞".to_owned(),
        Some(_) => clock(length + fade),
        None => "…".to_owned(),
    };
    if now.endless {
        bar.go_round();
    }
    let (elapsed, total) = (format!("{} ", clock(now.position)), format!(" {total}"));
    let width = usize::from(area.width).saturating_sub(elapsed.len() + total.chars().count());
    let place = Rect { x: area.x + elapsed.len() as u16, width: width as u16, ..area };
    let cells = bar.cells(width).into_iter().map(|(symbol, style)| Span::styled(symbol, style));
    let spans = iter::once(Span::raw(elapsed)).chain(cells).chain([Span::styled(total, QUIET)]);
    spans.collect::<Line>().render(area, buffer);
    (if now.timing.is_some() { place } else { Rect::ZERO }, bar.length + bar.fade)
}

struct Bar {
    position: Duration,
    length: Duration,
    fade: Duration,
    looping: Option<Loop>,
}

impl Bar {
    /// Makes this the intro and one pass of the loop, which the position goes round.
    fn go_round(&mut self) {
        self.fade = Duration::ZERO;
        if let Some(Loop { intro, length }) = self.looping {
            self.length = intro + length;
            if let Some(looped) = self.position.checked_sub(intro) {
                self.position =
                    intro + Duration::from_secs_f64(looped.as_secs_f64() % length.as_secs_f64());
            }
        }
    }

    /// A diamond stands where each pass of the loop begins, and the fade is dotted.
    fn cells(&self, width: usize) -> Vec<(&'static str, Style)> {
        let total = (self.length + self.fade).as_secs_f64();
        if total == 0.0 {
            return vec![("─", FAINT); width];
        }
        let place = |time: Duration| time.as_secs_f64() / total * width as f64;
        let (played, fade) =
            (place(self.position).round() as usize, place(self.length).round() as usize);
        let cell = |x| match x {
            _ if x < played => ("━", ACCENT),
            _ if x < fade => ("─", QUIET),
            _ => ("┄", QUIET),
        };
        let mut cells: Vec<_> = (0..width).map(cell).collect();
        if let Some(Loop { intro, length }) = self.looping {
            let passes = if place(length) < CLOSEST_MARKS { 1 } else { width };
            let marks = (0..passes)
                .map(|pass| (place(intro) + pass as f64 * place(length)).round() as usize);
            for x in marks.take_while(|&x| x < fade.min(width)) {
                cells[x].0 = "◆";
            }
        }
        cells
    }
}

/// The search being typed, else the latest problem, else the most useful keys.
pub(super) fn draw_prompt(buffer: &mut Buffer, area: Rect, app: &App) {
    let hint = |&(key, action)| [Span::raw(key), Span::styled(format!(" {action}   "), QUIET)];
    let keys: Line = hints(app).iter().flat_map(hint).collect();
    if app.focus == Focus::Search {
        let rest = put_right(buffer, area, keys);
        put(buffer, rest, &format!("/{}▏", app.list.search()), Style::new());
    } else if let Some((notice, _)) = &app.notice {
        put(buffer, area, notice, NOTICE);
    } else {
        keys.render(area, buffer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A 2 s intro, two passes of 4 s and a 2 s fade.
    fn bar(position: u64) -> Bar {
        let seconds = Duration::from_secs;
        let looping = Some(Loop { intro: seconds(2), length: seconds(4) });
        Bar { position: seconds(position), length: seconds(10), fade: seconds(2), looping }
    }

    fn text(bar: &Bar) -> String {
        bar.cells(12).into_iter().map(|(symbol, _)| symbol).collect()
    }

    #[test]
    fn the_bar_marks_each_pass_and_the_fade() {
        assert_eq!(text(&bar(4)), "━━◆━──◆───┄┄");
    }

    #[test]
    fn an_endless_bar_goes_round_the_loop() {
        let mut bar = bar(2 + 4 * 100 + 1);
        bar.go_round();
        assert_eq!(text(&bar), "━━━━◆━──────");
    }
}
