//! Gives a note its MIDI key, which is decided by the note's opening.

use super::Note;
use super::wave::WaveTraits;

/// Only this many seconds at the start of a note decide its key.
pub(super) const OPENING: f64 = 0.25;
/// The key is the first pitch that stays within this many semitones for this many seconds.
const STEADY_RANGE: f32 = 0.3;
const STEADY_TIME: f64 = 0.055;

// General MIDI's percussion.
const BASS_DRUM: u8 = 36;
const SNARE: u8 = 38;
const CLOSED_HI_HAT: u8 = 42;
const LOW_TOM: u8 = 45;
const OPEN_HI_HAT: u8 = 46;
const CRASH: u8 = 49;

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
    match (shifts_per_second, ring) {
        (..5_000.0, _) => BASS_DRUM,
        (_, 0.22..) => CRASH,
        (..40_000.0, _) => SNARE,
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
