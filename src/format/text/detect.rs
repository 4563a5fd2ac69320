//! Guesses the encoding of text.
//!
//! `chardetng` judges by the frequencies of letters, as it does for web pages. It needs a phrase or
//! so, and one byte that an encoding forbids rules that encoding out. The rules here cover those
//! two gaps: titles of a word or two, which in NES music are mostly Japanese or Western, and lists
//! with a stray byte.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251,
    WINDOWS_1252,
};

/// More text than this does not improve a guess.
const SAMPLE_SIZE: usize = 8192;
/// The number of bytes above ASCII that are enough to overrule another guess.
const ENOUGH_EVIDENCE: usize = 8;

/// ASCII in UTF-16 has a zero in every high byte.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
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

/// Decodes lines that may not all be in one encoding, since editors add to lists that they misread.
/// Those that are valid as UTF-8 are taken to be that, and one guess is made for the rest.
pub(super) fn decode_lines(bytes: &[u8]) -> String {
    // No encoding that is guessed has these bytes inside a character.
    let lines = || bytes.split_inclusive(|byte| b"\r\n".contains(byte));
    let legacy = legacy_encoding(lines());
    let count = |wanted| lines().filter(|line| !line.is_ascii() && is_utf8(line) == wanted).count();
    let is_double_byte_list = !legacy.is_single_byte() && count(false) > count(true);
    let decoded = lines().map(|line| {
        // By chance, a few double-byte characters can be valid as two-byte UTF-8.
        let is_chance = is_double_byte_list && line.iter().all(|&byte| byte < 0xE0);
        decode(if is_utf8(line) && !is_chance { UTF_8 } else { legacy }, line)
    });
    decoded.collect()
}

/// The encoding that `labels` have in common. Files mix Japanese and Western labels, so those are
/// told apart one by one; any other script is easier to see in all of them together.
pub(super) fn shared_encoding<'a>(
    labels: impl Iterator<Item = &'a [u8]>,
) -> Option<&'static Encoding> {
    Some(legacy_encoding(labels)).filter(|&it| it != SHIFT_JIS && it != WINDOWS_1252)
}

/// A header field can end in the middle of a character, which is dropped.
pub(super) fn decode<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    match encoding.decode_with_bom_removal(bytes) {
        (text, true) => text.trim_end_matches('\u{FFFD}').to_owned().into(),
        (text, false) => text,
    }
}

pub(super) fn is_utf8(bytes: &[u8]) -> bool {
    match str::from_utf8(bytes) {
        Ok(_) => true,
        // A cut-off last character is forgiven where others show that this is UTF-8.
        Err(error) => error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii(),
    }
}

/// The encoding of those `lines` that are not valid as UTF-8.
fn legacy_encoding<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let mut room = SAMPLE_SIZE;
    let sample = lines.filter(|line| !is_utf8(line)).map_while(|line| {
        let part = &line[..line.len().min(room)];
        room -= part.len();
        (!part.is_empty()).then_some(part)
    });
    let lines: Vec<_> = sample.collect();
    // A stray byte hides an encoding from the detector, so ask again without the lines that
    // the encoding forbids, if they are few.
    let is_hidden = |&encoding: &&'static Encoding| {
        let valid: Vec<_> = lines.iter().copied().filter(|line| is_valid(encoding, line)).collect();
        let text = valid.join(&b'\n');
        (lines.len().div_ceil(2)..lines.len()).contains(&valid.len())
            && runs(&text).flatten().count() >= ENOUGH_EVIDENCE
            && guess(&text) == encoding
    };
    let hidden = [SHIFT_JIS, EUC_KR, GBK, BIG5, WINDOWS_1251].into_iter().find(is_hidden);
    hidden.unwrap_or_else(|| guess(&lines.join(&b'\n')))
}

fn is_valid(encoding: &'static Encoding, bytes: &[u8]) -> bool {
    // The bytes that a single-byte encoding leaves unused decode as control characters.
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.is_some_and(|text| !text.contains(|it| ('\u{80}'..='\u{9F}').contains(&it)))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    if is_mostly_utf8(bytes) {
        return UTF_8;
    }
    let is_shift_jis = |bytes: &[u8]| is_valid(SHIFT_JIS, bytes) && japanese_evidence(bytes) > 0;
    let may_be_japanese = is_shift_jis(bytes) || is_shift_jis(&bytes[..bytes.len() - 1]);
    if has_only_accents(bytes) {
        return if may_be_japanese { SHIFT_JIS } else { WINDOWS_1252 };
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // Not saying that the text ends here forgives a cut-off character.
    detector.feed(bytes, false);
    let detected = detector.guess(None, Utf8Detection::Deny);
    // Kana and the common kanji start with bytes that Chinese and Korean text hardly has.
    let has_common_lead = runs(bytes).any(|run| matches!(run, [0x81..=0x9F, ..]));
    let is_dos_russian = detected == IBM866 && runs(bytes).flatten().count() >= ENOUGH_EVIDENCE;
    let is_japanese = has_common_lead && !is_dos_russian || is_half_width_kana(bytes);
    if may_be_japanese && is_japanese { SHIFT_JIS } else { detected }
}

/// The runs of bytes above ASCII.
fn runs(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(u8::is_ascii).filter(|run| !run.is_empty())
}

/// Whether well-formed characters far outweigh the stray bytes among them.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut well_formed, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        well_formed += runs(chunk.valid().as_bytes()).flatten().count();
        stray += chunk.invalid().len();
    }
    well_formed >= 5 * stray
}

/// No word of another script, and too few different accents to tell one Latin code page from another.
fn has_only_accents(bytes: &[u8]) -> bool {
    let letters = (0xC0..=0xFF).filter(|letter| bytes.contains(letter));
    runs(bytes).all(|run| run.len() < 3) && letters.count() < 6
}

/// The detector takes these single bytes, rare on the web, for pairs of Chinese or Korean.
fn is_half_width_kana(bytes: &[u8]) -> bool {
    let is_mark = |byte: &u8| matches!(byte, 0xDE | 0xDF);
    // Only the kana from KA to TO and from HA to HO, and U, take a voicing mark.
    let is_misspelt =
        |pair: &[u8]| is_mark(&pair[1]) && !matches!(pair[0], 0xB3 | 0xB6..=0xC4 | 0xCA..=0xCE);
    let kana: Vec<u8> = runs(bytes).flatten().copied().collect();
    let is_unpaired = runs(bytes).any(|run| run.len() % 2 == 1);
    kana.iter().all(|byte| (0xA1..=0xDF).contains(byte))
        && !bytes.windows(2).any(is_misspelt)
        // Russian capitals have no byte this low.
        && kana.iter().any(|&byte| byte < 0xC0)
        && (is_unpaired || kana.iter().any(is_mark) || kana.len() <= 4)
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
