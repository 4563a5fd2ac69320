//! Pages of text that cover the lists: the help and the album's notes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::keys::HELP;
use super::style::{ACCENT, QUIET, drawable, rule};

const HELP_COLUMN: usize = 38;
/// Notes are laid out for each frame, and a file could hold megabytes of them.
const LONGEST_NOTES: usize = 60_000;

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
        let text = match notes {
            _ if self.title == Self::HELP.title => Paragraph::new(help(area.width.into())),
            Some(notes) => wrapped(&notes[..notes.floor_char_boundary(LONGEST_NOTES)]),
            None => Paragraph::new("This file has no notes.").style(QUIET),
        };
        let last_top = text.line_count(area.width).saturating_sub(area.height.into());
        self.top = self.top.min(last_top);
        rule(buffer, heading, self.title, true, if self.top < last_top { "more ↓" } else { "" });
        text.scroll((self.top as u16, 0)).render(area, buffer);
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

/// Text whose lines are broken at spaces, or anywhere if they have none, as in Japanese.
pub(super) fn wrapped(text: &str) -> Paragraph<'_> {
    Paragraph::new(text.lines().map(drawable).collect::<Text>()).wrap(Wrap { trim: false })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_wrap_at_spaces_or_else_at_the_edge() {
        let expected = Buffer::with_lines(["one two ", "three", "", "かえるの", "合唱�"]);
        let mut buffer = Buffer::empty(expected.area);
        wrapped("one two three\n\nかえるの合唱\x1B").render(expected.area, &mut buffer);
        assert_eq!(buffer, expected);
    }
}
