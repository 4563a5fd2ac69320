//! Times as text, in tags, videos, messages and on the screen.

use std::time::Duration;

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
    fn times_are_written_without_needless_parts() {
        let text = |milliseconds| format_time(Duration::from_millis(milliseconds));
        assert_eq!(text(90_250), "1:30.250");
        assert_eq!(text(5000), "0:05");
        assert_eq!(text(3_690_000), "1:01:30");
    }
}
