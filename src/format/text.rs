//! Text in files that do not say how it is encoded.

use std::borrow::Cow;
use std::str::FromStr;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Titles are copied into every queue entry, so they are cut to this many bytes.
const LABEL_LIMIT: usize = 1024;

/// How a file's bytes become text. The default guesses, and parsing a name gives a fixed encoding.
///
/// ```
/// use famiplay::Charset;
///
/// assert_eq!(Charset::default().decode(b"Caf\xE9"), "Café");
/// assert_eq!("koi8-r".parse::<Charset>()?.decode(b"\xE4\xC1"), "Да");
/// # Ok::<(), &str>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Charset(Option<&'static Encoding>);

impl FromStr for Charset {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let encoding = match name.to_ascii_lowercase().as_str() {
            "auto" => return Ok(Self(None)),
            "cp932" | "shiftjis" => Some(SHIFT_JIS),
            "latin-1" | "windows1252" => Some(WINDOWS_1252),
            label => Encoding::for_label_no_replacement(label.as_bytes()),
        };
        encoding
            .map(|encoding| Self(Some(encoding)))
            .ok_or("expected auto, utf-8, shift-jis, windows-1252 or another encoding's name")
    }
}

impl Charset {
    /// A title or a name, which ends at a NUL or with `bytes`.
    pub(super) fn label(self, bytes: &[u8]) -> Option<String> {
        label(&self.decode(until_nul(bytes)))
    }

    /// A series of NUL-terminated labels.
    pub(super) fn labels(self, bytes: &[u8]) -> impl Iterator<Item = Option<String>> {
        let strings = bytes.split(|&byte| byte == 0);
        strings.map(move |string| self.label(string))
    }

    /// Free-form text, which ends at a NUL or with `bytes`.
    pub(super) fn paragraphs(self, bytes: &[u8]) -> Option<String> {
        let text = with_unix_line_ends(&self.decode(until_nul(bytes)));
        label(&text).map(|_| text)
    }

    /// A whole text file. A byte-order mark outranks everything else.
    pub(super) fn document(self, bytes: &[u8]) -> String {
        let encoding = self.0.or_else(|| unmarked_utf16(bytes)).unwrap_or_else(|| detect(bytes));
        with_unix_line_ends(&encoding.decode(bytes).0)
    }

    /// Decodes a short string, such as a title or the name of a file in an archive.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        // UTF-16 can only have been meant for a playlist.
        let encoding = self.0.map_or_else(|| detect(bytes), Encoding::output_encoding);
        match encoding.decode_with_bom_removal(bytes) {
            // A header field can end in the middle of a character.
            (text, true) => text.trim_end_matches('\u{FFFD}').to_owned().into(),
            (text, false) => text,
        }
    }
}

/// `text` without its padding, unless it is empty or a placeholder.
pub(super) fn label(text: &str) -> Option<String> {
    let text = text.trim();
    let text = text[..text.floor_char_boundary(LABEL_LIMIT)].trim_end();
    (!matches!(text, "" | "?" | "<?>" | "< ? >")).then(|| text.to_owned())
}

/// `text` as one line with nothing that a terminal would take for a command.
///
/// ```
/// assert_eq!(famiplay::printable("a\x1B[2J\nb"), "a\u{FFFD}[2J b");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(is_printable) {
        return text.into();
    }
    let harmless = |character: char| match character {
        _ if is_printable(character) => character,
        _ if character.is_whitespace() => ' ',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(harmless).collect()
}

/// False for control characters, and for those that break or reorder the rest of the line.
fn is_printable(character: char) -> bool {
    !character.is_control()
        && !matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)
}

fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// ASCII in UTF-16 has a zero in every high byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.as_chunks::<2>().0;
    let ascii = |low: usize| {
        let is_ascii = |unit: &&[u8; 2]| unit[low] != 0 && unit[1 - low] == 0;
        units.iter().filter(is_ascii).count()
    };
    let (little, big) = (ascii(0), ascii(1));
    (little.max(big) > units.len() / 8 + 1).then_some(if big > little {
        UTF_16BE
    } else {
        UTF_16LE
    })
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let is_utf8 = match str::from_utf8(bytes) {
        Ok(_) => true,
        // A cut-off last character is forgiven where others show that this is UTF-8.
        Err(error) => error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii(),
    };
    let is_shift_jis = |bytes: &[u8]| {
        let decoded = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
        decoded.is_some() && japanese_evidence(bytes) > 0
    };
    if is_utf8 {
        UTF_8
    } else if is_shift_jis(bytes) || is_shift_jis(&bytes[..bytes.len() - 1]) {
        SHIFT_JIS
    } else {
        WINDOWS_1252
    }
}

/// Positive if valid Shift-JIS reads better as Japanese than as Windows-1252, in which `ém`
/// and `’t` are also kanji, and `©` and `É` half-width kana.
fn japanese_evidence(bytes: &[u8]) -> isize {
    let letter_at = |index: usize| bytes.get(index).is_some_and(u8::is_ascii_alphabetic);
    let (mut evidence, mut at) = (0, 0);
    while let Some(rest) = bytes.get(at..).filter(|rest| !rest.is_empty()) {
        let in_word = |width| letter_at(at.wrapping_sub(1)) || letter_at(at + width);
        let half_width = rest.iter().take_while(|byte| matches!(byte, 0xA1..=0xDF));
        let (width, weight) = match (rest, half_width.count()) {
            ([..=0x80, ..], _) => (1, 0),
            (_, 1) => (1, -1),
            (_, 2) if in_word(2) => (2, -1),
            (_, run @ 2..) => (run, 2),
            (&[lead, trail, ..], _) if is_western_pair(lead, trail, in_word(2)) => (2, -1),
            _ => (2, 3),
        };
        evidence += weight;
        at += width;
    }
    evidence
}

fn is_western_pair(lead: u8, trail: u8, in_word: bool) -> bool {
    let is_letter = trail.is_ascii_alphabetic();
    let is_accented = trail >= 0xE0;
    match lead {
        // A rare kanji, or an accented letter.
        0xE0.. => in_word || is_letter || is_accented,
        // A common kanji, or an apostrophe, a quotation mark or a dash.
        0x92 => in_word && (is_letter || is_accented),
        0x85.. => in_word && is_letter,
        // Kana and punctuation.
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_detected(encoding: &'static Encoding, texts: &[&str]) {
        for &text in texts {
            assert_eq!(Charset::default().decode(&encoding.encode(text).0), text);
        }
    }

    #[test]
    fn western_text_is_not_taken_for_japanese() {
        let names = ["Pokémon", "Café", "Über", "ÉTÉ", "Canção", "Château d’été"];
        assert_detected(WINDOWS_1252, &names);
        let marks = ["© 1987", "©1987 Konami®", "Don’t Stop", "“Boss”", "½ – ¾"];
        assert_detected(WINDOWS_1252, &marks);
        assert_detected(WINDOWS_1252, &["ça va", "Größe", "Björn Åström", "¿Qué?"]);
    }

    #[test]
    fn japanese_text_is_not_taken_for_western() {
        let titles = ["かえるの合唱", "ソ", "悪魔城伝説", "街", "BGM1 地上", "1面BGM"];
        assert_detected(SHIFT_JIS, &titles);
        assert_detected(SHIFT_JIS, &["ｺﾅﾐ", "ﾎﾞｽ", "魂斗羅", "Stage　１", "(C)任天堂"]);
    }

    #[test]
    fn a_character_cut_by_the_end_of_a_field_is_dropped() {
        for encoding in [UTF_8, SHIFT_JIS] {
            let bytes = encoding.encode("かえる").0;
            assert_eq!(Charset::default().decode(&bytes[..bytes.len() - 1]), "かえ");
        }
    }

    #[test]
    fn a_named_encoding_overrides_detection() {
        let charset: Charset = "Shift-JIS".parse().unwrap();
        assert_eq!(charset.decode(b"\xA9"), "ｩ");
    }

    #[test]
    fn printable_text_has_no_control_characters() {
        assert_eq!(printable("a\x1B[2J\u{9B}\n\u{202E}é"), "a�[2J� �é");
    }
}
