//! Times on the command line.

use std::time::Duration;

pub(super) fn parse_time(text: &str) -> Result<Duration, &'static str> {
    famiplay::parse_time(text).ok_or("expected a time such as 90, 1.5 or 1:30.250")
}
