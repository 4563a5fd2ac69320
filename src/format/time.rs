//! Times as people write them.

use std::time::Duration;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a time such as 90, 1.5 or 1:30.250")]
pub(crate) struct TimeError;

/// Reads `s`, `m:s` or `h:m:s`, with an optional decimal fraction. Parts may pass 59.
pub(crate) fn parse_time(text: &str) -> Result<Duration, TimeError> {
    let (whole, fraction) = match text.trim().split_once('.') {
        Some(("", fraction)) if !fraction.is_empty() => ("0", fraction),
        Some(parts) => parts,
        None => (text.trim(), ""),
    };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if whole.split(':').count() > 3 || !whole.split(':').all(is_digits) || !is_digits(fraction) {
        return Err(TimeError);
    }
    let seconds = whole
        .split(':')
        .try_fold(0u32, |total, part| total.checked_mul(60)?.checked_add(part.parse().ok()?));
    let nanoseconds = format!("{fraction:0<9.9}").parse().map_err(|_| TimeError)?;
    Ok(Duration::new(seconds.ok_or(TimeError)?.into(), nanoseconds))
}

/// Writes `1:30.250`, `1:30` if the milliseconds are 0, or `1:01:30`.
pub(crate) fn format_time(time: Duration) -> String {
    let total = milliseconds(time);
    let (minutes, seconds) = (total / 60_000, total / 1000 % 60);
    let whole = match minutes {
        ..60 => format!("{minutes}:{seconds:02}"),
        _ => format!("{}:{:02}:{seconds:02}", minutes / 60, minutes % 60),
    };
    match total % 1000 {
        0 => whole,
        fraction => format!("{whole}.{fraction:03}"),
    }
}

/// Rounded to the nearest.
pub(crate) fn milliseconds(time: Duration) -> u64 {
    u64::try_from((time.as_nanos() + 500_000) / 1_000_000).unwrap_or(u64::MAX)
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
            assert_eq!(parse_time(text), Ok(Duration::from_millis(expected)));
        }
    }

    #[test]
    fn other_text_is_not_a_time() {
        for text in ["", ".", "-1", "+1", "1e3", "1:", "1:2:3:4", "1.5:00", "99999999999"] {
            assert_eq!(parse_time(text), Err(TimeError), "{text}");
        }
    }

    #[test]
    fn times_are_written_without_needless_parts() {
        let text = |milliseconds| format_time(Duration::from_millis(milliseconds));
        assert_eq!(text(90_250), "1:30.250");
        assert_eq!(text(5000), "0:05");
        assert_eq!(text(3_690_000), "1:01:30");
    }
}
