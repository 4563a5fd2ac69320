//! Colours, and fitting text into cells.

use std::time::Duration;

use famiplay::{Channel, printable};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::export::time::format_time;

// Middle tones of the 256-colour palette, which read on dark and on light backgrounds.
pub(super) const ACCENT: Style = Style::new().fg(Color::Indexed(203));
pub(super) const QUIET: Style = Style::new().fg(Color::Indexed(245));
pub(super) const FAINT: Style = Style::new().fg(Color::Indexed(240));
pub(super) const NOTICE: Style = Style::new().fg(Color::Indexed(178));

/// More bytes than fill any row. A file could hold a title of megabytes.
const LONGEST_TEXT: usize = 2048;

/// Each of the console's channels has its own colour, and each expansion chip one.
pub(super) fn channel_style(channel: Channel) -> Style {
    let hue = match (channel.chip_name(), channel.name()) {
        (_, "pulse1") => 203,
        (_, "pulse2") => 209,
        (_, "triangle") => 214,
        (_, "noise") => 180,
        (_, "dmc") => 174,
        ("vrc6", _) => 113,
        ("vrc7", _) => 43,
        ("fds", _) => 39,
        ("mmc5", _) => 105,
        ("n163", _) => 177,
        _ => 205,
    };
    Style::new().fg(Color::Indexed(hue))
}

/// A time to the whole second below.
pub(crate) fn clock(time: Duration) -> String {
    format_time(Duration::from_secs(time.as_secs()))
}

/// Any text as one harmless span of at most `width` cells, with an ellipsis if it is cut.
pub(super) fn fit(text: &str, width: u16, style: Style) -> Span<'static> {
    let text = printable(&text[..text.floor_char_boundary(LONGEST_TEXT)]);
    let width = usize::from(width);
    if text.width() <= width {
        return Span::styled(text.into_owned(), style);
    }
    let mut used = 0;
    let kept = text.chars().take_while(|character| {
        used += character.width().unwrap_or(0);
        used < width
    });
    Span::styled(kept.chain((width > 0).then_some('…')).collect::<String>(), style)
}

/// Draws text in the first row of `area`.
pub(super) fn put(buffer: &mut Buffer, area: Rect, text: &str, style: Style) {
    fit(text, area.width, style).render(area, buffer);
}

/// Draws `line` at the right of `area`, and returns what is left of the area.
pub(super) fn put_right(buffer: &mut Buffer, area: Rect, line: Line) -> Rect {
    let taken = u16::try_from(line.width() + 2).unwrap_or(u16::MAX);
    line.right_aligned().render(area, buffer);
    Rect { width: area.width.saturating_sub(taken), ..area }
}

/// A line across `area`, with a heading at the left and a remark at the right.
pub(super) fn rule(buffer: &mut Buffer, area: Rect, heading: &str, focused: bool, remark: &str) {
    Span::styled("─".repeat(area.width.into()), FAINT).render(area, buffer);
    if !remark.is_empty() {
        let remark = fit(&format!(" {remark}"), area.width, QUIET);
        Line::from(remark).right_aligned().render(area, buffer);
    }
    if !heading.is_empty() {
        let style = if focused { QUIET.fg(Color::Reset).bold() } else { QUIET };
        put(buffer, area, &format!("{heading} "), style);
    }
}

/// Moves `top` as little as possible to bring `selected` among the `height` rows shown of `len`.
pub(super) fn scroll(top: usize, selected: usize, height: usize, len: usize) -> usize {
    let top = top.min(selected).max((selected + 1).saturating_sub(height));
    top.min(len.saturating_sub(height))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_by_cells_not_characters() {
        let cut = |text, width| fit(text, width, QUIET).content;
        assert_eq!(cut("かえるの合唱", 12), "かえるの合唱");
        assert_eq!(cut("かえるの合唱", 8), "かえる…");
        assert_eq!(cut("title", 3), "ti…");
        assert_eq!(cut("title", 0), "");
    }
}
