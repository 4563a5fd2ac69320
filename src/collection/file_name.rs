//! File names that were written on another system: their encodings and their order.

use std::ffi::OsStr;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

pub(super) const CODE_PAGES: [&Encoding; 7] =
    [SHIFT_JIS, GBK, BIG5, EUC_KR, IBM866, WINDOWS_1251, WINDOWS_1252];
/// Code page 437 from $80 on. Western DOS and Windows write zip names in it, or in 850, which has
/// these letters in the same places.
const DOS_LETTERS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑ";

/// The same for names that differ only in case, or in how macOS composes a letter and its accent.
pub(super) fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// Each text that `name` could stand for. Unpacking an archive can leave names in a code page.
pub(super) fn readings(name: &OsStr) -> Vec<String> {
    if let Some(text) = name.to_str() {
        return vec![text.to_owned()];
    }
    let bytes = name.as_encoded_bytes();
    CODE_PAGES.iter().map(|&page| decode(page, bytes)).chain(decode_dos(bytes)).collect()
}

pub(super) fn decode(page: &'static Encoding, name: &[u8]) -> String {
    page.decode_without_bom_handling(name).0.into_owned()
}

/// The name in code page 437, if that makes accented letters within words of it.
pub(super) fn decode_dos(name: &[u8]) -> Option<String> {
    let is_small = |at: usize| name.get(at).is_some_and(u8::is_ascii_lowercase);
    let is_capital = |at: usize| name.get(at).is_some_and(u8::is_ascii_uppercase);
    let character = |(at, &byte): (usize, &u8)| {
        let before = at.wrapping_sub(1);
        let in_word =
            is_small(before) || is_small(at + 1) && (is_capital(before) || is_small(at + 2));
        match byte {
            ..0x80 => Some(char::from(byte)),
            _ => DOS_LETTERS.chars().nth(usize::from(byte - 0x80)).filter(|_| in_word),
        }
    };
    name.iter().enumerate().map(character).collect()
}

/// Sorts "2" before "10", whatever the zeros in front, and ignores case.
pub(super) fn natural_key(name: &OsStr) -> Vec<u8> {
    let name = name.to_string_lossy().to_lowercase();
    let mut key = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            key.extend([b'0', digits.len() as u8]);
            key.extend(digits);
        } else {
            key.extend(run);
        }
    }
    key
}
