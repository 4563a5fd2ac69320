//! Exact arithmetic on timestamps.

use std::cmp::Ordering;
use std::time::Duration;

/// The length of a tick, as a fraction of a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeBase {
    numerator: u32,
    denominator: u32,
}

impl TimeBase {
    pub(crate) const MILLISECOND: Self = Self::per_second(1000);
    const NANOSECOND: Self = Self::per_second(1_000_000_000);

    /// A tick of `numerator / denominator` seconds, or `None` if either part is zero or too large.
    pub fn new(numerator: u64, denominator: u64) -> Option<Self> {
        let part = |value| u32::try_from(value).ok().filter(|&value| value > 0);
        Some(Self { numerator: part(numerator)?, denominator: part(denominator)? })
    }

    /// So many ticks to the second. A rate of zero is taken as one.
    pub const fn per_second(ticks: u32) -> Self {
        Self { numerator: 1, denominator: if ticks == 0 { 1 } else { ticks } }
    }

    /// The seconds that [`denominator`](Self::denominator) ticks last.
    pub fn numerator(self) -> u32 {
        self.numerator
    }

    /// The ticks in [`numerator`](Self::numerator) seconds.
    pub fn denominator(self) -> u32 {
        self.denominator
    }

    /// `ticks` of this base in ticks of `other`, rounded down.
    pub fn convert(self, ticks: i64, other: Self) -> i64 {
        let divisor = i128::from(self.denominator) * i128::from(other.numerator);
        let converted = self.cross_multiply(ticks, other).div_euclid(divisor);
        converted.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// Orders `ticks` of this base against `other_ticks` of `other`, without rounding.
    pub(crate) fn compare(self, ticks: i64, other: Self, other_ticks: i64) -> Ordering {
        self.cross_multiply(ticks, other).cmp(&other.cross_multiply(other_ticks, self))
    }

    /// The time of a tick; zero for one before the start.
    pub fn duration(self, ticks: i64) -> Duration {
        Duration::from_nanos(self.convert(ticks.max(0), Self::NANOSECOND) as u64)
    }

    /// The tick nearest to `time`.
    pub fn ticks(self, time: Duration) -> i64 {
        let time = time.saturating_add(self.duration(1) / 2);
        Self::NANOSECOND.convert(time.as_nanos().try_into().unwrap_or(i64::MAX), self)
    }

    fn cross_multiply(self, ticks: i64, other: Self) -> i128 {
        i128::from(ticks) * i128::from(self.numerator) * i128::from(other.denominator)
    }
}
