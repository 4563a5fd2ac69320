//! The voicing marks of half-width katakana, as in `ﾀﾞ`.
//!
//! A terminal gives such a mark a cell of its own. ratatui joins the mark to the letter before it, and
//! counts the pair as three cells. So text is laid out with a placeholder for each mark, and the
//! marks are put back when the frame is complete.

use std::num::NonZeroU16;

use ratatui::buffer::{Cell, CellDiffOption};

/// Each mark and its placeholder, which is a code point that Unicode reserves for a program's own use.
const MARKS: [(&str, &str); 2] = [("\u{FF9E}", "\u{FDD0}"), ("\u{FF9F}", "\u{FDD1}")];

pub(super) fn hide_marks(text: &str) -> String {
    let [first, second] = MARKS;
    text.replace(first.0, first.1).replace(second.0, second.1)
}

pub(super) fn restore_mark(cell: &mut Cell) {
    if let Some((mark, _)) = MARKS.iter().find(|(_, placeholder)| cell.symbol() == *placeholder) {
        cell.set_symbol(mark).set_diff_option(CellDiffOption::ForcedWidth(NonZeroU16::MIN));
    }
}
