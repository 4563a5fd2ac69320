//! One channel's notes as they would be written on a stave.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::clock::{MidiClock, SEMIQUAVER};
use super::performance::level;
use super::smf::{ChannelMessage, MidiEvent};
use super::{DRUM_CHANNEL, TimedEvent, program};
use crate::engine::Note;
use crate::engine::notes::tempo::best;

/// The steps of an arpeggio last three frames at most. In seconds at normal speed.
const SLOWEST_ARPEGGIO: f64 = 0.062;
const LARGEST_CHORD: usize = 5;
/// An echo repeats one of this many notes before it, at less than this share of its volume.
const ECHO_REACH: usize = 4;
const ECHO_SHARE: f32 = 0.6;

/// The steps in ticks into which a beat may be divided: semiquavers, triplets of quavers and of
/// semiquavers, and demisemiquavers. Each has a cost, which counts like a mean error of so many
/// ticks. A frame is about 40, so the finer steps are taken only to keep notes apart.
const GRIDS: [(i64, f64); 4] = [(240, 0.0), (320, 20.0), (160, 70.0), (120, 70.0)];
const COST_OF_A_LOST_NOTE: f64 = 100.0;

struct Chord {
    start: i64,
    end: i64,
    keys: BTreeSet<u8>,
    volume: f32,
    is_drum: bool,
}

/// Returns the events up to the tick `end`.
pub(super) fn events(
    notes: &[&Note],
    channel: u8,
    clock: &MidiClock,
    end: u64,
    speed: f64,
    ym2413: bool,
) -> Vec<TimedEvent<'static>> {
    let mut events = Vec::new();
    if let Some(first) = notes.iter().find(|note| !note.is_drum) {
        let program = ChannelMessage::Program(program::of(first, ym2413));
        events.push((0, MidiEvent::Channel(channel, program)));
    }
    let chords = on_grid(without_echoes(chords(notes, clock, speed)), clock);
    for chord in chords.iter().filter(|chord| chord.start < end as i64) {
        let channel = if chord.is_drum { DRUM_CHANNEL } else { channel };
        let velocity = level(chord.volume);
        let ons =
            chord.keys.iter().map(|&key| (chord.start, ChannelMessage::NoteOn { key, velocity }));
        let offs = chord.keys.iter().map(|&key| (chord.end, ChannelMessage::NoteOff { key }));
        events.extend(
            ons.chain(offs).map(|(tick, it)| (tick as u64, MidiEvent::Channel(channel, it))),
        );
    }
    events
}

/// Makes a chord of each fast arpeggio, and a chord of one key of every other note.
fn chords(notes: &[&Note], clock: &MidiClock, speed: f64) -> Vec<Chord> {
    let is_step = |note: &Note| {
        !note.is_drum && note.end.abs_diff(note.start).as_secs_f64() * speed < SLOWEST_ARPEGGIO
    };
    let (mut chords, mut rest) = (Vec::new(), notes);
    for run in notes.chunk_by(|a, b| is_step(a) && is_step(b) && a.end == b.start) {
        let after = rest.len() - run.len();
        while rest.len() > after {
            let (taken, later) = rest.split_at(arpeggio_length(&rest[..rest.len() - after]));
            chords.push(Chord {
                start: clock.tick(taken[0].start) as i64,
                end: clock.tick(taken[taken.len() - 1].end) as i64,
                keys: taken.iter().map(|note| note.key).collect(),
                volume: taken.iter().map(|note| note.peak_volume()).fold(0.0, f32::max),
                is_drum: taken[0].is_drum,
            });
            rest = later;
        }
    }
    chords
}

