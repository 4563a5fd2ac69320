//! JSON that is safe to print.

use std::fmt::Write;

use serde_json::Value;

use crate::format::is_printable;

/// JSON itself escapes only the control characters below U+0020.
pub(super) fn line(value: &Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        if is_printable(character) {
            line.push(character);
        } else {
            write!(line, "\\u{:04x}", u32::from(character)).ok();
        }
    }
    line + "\n"
}
