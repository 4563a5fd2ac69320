//! Colours, and fitting text into cells.

use std::time::Duration;

use famiplay::{Album, Channel, printable};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::kana;
use crate::export::time::format_time;

// These are for a dark background. `theme` has what stands for each on a light one.
pub(super) const ACCENT: Style = Style::new().fg(Color::Indexed(203));
pub(super) const QUIET: Style = Style::new().fg(Color::Indexed(248));
pub(super) const FAINT: Style = Style::new().fg(Color::Indexed(243));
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

/// Such as `2A03 VRC6`.
pub(super) fn chip_names(album: &Album) -> String {
    let chips = album.chips().iter().map(|chip| chip.name());
    ["2a03"].into_iter().chain(chips).collect::<Vec<_>>().join(" ").to_uppercase()
}

/// A time to the whole second below.
pub(crate) fn clock(time: Duration) -> String {
    format_time(Duration::from_secs(time.as_secs()))
}

/// Any text, made harmless and ready to be laid out.
pub(super) fn drawable(text: &str) -> String {
    kana::hide_marks(&printable(text))
}

/// The number of cells that [`drawable`] text takes.
pub(super) fn cells(text: &str) -> u16 {
    text.cell_width()
}

/// Any text as one harmless span of at most `width` cells, with an ellipsis if it is cut.
pub(super) fn fit(text: &str, width: u16, style: Style) -> Span<'static> {
    let text = drawable(&text[..text.floor_char_boundary(LONGEST_TEXT)]);
    if cells(&text) <= width {
        return Span::styled(text, style);
    }
    let mut used = 0;
    let kept = text.chars().take_while(|character| {
        used += cells(character.encode_utf8(&mut [0; 4]));
        used < width
    });
    Span::styled(kept.chain((width > 0).then_some('…')).collect::<String>(), style)
}

/// Draws text in the first row of `area`.
pub(super) fn put(buffer: &mut Buffer, area: Rect, text: &str, style: Style) {
    if let Some(area) = Some(area.intersection(buffer.area)).filter(|area| !area.is_empty()) {
        let text = fit(text, area.width, style).content;
        buffer.set_stringn(area.x, area.y, text, area.width.into(), style);
    }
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
    let room = area.width.saturating_sub(if heading.is_empty() { 0 } else { cells(heading) + 2 });
    if !remark.is_empty() {
        let remark = fit(&format!(" {remark}"), room, QUIET).content;
        let width = cells(&remark);
        put(buffer, Rect { x: area.right() - width, width, ..area }, &remark, QUIET);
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
