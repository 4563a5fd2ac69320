//! A track's notes as a MIDI file.

use std::io::{self, Write};
use std::time::Duration;

use famiplay::{Scan, Timing, Transcriber};

use super::{Excerpt, ExportSettings, OutputFile};
use crate::export::time::format_time;

/// The tempo depends on all the notes, so they are held in memory.
const LONGEST: Duration = Duration::from_hours(2);

/// Returns a warning if there are no notes.
pub(super) fn write(
    excerpt: &Excerpt,
    settings: &ExportSettings,
    file: &mut OutputFile,
) -> io::Result<Option<String>> {
    let (album, track, options) = (excerpt.album()?, &excerpt.entry.track, &settings.options);
    let mut timing = excerpt.timing;
    if timing.total().saturating_sub(settings.start) > LONGEST {
        let longest = format_time(LONGEST);
        return Err(excerpt
            .error(format!("MIDI is written for {longest} at most; give a shorter --length")));
    }
    // A track with a stated length has not been searched for its loop.
    timing.looping = timing.looping.or_else(|| {
        Timing::scanned(track, options, &Scan::run(&album, track, options, |_| true)?).looping
    });
    let mut transcriber =
        Transcriber::new(&album, track, options).map_err(|error| excerpt.error(error))?;
    transcriber.forget_before(settings.start);
    transcriber.advance_to(timing.total());
    let is_empty = transcriber.notes().next().is_none();
    file.write_all(&transcriber.into_midi_with(timing, &settings.midi))?;
    file.flush()?;
    Ok(is_empty
        .then(|| excerpt.entry.describe("has no notes: it is silent, muted or streamed PCM")))
}
