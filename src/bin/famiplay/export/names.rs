//! File names that are legal and distinct on Windows, macOS and Linux alike.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// File systems allow 255 bytes. The rest is for a count, a channel and an extension.
const MAX_BYTES: usize = 200;
/// Leaves room for a folder and a file within the 260 of a Windows path.
const MAX_CHARACTERS: usize = 100;

/// The names that have been given out.
#[derive(Default)]
pub(super) struct Names {
    /// For each folded path, the highest count that has been tried after it.
    taken: HashMap<String, usize>,
}

impl Names {
    /// A new path in `folder`: `name` made legal, ` (2)` if need be, then `ending`.
    pub fn claim(&mut self, folder: &Path, name: &str, ending: &str) -> PathBuf {
        let name = legal(name);
        let mut path = folder.join(format!("{name}{ending}"));
        let wanted = fold(&path);
        while self.taken.contains_key(&fold(&path)) {
            let count = self.taken.entry(wanted.clone()).or_default();
            *count += 1;
            path = folder.join(format!("{name} ({count}){ending}"));
        }
        self.taken.insert(fold(&path), 1);
        path
    }
}

/// Windows and macOS ignore case, and macOS also how a letter and its accent are composed.
fn fold(path: &Path) -> String {
    let lower = path.to_string_lossy().to_lowercase();
    lower.to_uppercase().nfd().collect()
}

/// Makes any text into one visible path component.
pub(super) fn legal(text: &str) -> String {
    // A leading dot hides a file; Windows drops trailing dots and spaces.
    let is_edge = |it: char| it == '.' || it.is_whitespace();
    let mut name: String = text
        .trim_start_matches(is_edge)
        .chars()
        .take(MAX_CHARACTERS)
        .map(|it| if is_forbidden(it) { '_' } else { it })
        .collect();
    name.truncate(name.floor_char_boundary(MAX_BYTES));
    name.truncate(name.trim_end_matches(is_edge).len());
    if name.is_empty() || is_windows_device(&name) {
        name.insert(0, '_');
    }
    name
}

fn is_forbidden(character: char) -> bool {
    let reorders_text = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_noncharacter =
        matches!(character, '\u{FDD0}'..='\u{FDEF}') || u32::from(character) & 0xFFFE == 0xFFFE;
    character.is_control() || r#"<>:"/\|?*"#.contains(character) || reorders_text || is_noncharacter
}

/// These name a device whatever follows their first dot.
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name);
    let stem = stem.trim_end().to_ascii_uppercase();
    match stem.strip_suffix(|it: char| it.is_ascii_digit() || "¹²³".contains(it)) {
        Some(port) => ["COM", "LPT"].contains(&port),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn windows_devices_are_renamed() {
        for name in ["con", "NUL.txt", "aux .x", "Com1", "LPT²", "conout$"] {
            assert_eq!(legal(name), format!("_{name}"));
        }
        for name in ["Contra", "com10", "aux1"] {
            assert_eq!(legal(name), name);
        }
    }

    #[test]
    fn names_that_differ_only_in_case_or_composition_are_counted() {
        let mut names = Names::default();
        let claims = ["Boss (2)", "Boss", "BOSS", "boss", "が", "か\u{3099}"]
            .map(|name| names.claim(Path::new(""), name, ".wav"));
        let expected = [
            "Boss (2).wav",
            "Boss.wav",
            "BOSS (3).wav",
            "boss (4).wav",
            "が.wav",
            "か\u{3099} (2).wav",
        ];
        assert_eq!(claims, expected.map(PathBuf::from));
    }

    proptest! {
        #[test]
        fn any_text_becomes_one_legal_component(text in r#"([./\\: *"\x00-\x1F]|曲|\PC){0,300}"#) {
            let name = legal(&text);
            prop_assert!((1..=201).contains(&name.len()));
            prop_assert!(!name.starts_with('.') && !name.ends_with(['.', ' ']));
            let is_illegal = |it: char| it < ' ' || r#"<>:"/\|?*"#.contains(it);
            prop_assert!(!name.contains(is_illegal));
        }
    }
}
