//! Aligned text for people to read.

use std::path::Path;

use famiplay::printable;
use unicode_width::UnicodeWidthStr;

/// One long cell does not push the other rows' columns off the screen.
const WIDEST_COLUMN: usize = 48;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

/// The description of one file. All that goes in is made printable.
pub(super) struct TextReport(String);

impl TextReport {
    pub fn new(path: &Path) -> Self {
        Self(format!("{}\n", printable(&path.to_string_lossy())))
    }

    /// A name and its value, unless that is empty.
    pub fn field(&mut self, name: &str, value: &str) {
        if !value.is_empty() {
            self.line(&format!("{name:<10} {value}"));
        }
    }

    /// A table, without the columns that are empty in every row.
    pub fn table<const N: usize>(&mut self, columns: [(&str, Align); N], rows: &[[String; N]]) {
        if rows.is_empty() {
            return;
        }
        let widths: [usize; N] = std::array::from_fn(|column| {
            match rows.iter().map(|row| printable(&row[column]).width()).max() {
                None | Some(0) => 0,
                Some(width) => width.clamp(columns[column].0.len(), WIDEST_COLUMN),
            }
        });
        self.line("");
        let headings = columns.map(|(heading, _)| heading.to_owned());
        for row in [&headings].into_iter().chain(rows) {
            let cells = (0..N).filter(|&column| widths[column] > 0).map(|column| {
                let text = printable(&row[column]);
                let padding = " ".repeat(widths[column].saturating_sub(text.width()));
                match columns[column].1 {
                    Align::Left => format!("{text}{padding}"),
                    Align::Right => format!("{padding}{text}"),
                }
            });
            self.line(&cells.collect::<Vec<_>>().join("  "));
        }
    }

    pub fn paragraphs(&mut self, text: &str) {
        self.line("");
        text.trim_end().lines().for_each(|line| self.line(line));
    }

    pub fn finish(self) -> String {
        self.0
    }

    fn line(&mut self, text: &str) {
        self.0.push_str(format!("  {}", printable(text)).trim_end());
        self.0.push('\n');
    }
}
