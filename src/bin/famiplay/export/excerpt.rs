//! The part of a track that is written.

use std::borrow::Cow;
use std::fmt::Display;
use std::io;
use std::ops::Range;
use std::time::Duration;

use famiplay::collection::Entry;
use famiplay::{Album, Loop, Options, Scan, Timing, Track, frames_in};

use super::{Encoding, ExportSettings, NumberedEntry, TrackTags};
use crate::export::time::format_time;

pub(super) struct Excerpt<'a> {
    pub entry: &'a Entry,
    pub timing: Timing,
    /// On the track's own clock.
    pub frames: Range<u64>,
    pub tags: TrackTags,
    /// The time to which a VGM player is to go back from the end.
    pub loop_start: Option<Duration>,
    pub warning: Option<String>,
}

impl<'a> Excerpt<'a> {
    /// Settles the track's length, which may take a scan.
    pub fn measure(track: &'a NumberedEntry, settings: &ExportSettings) -> io::Result<Self> {
        let (entry, rate) = (&track.entry, settings.encoding.sample_rate);
        let album = entry.file.load().map_err(io::Error::other)?;
        let (timing, last_pass) = if settings.encoding.format.is_vgm() {
            vgm_timing(&album, &entry.track, &settings.options)
        } else if settings.loop_points {
            loop_timing(&album, &entry.track, &settings.options)
        } else {
            let timing = Timing::of(&album, &entry.track, &settings.options);
            (timing, None)
        };
        let mut excerpt = Self {
            entry,
            timing,
            frames: frames_in(settings.start, rate)..frames_in(timing.total(), rate),
            tags: TrackTags::of_track(&entry.file.album, &entry.track, track.number),
            loop_start: last_pass.as_ref().map(|pass| pass.start),
            warning: None,
        };
        if excerpt.frames.start > excerpt.frames.end {
            let end = format_time(timing.total());
            return Err(excerpt.error(format!("--start is past the end, at {end}")));
        }
        if settings.loop_points {
            match excerpt.frames_of_loop(last_pass, &settings.encoding) {
                Ok(frames) => excerpt.tags.looped = Some(frames),
                Err(why) => {
                    let warning = format!("{why}; written without loop points");
                    excerpt.warning = Some(entry.describe(warning));
                }
            }
        }
        Ok(excerpt)
    }

    /// Where `pass` lies in the output.
    fn frames_of_loop(
        &self,
        pass: Option<Range<Duration>>,
        encoding: &Encoding,
    ) -> Result<Range<u64>, String> {
        let &Encoding { sample_rate: rate, format, .. } = encoding;
        let pass = pass.ok_or("no loop was found that repeats exactly")?;
        let (start, end) = (frames_in(pass.start, rate), frames_in(pass.end, rate));
        if start < self.frames.start || pass.end > self.timing.length || start == end {
            return Err("--start or --length cuts into the loop".into());
        } else if !format.holds_loop() {
            return Err(format!("{} has no place to mark a loop", format.name()));
        }
        let in_file = |frame| encoding.frame_in_file(frame - self.frames.start);
        Ok(in_file(start)..in_file(end))
    }

    pub fn frame_count(&self) -> u64 {
        self.frames.end - self.frames.start
    }

    /// The track's album, with its program.
    pub fn album(&self) -> io::Result<Cow<'a, Album>> {
        self.entry.file.load().map_err(io::Error::other)
    }

    pub fn error(&self, cause: impl Display) -> io::Error {
        io::Error::other(self.entry.describe(cause))
    }
}

/// The timing for `--loop-points`, and the pass to mark. A time that the file
/// states says nothing of the loop, so only a playlist's loop saves the scan.
fn loop_timing(
    album: &Album,
    track: &Track,
    options: &Options,
) -> (Timing, Option<Range<Duration>>) {
    let mut timing = Timing::stated(track, options);
    if timing.looping.is_none() {
        let scan = Scan::run_exact(album, track, options, |_| true);
        timing = Timing::scanned(track, options, &scan.unwrap_or_default());
    }
    let Some(pass) = timing.looping.and_then(|looping| last_pass(looping, options)) else {
        // There may still be a loop to the ear, which sets the usual length.
        return (Timing::of(album, track, options), None);
    };
    timing.length = options.length.unwrap_or(pass.end);
    timing.fade = options.fade.unwrap_or_default();
    (timing, Some(pass))
}

/// A VGM file has no fade, and ends with the pass that is to be repeated. Only the scan places a loop
/// exactly enough for that: a playlist's is rounded. `--length` leaves the loop out.
fn vgm_timing(
    album: &Album,
    track: &Track,
    options: &Options,
) -> (Timing, Option<Range<Duration>>) {
    let scan = Scan::run_exact(album, track, options, |_| options.length.is_none());
    let played = |time: Duration| time.div_f64(options.speed);
    let pass = scan.and_then(|scan| last_pass(scan.looping()?, options));
    let pass = pass.map(|pass| played(pass.start)..played(pass.end));
    let mut timing = Timing::stated(track, options);
    timing.length =
        pass.as_ref().map_or_else(|| Timing::of(album, track, options).length, |it| it.end);
    timing.fade = Duration::ZERO;
    (timing, pass)
}

fn last_pass(Loop { intro, length }: Loop, options: &Options) -> Option<Range<Duration>> {
    let end = intro.saturating_add(length.saturating_mul(options.loops.unwrap_or(1).max(1)));
    (!length.is_zero()).then(|| end.saturating_sub(length)..end)
}
