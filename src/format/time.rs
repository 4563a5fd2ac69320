//! Times as playlists and people write them.

use std::time::Duration;

/// Reads `s`, `m:s` or `h:m:s`, with an optional decimal fraction. Parts may pass 59.
///
/// ```
/// assert_eq!(famiplay::parse_time("1:30.250").map(|time| time.as_millis()), Some(90_250));
/// ```
pub fn parse_time(text: &str) -> Option<Duration> {
    let (whole, fraction) = match text.trim().split_once('.') {
        Some(("", fraction)) if !fraction.is_empty() => ("0", fraction),
        Some(parts) => parts,
        None => (text.trim(), ""),
    };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if whole.split(':').count() > 3 || !whole.split(':').all(is_digits) || !is_digits(fraction) {
        return None;
    }
    let seconds = whole
        .split(':')
        .try_fold(0u32, |total, part| total.checked_mul(60)?.checked_add(part.parse().ok()?));
    let nanoseconds = format!("{fraction:0<9.9}").parse().ok()?;
    Some(Duration::new(seconds?.into(), nanoseconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_seconds_minutes_or_hours() {
        let cases = [
            ("90", 90_000),
            ("1.5", 1500),
            (".25", 250),
            ("1:30.250", 90_250),
            ("0:90", 90_000),
            ("1:00:01", 3_601_000),
        ];
        for (text, expected) in cases {
            assert_eq!(parse_time(text), Some(Duration::from_millis(expected)));
        }
    }

    #[test]
    fn other_text_is_not_a_time() {
        for text in ["", ".", "-1", "+1", "1e3", "1:", "1:2:3:4", "1.5:00", "99999999999"] {
            assert_eq!(parse_time(text), None, "{text}");
        }
    }
}
