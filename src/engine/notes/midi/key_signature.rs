//! The key whose scale the notes dwell on.

use super::smf::MidiEvent;
use crate::engine::Note;
use crate::engine::notes::tempo::best;

/// How much each semitone above the tonic speaks for a key: most the tonic, then the rest of its
/// chord, then the rest of its scale. Minor is the natural minor, as in most game music.
const MAJOR: [f64; 12] = [4.0, 0.0, 2.5, 0.0, 3.0, 2.5, 0.0, 3.5, 0.0, 2.5, 0.0, 2.5];
const MINOR: [f64; 12] = [4.0, 0.0, 2.5, 3.0, 0.0, 2.5, 0.0, 3.5, 2.5, 0.0, 2.5, 0.0];

pub(super) fn of(notes: &[&Note]) -> Option<MidiEvent<'static>> {
    let mut seconds = [0.0; 12];
    for note in notes.iter().filter(|note| !note.is_drum) {
        seconds[usize::from(note.key % 12)] += note.end.abs_diff(note.start).as_secs_f64();
    }
    let merit = |(sharps, is_minor): (i8, bool)| {
        // Each sharp moves the tonic up a fifth, and the relative minor is a major sixth above.
        let tonic = (7 * sharps + if is_minor { 9 } else { 0 }).rem_euclid(12) as usize;
        let weights = if is_minor { MINOR } else { MAJOR };
        (0..12).map(|step| weights[step] * seconds[(tonic + step) % 12]).sum()
    };
    let keys = (-5..=6).flat_map(|sharps| [(sharps, true), (sharps, false)]);
    let (sharps, is_minor) = best(keys, merit).filter(|&key| merit(key) > 0.0)?;
    Some(MidiEvent::Key { sharps, is_minor })
}
