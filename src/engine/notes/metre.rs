//! Time signatures, and finding one from how a section's accents repeat.

use std::fmt;
use std::str::FromStr;

use super::tempo::{Section, best};

/// The beat that is nearest to this many seconds is chosen. That gives tempos from 96 to 192, where
/// nearly all game music is written.
const LIKELIEST_BEAT: f64 = 0.442;
/// A grouping in threes must beat one in twos by this share of the accents' whole variation, since
/// most music is in twos and a syncopation can look like threes.
const MARGIN: f64 = 0.05;

/// A time signature.
///
/// ```
/// let waltz: famiplay::Metre = "3/4".parse()?;
/// assert_eq!(waltz.to_string(), "3/4");
/// assert!("3/5".parse::<famiplay::Metre>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Metre {
    pub(super) count: u8,
    pub(super) unit: u8,
}

/// Text that is no [`Metre`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MetreError;

impl fmt::Display for MetreError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a metre is 1 to 15 over 2, 4, 8 or 16, such as 3/4")
    }
}

impl std::error::Error for MetreError {}

impl FromStr for Metre {
    type Err = MetreError;

    fn from_str(text: &str) -> Result<Self, MetreError> {
        match text.split_once('/').map(|(count, unit)| (count.parse(), unit.parse())) {
            Some((Ok(count @ 1..=15), Ok(unit @ (2 | 4 | 8 | 16)))) => Ok(Self { count, unit }),
            _ => Err(MetreError),
        }
    }
}

impl fmt::Display for Metre {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.count, self.unit)
    }
}

impl Metre {
    pub(super) const COMMON: Self = Self { count: 4, unit: 4 };

    /// The plainest signature for a bar of so many semiquavers.
    pub(super) fn of_semiquavers(count: u8) -> Self {
        let halvings = count.trailing_zeros().min(2);
        Self { count: count >> halvings, unit: 16 >> halvings }
    }

    pub(super) fn crotchets(self) -> f64 {
        4.0 * f64::from(self.count) / f64::from(self.unit)
    }

    /// Whether the beat is a dotted crotchet.
    pub(super) fn is_compound(self) -> bool {
        self.unit == 8 && self.count.is_multiple_of(3)
    }
}

/// How a section's accents repeat.
pub(super) struct Rhythm {
    pulse: f64,
    /// The sum of the accents on each pulse, less their mean.
    weights: Vec<f64>,
}

impl Rhythm {
    pub fn of(section: &Section) -> Self {
        let mut weights = Vec::new();
        for &(time, weight) in &section.accents {
            let index = ((time - section.start) / section.pulse).round() as usize;
            weights.resize(weights.len().max(index + 1), 0.0);
            weights[index] += weight;
        }
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        Self { pulse: section.pulse, weights: weights.iter().map(|weight| weight - mean).collect() }
    }

    /// Returns the metre, which is the `given` one if there is one, and a crotchet's length.
    pub fn metre(&self, given: Option<Metre>, has_snares: bool) -> (Metre, f64) {
        let nearest = |counts: &[usize]| {
            let nearness = |count| -(count as f64 * self.pulse / LIKELIEST_BEAT).ln().abs();
            best(counts.iter().copied(), nearness).unwrap_or(1)
        };
        let triple = nearest(&[3, 6, 12]);
        let third = triple / 3;
        let divides_in_three = match given {
            Some(metre) if metre.count.is_multiple_of(3) => metre.is_compound(),
            _ => {
                nearest(&[1, triple]) == triple
                    && self.prefers(third, &[3, 9], &[2, 4])
                    && self.prefers(third, &[12, 24], &[16, 32])
            }
        };
        let beat = if divides_in_three { triple } else { nearest(&[1, 2, 4, 8]) };
        let is_in_three = self.prefers(beat, &[3, 6, 9, 12], &[4, 8, 16]);
        let metre = given.unwrap_or(match (divides_in_three && !has_snares, is_in_three) {
            // With a drum kit, beats in threes are a shuffle, which is written with triplets.
            (false, false) => Metre::COMMON,
            (false, true) => Metre { count: 3, unit: 4 },
            (true, false) => Metre { count: 6, unit: 8 },
            (true, true) => Metre { count: 9, unit: 8 },
        });
        (metre, beat as f64 * self.pulse / if metre.is_compound() { 1.5 } else { 1.0 })
    }

    /// Returns the metre if the pulse is known to be a semiquaver.
    pub fn metre_of_semiquavers(&self) -> Metre {
        match (self.prefers(4, &[3, 6, 9, 12], &[4, 8, 16]), self.prefers(2, &[3, 9], &[2, 4])) {
            (false, _) => Metre::COMMON,
            (true, false) => Metre { count: 3, unit: 4 },
            (true, true) => Metre { count: 6, unit: 8 },
        }
    }

    /// Whether the accents repeat better after the `threes` than after the `twos`, which count
    /// groups of `pulses`.
    fn prefers(&self, pulses: usize, threes: &[usize], twos: &[usize]) -> bool {
        let mean = |lags: &[usize]| {
            lags.iter().map(|lag| self.likeness(lag * pulses)).sum::<f64>() / lags.len() as f64
        };
        mean(threes) > mean(twos) + MARGIN * self.likeness(0)
    }

    fn likeness(&self, lag: usize) -> f64 {
        let pairs = self.weights.iter().zip(self.weights.iter().skip(lag));
        pairs.map(|(a, b)| a * b).sum::<f64>()
            / self.weights.len().saturating_sub(lag).max(1) as f64
    }
}
