//! Gives a note its MIDI key, which is decided by the note's opening.

use std::time::Duration;

use super::wave::WaveTraits;
use super::{Note, NotePoint};

/// Only this many seconds at the start of a note decide its key.
pub(super) const OPENING: f64 = 0.25;
/// The key is the first pitch that stays within this many semitones for this many seconds.
const STEADY_RANGE: f32 = 0.3;
const STEADY_TIME: f64 = 0.055;

// General MIDI's percussion.
const BASS_DRUM: u8 = 36;
pub(super) const SNARE: u8 = 38;
const CLOSED_HI_HAT: u8 = 42;
const LOW_TOM: u8 = 45;
const OPEN_HI_HAT: u8 = 46;
const CRASH: u8 = 49;

/// A tone is a drum if it never rests, and falls by this many semitones within this many seconds.
const DRUM_FALL: f32 = 7.0;
const DRUM_FALL_TIME: f64 = 0.1;
/// Such a drum is a tom if it ends above this pitch, the C below middle C.
const LOWEST_TOM: f32 = 48.0;
/// A snare has a body: at least as much sound as this many seconds at full volume. A hi-hat may be
/// as dark as a snare, but it is only a tick, such as 15, 5 or 4, 2, 1.
const LIGHTEST_SNARE: f64 = 0.04;

/// Returns a drum's key if a pulse or a triangle only sweeps steeply down.
pub(super) fn of_falling_tone(note: &Note, speed: f64) -> Option<u8> {
    let (first, last) = (note.points.first()?, note.points.last()?);
    let has_fallen = |point: &NotePoint| {
        point.time.abs_diff(note.start).as_secs_f64() * speed < DRUM_FALL_TIME
            && first.pitch - point.pitch >= DRUM_FALL
    };
    // With only two pitches it is a short note that begins with a blip.
    let sweeps = note.points.is_sorted_by(|a, b| a.pitch >= b.pitch)
        && note.points.chunk_by(|a, b| a.pitch == b.pitch).count() > 2;
    let is_drum =
        sweeps && note.points.iter().any(has_fallen) && steady_pitch(note, speed).is_none();
    (is_drum && !note.is_drum).then_some(if last.pitch > LOWEST_TOM { LOW_TOM } else { BASS_DRUM })
}

/// Returns the key of `note`. `speed` is the speed at which the tune is played.
pub(super) fn of(note: &Note, wave: WaveTraits, speed: f64) -> u8 {
    if !note.is_drum {
        let pitch = steady_pitch(note, speed).unwrap_or_else(|| median_pitch(note));
        return pitch.round().clamp(0.0, 127.0) as u8;
    }
    let rate = 440.0 * ((median_pitch(note) - 69.0) / 12.0).exp2();
    match note.channel.name() {
        "vrc7-bass" => BASS_DRUM,
        "vrc7-snare" => SNARE,
        "vrc7-cymbal" => CRASH,
        "vrc7-hihat" => CLOSED_HI_HAT,
        "vrc7-tom" => LOW_TOM,
        "dmc" | "vt02-pcm" => match rate * wave.brightness {
            ..175.0 => BASS_DRUM,
            ..240.0 => LOW_TOM,
            _ => SNARE,
        },
        _ => noise_key(note, rate, speed),
    }
}

/// Dark noise is a bass drum, and bright noise is a hi-hat or a cymbal, by how long it rings.
fn noise_key(note: &Note, shifts_per_second: f32, speed: f64) -> u8 {
    let peak = note.peak_volume();
    let loud_until = note.spans().filter(|(point, _)| point.volume > 0.4 * peak).last();
    let ring =
        loud_until.map_or(0.0, |(_, until)| until.abs_diff(note.start).as_secs_f64() * speed);
    let sound = |(point, until): (&NotePoint, Duration)| {
        f64::from(point.volume) * until.abs_diff(point.time).as_secs_f64() * speed
    };
    let has_body = note.spans().map(sound).sum::<f64>() > LIGHTEST_SNARE;
    match (shifts_per_second, ring) {
        (..5_000.0, _) => BASS_DRUM,
        (_, 0.22..) => CRASH,
        (..12_000.0, _) => SNARE,
        (..40_000.0, _) if has_body => SNARE,
        (_, 0.09..) => OPEN_HI_HAT,
        _ => CLOSED_HI_HAT,
    }
}

/// Returns the first pitch on which the note rests, if it rests at all.
fn steady_pitch(note: &Note, speed: f64) -> Option<f32> {
    let mut points = note.points.iter().enumerate();
    let (_, steady) = points.find(|&(index, point)| {
        let leaves = note.points[index..]
            .iter()
            .find(|later| (later.pitch - point.pitch).abs() > STEADY_RANGE);
        let until = leaves.map_or(note.end, |later| later.time);
        until.abs_diff(point.time).as_secs_f64() * speed > STEADY_TIME
    })?;
    // The pitch may still be creeping towards the key or swinging about it, and then the median is
    // the better measure.
    let median = median_pitch(note);
    Some(if (median - steady.pitch).abs() < 0.7 { median } else { steady.pitch })
}

/// Returns the pitch that the note stays below for half of its length.
fn median_pitch(note: &Note) -> f32 {
    let mut spans: Vec<_> =
        note.spans().map(|(point, until)| (point.pitch, until.abs_diff(point.time))).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = note.end.abs_diff(note.points[0].time) / 2;
    let median = spans.iter().find(|&&(_, length)| {
        left = left.saturating_sub(length);
        left.is_zero()
    });
    median.map_or(note.points[0].pitch, |&(pitch, _)| pitch)
}
