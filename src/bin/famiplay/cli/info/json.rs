//! JSON that is safe to print.

use std::borrow::Cow;
use std::fmt::Write;

use famiplay::printable;
use serde_json::Value;

/// JSON itself escapes only the control characters below U+0020.
pub(super) fn line(value: &Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        if matches!(printable(character.encode_utf8(&mut [0; 4])), Cow::Borrowed(_)) {
            line.push(character);
        } else {
            write!(line, "\\u{:04x}", u32::from(character)).ok();
        }
    }
    line + "\n"
}
