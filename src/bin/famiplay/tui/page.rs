//! Pages of text that cover the lists: the help and the album's notes.

use famiplay::printable;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::text::{Line, Span};
use ratatui_core::widgets::Widget;
use unicode_width::UnicodeWidthChar;

use super::keys::HELP;
use super::style::{ACCENT, QUIET, rule};

const HELP_COLUMN: usize = 38;
/// Notes are laid out for each frame, and a file could hold megabytes of them.
const LONGEST_NOTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Page {
    title: &'static str,
    /// The first line shown.
    pub top: usize,
}

impl Page {
    pub const HELP: Self = Self { title: "Keys", top: 0 };
    pub const NOTES: Self = Self { title: "Notes", top: 0 };

    /// Opens `page`, or closes it if it is open.
    pub fn toggle(open: &mut Option<Self>, page: Self) {
        *open = Some(page).filter(|_| open.is_none_or(|open| open.title != page.title));
    }

    pub fn draw(&mut self, buffer: &mut Buffer, [heading, area]: [Rect; 2], notes: Option<&str>) {
        let (width, height) = (usize::from(area.width), usize::from(area.height));
        let lines = match notes {
            _ if self.title == Self::HELP.title => help(width),
            Some(notes) => wrap(&notes[..notes.floor_char_boundary(LONGEST_NOTES)], width),
            None => vec![Line::styled("This file has no notes.", QUIET)],
        };
        self.top = self.top.min(lines.len().saturating_sub(height));
        let more = if self.top + height < lines.len() { "more ↓" } else { "" };
        rule(buffer, heading, self.title, true, more);
        for (row, line) in area.rows().zip(&lines[self.top..]) {
            line.render(row, buffer);
        }
    }
}

fn help(width: usize) -> Vec<Line<'static>> {
    let rows = HELP.len().div_ceil((width / HELP_COLUMN).clamp(1, 2));
    let entry = |(keys, action): &(&str, &str)| {
        [
            Span::styled(format!("{keys:>10}  "), ACCENT),
            Span::raw(format!("{action:<0$}", HELP_COLUMN - 12)),
        ]
    };
    let line = |row| HELP.iter().skip(row).step_by(rows).flat_map(entry).collect();
    [Line::default()].into_iter().chain((0..rows).map(line)).collect()
}

/// Breaks lines after spaces where it can, and anywhere in text that has none, such as Japanese.
pub(super) fn wrap(text: &str, width: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for paragraph in text.lines().map(printable) {
        let (mut start, mut used, mut after_space) = (0, 0, None);
        for (at, character) in paragraph.char_indices() {
            let cells = character.width().unwrap_or(0);
            if used + cells > width && at > start {
                let (end, used_before) = after_space.take().unwrap_or((at, used));
                lines.push(Line::raw(paragraph[start..end].to_owned()));
                (start, used) = (end, used - used_before);
            }
            used += cells;
            if character == ' ' {
                after_space = Some((at + 1, used));
            }
        }
        lines.push(Line::raw(paragraph[start..].to_owned()));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_wrap_at_spaces_or_else_at_the_edge() {
        let lines = wrap("one two three\n\nかえるの合唱\x1B", 9);
        let lines: Vec<String> = lines.iter().map(Line::to_string).collect();
        assert_eq!(lines, ["one two ", "three", "", "かえるの", "合唱�"]);
    }
}
