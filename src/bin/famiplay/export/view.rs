//! The two ways of showing music, and what the screen's and the video's piano rolls share.

use famiplay::Note;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum View {
    /// An oscilloscope for each channel
    #[default]
    Scopes,
    /// A piano roll, whose notes fall onto a keyboard
    Roll,
}

/// Drums fall beside the keyboard: bass drums, then snares and toms, then hi-hats and cymbals.
pub(crate) const DRUM_LANES: [&str; 3] = ["B", "S", "H"];

pub(crate) fn drum_lane(note: &Note) -> usize {
    match note.key() {
        ..=36 => 0,
        42 | 46 | 49 => 2,
        _ => 1,
    }
}

pub(crate) fn is_black_key(key: i32) -> bool {
    matches!(key.rem_euclid(12), 1 | 3 | 6 | 8 | 10)
}

/// The name of a C, such as C4 for key 60.
pub(crate) fn octave_label(key: i32) -> Option<String> {
    (key % 12 == 0).then(|| format!("C{}", key / 12 - 1))
}

/// The key that stands for `pitch` in `note`. A vibrato stays on the note's own.
pub(crate) fn key_at(note: &Note, pitch: f32) -> i32 {
    let is_near = (pitch - f32::from(note.key())).abs() < 0.8;
    if is_near { note.key().into() } else { pitch.round() as i32 }
}
