//! Text in files that do not say how it is encoded.

mod detect;

use std::borrow::Cow;
use std::str::FromStr;

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};

/// Titles are copied into every queue entry, so they are cut to this many bytes.
const LABEL_LIMIT: usize = 1024;
/// A chunk has a label for each song at most.
const LABEL_COUNT: usize = 256;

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
        let shared = self.0.or_else(|| detect::shared_encoding(strings.clone().take(LABEL_COUNT)));
        strings.map(move |string| {
            if detect::is_utf8(string) { self.label(string) } else { Self(shared).label(string) }
        })
    }

    /// Free-form text, which ends at a NUL or with `bytes`.
    pub(super) fn paragraphs(self, bytes: &[u8]) -> Option<String> {
        let text = with_unix_line_ends(&self.decode(until_nul(bytes)));
        label(&text).map(|_| text)
    }

    /// A whole text file. A byte-order mark outranks everything else.
    pub(super) fn document(self, bytes: &[u8]) -> String {
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        match marked.or(self.0).or_else(|| detect::unmarked_utf16(bytes)) {
            Some(encoding) => with_unix_line_ends(&encoding.decode(bytes).0),
            None => with_unix_line_ends(&self.decode(bytes)),
        }
    }

    /// A text file of which only the ASCII matters, which spares a guess.
    pub(super) fn ascii_document(self, bytes: &[u8]) -> String {
        let encoding = self.0.or_else(|| detect::unmarked_utf16(bytes));
        Self(encoding.or(Some(WINDOWS_1252))).document(bytes)
    }

    /// Decodes a short string, such as a title or the name of a file in an archive. A guess is
    /// better if it is given several together, a line each.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match (self.0, str::from_utf8(bytes)) {
            // UTF-16 can only have been meant for a playlist.
            (Some(encoding), _) => detect::decode(encoding.output_encoding(), bytes),
            (None, Ok(text)) => text.strip_prefix('\u{FEFF}').unwrap_or(text).into(),
            (None, Err(_)) => detect::decode_lines(bytes).into(),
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
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, KOI8_R, UTF_8, WINDOWS_1250, WINDOWS_1251};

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
    fn half_width_kana_are_not_taken_for_chinese() {
        assert_detected(SHIFT_JIS, &["ﾀｲﾄﾙ", "ｽﾃｰｼﾞ1", "ｴﾝﾃﾞｨﾝｸﾞ", "ﾀｲﾄﾙ\nｸﾘｱ\nｹﾞｰﾑｵｰﾊﾞｰ"]);
    }

    const LISTS: [(&Encoding, [&str; 3]); 6] = [
        (WINDOWS_1251, ["Тема подземелья", "Последняя битва", "Конец игры"]),
        (GBK, ["地下城的主题曲", "最后的战斗", "游戏结束"]),
        (BIG5, ["地下城的主題曲", "最後的戰鬥", "遊戲結束"]),
        (EUC_KR, ["지하 감옥의 주제곡", "마지막 전투", "게임 오버"]),
        (SHIFT_JIS, ["地下迷宮のテーマ", "最後の戦い", "ゲームオーバー"]),
        (UTF_8, ["地下迷宮のテーマ", "Château", "Конец игры"]),
    ];

    #[test]
    fn other_scripts_are_detected() {
        for (encoding, titles) in LISTS {
            assert_detected(encoding, &[titles[0], &titles.join("\n")]);
        }
        for encoding in [KOI8_R, IBM866] {
            assert_detected(encoding, &["Тема подземелья и последняя битва"]);
        }
        assert_detected(WINDOWS_1250, &["Příliš žluťoučký kůň úpěl ďábelské ódy"]);
    }

    #[test]
    fn a_stray_byte_spoils_only_its_own_line() {
        for (encoding, titles) in LISTS {
            for stray in [0x81, 0x98, 0xA0, 0xEA, 0xFF] {
                let text = titles.join(",1\n");
                let bytes = [b"Boss ", &[stray][..], b",1\n", &encoding.encode(&text).0].concat();
                let decoded = Charset::default().document(&bytes);
                assert_eq!(decoded.split_once('\n').unwrap().1, text, "{stray:X}");
            }
        }
    }

    #[test]
    fn the_labels_of_a_chunk_are_guessed_together() {
        for (encoding, titles) in LISTS {
            let bytes = encoding.encode(&titles.join("\0")).0.into_owned();
            assert!(Charset::default().labels(&bytes).flatten().eq(titles));
        }
        let mixed = Charset::default().labels(b"\x82\xA9\x82\xA6\x82\xE9\0\xA91987");
        assert!(mixed.flatten().eq(["かえる", "©1987"]));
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