/// How many of these quick notes go round one cycle of keys, until the cycle changes or is struck
/// anew. It is 1 if the first key does not come back, as in a scale.
fn arpeggio_length(steps: &[&Note]) -> usize {
    let length = |cycle: usize| {
        let goes_on = |&index: &usize| {
            let (step, earlier) = (steps[index], steps[index - cycle]);
            // A swell raises the volume gently, and a new stroke at once.
            step.key == earlier.key
                && ECHO_SHARE * step.peak_volume() <= steps[index - 1].peak_volume()
        };
        let repeated = (cycle..steps.len()).take_while(goes_on).count();
        if repeated > 0 { cycle + repeated } else { 1 }
    };
    (2..=LARGEST_CHORD).map(length).max().unwrap_or(1)
}

fn without_echoes(chords: Vec<Chord>) -> Vec<Chord> {
    let mut kept: Vec<Chord> = Vec::new();
    for chord in chords {
        let is_echoed = |earlier: &Chord| {
            let is_recent = chord.start - earlier.end < 4 * SEMIQUAVER as i64;
            is_recent && earlier.keys == chord.keys && chord.volume < ECHO_SHARE * earlier.volume
        };
        if chord.is_drum || !kept.iter().rev().take(ECHO_REACH).any(is_echoed) {
            kept.push(chord);
        }
    }
    kept
}

fn on_grid(mut chords: Vec<Chord>, clock: &MidiClock) -> Vec<Chord> {
    let delay = usual_delay(&chords);
    for chord in &mut chords {
        (chord.start, chord.end) = (chord.start - delay, chord.end - delay);
    }
    // A note that is a little early belongs to the next beat.
    let beat_of = |tick: i64| clock.beat_at(tick + SEMIQUAVER as i64 / 4);
    for beat in chords.chunk_by_mut(|a, b| beat_of(a.start) == beat_of(b.start)) {
        let (first, length) = beat_of(beat[0].start);
        let snap = |tick: i64, step: i64| first + (tick - first + step / 2).div_euclid(step) * step;
        let merit = |(step, cost): (i64, f64)| {
            let error: i64 = beat.iter().map(|it| (snap(it.start, step) - it.start).abs()).sum();
            let lost = beat.len()
                - beat.chunk_by(|a, b| snap(a.start, step) == snap(b.start, step)).count();
            -(cost + error as f64 / beat.len() as f64 + COST_OF_A_LOST_NOTE * lost as f64)
        };
        let grids = GRIDS.into_iter().filter(|(step, _)| length % step == 0);
        let (step, _) = best(grids, merit).unwrap_or(GRIDS[0]);
        for chord in beat {
            chord.start = snap(chord.start, step).max(0);
            // A driver cuts each note a little short, so its end is rounded up more readily.
            let end_step = if chord.end < first + length { step } else { SEMIQUAVER as i64 };
            let end = if chord.is_drum { 0 } else { snap(chord.end + end_step / 4, end_step) };
            chord.end = end.max(chord.start + step);
        }
    }
    let mut kept: Vec<Chord> = Vec::new();
    for chord in chords {
        while kept.pop_if(|last| last.start >= chord.start).is_some() {}
        // A rest of a semiquaver or less after a long note is only a breath.
        if let Some(last) = kept.last_mut() {
            let rest = chord.start - last.end;
            if rest < SEMIQUAVER as i64
                || (rest == SEMIQUAVER as i64 && last.end - last.start > 2 * rest)
            {
                last.end = chord.start;
            }
        }
        kept.push(chord);
    }
    kept
}

/// The ticks by which a channel runs behind the semiquavers, as one that doubles another often does.
fn usual_delay(chords: &[Chord]) -> i64 {
    let turns = chords.iter().map(|chord| (TAU * chord.start as f64 / SEMIQUAVER as f64).sin_cos());
    let (y, x) = turns.fold((0.0, 0.0), |(y, x), (sin, cos)| (y + sin, x + cos));
    let is_usual = f64::hypot(x, y) > chords.len() as f64 / 2.0;
    if is_usual { (y.atan2(x) / TAU * SEMIQUAVER as f64) as i64 } else { 0 }
}
