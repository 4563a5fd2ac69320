//! The choices for a MIDI file.

use std::ops::RangeInclusive;

use crate::engine::Metre;

/// How [`Transcriber::into_midi_with`](crate::Transcriber::into_midi_with) writes a file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MidiOptions {
    /// Crotchets in a minute, in place of the tempo that is found. It is kept within
    /// [`TEMPOS`](Self::TEMPOS).
    pub tempo: Option<f64>,
    /// The time signature, in place of the one that is found.
    pub metre: Option<Metre>,
    /// Writes for notation: notes on the grid, fast arpeggios as chords, and no echoes, bends or
    /// expression.
    pub quantize: bool,
}

impl MidiOptions {
    /// The tempos that can be given.
    pub const TEMPOS: RangeInclusive<f64> = 20.0..=400.0;

    /// The seconds in a crotchet, if a tempo is given.
    pub(in crate::engine::notes) fn crotchet(&self) -> Option<f64> {
        let tempo = self.tempo.filter(|tempo| !tempo.is_nan())?;
        Some(60.0 / tempo.clamp(*Self::TEMPOS.start(), *Self::TEMPOS.end()))
    }
}
