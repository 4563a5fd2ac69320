//! Finds which of a section's pulses begin its bars.

use super::tempo::{Section, best};
use super::{Note, key};

// Each sign of a downbeat counts for this much at most. Harmony says most: a syncopated tune may
// begin its long notes a quaver early, but its chords still change around the bar line.
const CHANGE_OF_HARMONY: f64 = 1.0;
const LONG_NOTES: f64 = 0.5;
/// Snares fall on the second and the fourth beat.
const BACKBEAT: f64 = 0.25;
/// Most pieces have no pickup, so their first note is on a downbeat.
const FIRST_NOTE: f64 = 0.45;

/// A note counts as no longer than this many seconds, or one drone would decide.
const LONGEST_NOTE: f64 = 1.0;

/// What happens on one pulse.
#[derive(Default, Clone)]
struct PulseContent {
    /// The loudness times the length of the pitched notes that start.
    long_notes: f64,
    snares: f64,
    /// For how many pulses each of the twelve pitch classes sounds.
    harmony: [f64; 12],
}

pub(super) struct Content {
    pulse: f64,
    /// The time of the first pulse.
    start: f64,
    pulses: Vec<PulseContent>,
}

impl Content {
    pub fn of(section: &Section, notes: &[&Note], speed: f64) -> Self {
        let Section { pulse, origin, .. } = *section;
        let start = origin + ((section.start - origin) / pulse).round() * pulse;
        let end = section.accents.last().map_or(start, |accent| accent.0);
        let mut pulses = vec![PulseContent::default(); ((end - start) / pulse) as usize + 2];
        for note in notes {
            let [from, to] =
                [note.start, note.end].map(|it| (it.as_secs_f64() * speed - start) / pulse);
            let weight = f64::from(note.peak_volume()) * ((to - from) * pulse).min(LONGEST_NOTE);
            if let Some(content) = pulses.get_mut(from.round() as usize).filter(|_| from > -0.5) {
                content.long_notes += if note.is_drum { 0.0 } else { weight };
                content.snares += if note.is_drum && note.key == key::SNARE { weight } else { 0.0 };
            }
            let covered =
                pulses.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize);
            for (index, content) in covered.filter(|_| !note.is_drum) {
                let part = to.min(index as f64 + 1.0) - from.max(index as f64);
                content.harmony[usize::from(note.key % 12)] += part;
            }
        }
        Self { pulse, start, pulses }
    }

    pub fn has_snares(&self) -> bool {
        self.pulses.iter().any(|content| content.snares > 0.0)
    }

    /// Returns the time of the first downbeat, for bars of `bar` seconds. `is_whole` says that the
    /// section was heard from its beginning.
    pub fn first_downbeat(&self, bar: f64, is_common_time: bool, is_whole: bool) -> f64 {
        let size = bar / self.pulse;
        let phases = size.round().max(1.0) as usize;
        let by_phase = |feature: &dyn Fn(usize) -> f64| {
            let mut sums = vec![0.0; phases];
            for index in 0..self.pulses.len() {
                sums[(index as f64 % size).round() as usize % phases] += feature(index);
            }
            let most = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            sums.iter().map(|sum| sum / most).collect::<Vec<_>>()
        };
        let changes = by_phase(&|index| self.change_of_harmony(index, phases.div_ceil(2)).powi(2));
        let long_notes = by_phase(&|index| self.pulses[index].long_notes);
        let snares = by_phase(&|index| self.pulses[index].snares);
        let merit = |phase: usize| {
            let snare = |beat: usize| snares[(phase + beat * phases / 4) % phases];
            let backbeat = (snare(1) + snare(3) - snare(0) - snare(2)) / 2.0;
            CHANGE_OF_HARMONY * changes[phase]
                + LONG_NOTES * long_notes[phase]
                + BACKBEAT * backbeat * f64::from(is_common_time)
                + FIRST_NOTE * f64::from(phase == 0 && is_whole)
        };
        self.start + best(0..phases, merit).unwrap_or(0) as f64 * self.pulse
    }

    /// How much the `reach` pulses from `index` on differ from those before.
    fn change_of_harmony(&self, index: usize, reach: usize) -> f64 {
        let before = &self.pulses[index.saturating_sub(reach)..index];
        let after = &self.pulses[index..self.pulses.len().min(index + reach)];
        let sum = |pulses: &[PulseContent], class: usize| -> f64 {
            pulses.iter().map(|content| content.harmony[class]).sum()
        };
        (0..12).map(|class| (sum(before, class) - sum(after, class)).abs()).sum()
    }
}
