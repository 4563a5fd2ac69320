//! A track's notes.

use std::time::Duration;

use famiplay::{Options, Transcriber};
use wasm_bindgen::prelude::*;

use crate::album::Album;
use crate::settings::Settings;

#[wasm_bindgen]
pub fn midi_file(album: &Album, track: usize, settings: &Settings) -> Result<Vec<u8>, JsError> {
    let track = album.track(track)?;
    let timing = settings.timing(album, track)?;
    Ok(Transcriber::new(&album.file, track, &settings.0)?.into_midi(timing))
}

/// The spans of the notes between two times, each as the fields of `NoteSpan` in `notes.ts`.
#[wasm_bindgen]
pub fn note_spans(album: &Album, track: usize, from: f64, to: f64) -> Result<Vec<f64>, JsError> {
    let mut transcriber = Transcriber::new(&album.file, album.track(track)?, &Options::default())?;
    transcriber.forget_before(Duration::try_from_secs_f64(from)?);
    transcriber.advance_to(Duration::try_from_secs_f64(to)?);
    let mut numbers = Vec::new();
    for (index, channel) in (0_u8..).zip(album.file.channels()) {
        for note in transcriber.notes().filter(|note| note.channel() == channel) {
            for (point, until) in note.spans() {
                let times = [point.time, until, note.start(), note.end()];
                numbers.push(index.into());
                numbers.extend(times.map(|time| time.as_secs_f64()));
                numbers.extend([point.pitch, point.volume, note.is_drum().into()].map(f64::from));
            }
        }
    }
    Ok(numbers)
}

/// The times at which bars begin before `end`, where the beat is sure.
#[wasm_bindgen]
pub fn bar_lines(album: &Album, track: usize, end: f64) -> Result<Vec<f64>, JsError> {
    let transcriber = Transcriber::new(&album.file, album.track(track)?, &Options::default())?;
    let lines = transcriber.into_bar_lines(Duration::try_from_secs_f64(end)?);
    Ok(lines.iter().map(Duration::as_secs_f64).collect())
}
