//! Finds where a track ends or loops, by running it with synthesis off.

mod journal;
mod melody;
mod period;

use std::time::Duration;

use famiplay_apu::{Cycle, Detail};

pub(super) use self::journal::Journal;
use self::period::Repeat;
use super::machine::{Machine, Outputs};
use super::{Options, wiring};
use crate::format::{Album, Loop, Song};

// All in seconds of the track.
/// Room for two passes of a five-minute loop after a long intro.
const HORIZON: f64 = 780.0;
/// A silence this long is the end. Before the first sound the wait is longer.
const FINAL_SILENCE: f64 = 30.0;
const OPENING_SILENCE: f64 = 120.0;
/// Kept after the last sound, for the filters to settle.
const TAIL: f64 = 0.1;
/// The length of a track that never makes a sound.
const BLANK_TRACK: f64 = 1.0;
/// A phrase may repeat inside a longer loop, so a repeat counts only once it has lasted this long.
const CONVINCING_REPEAT: f64 = 300.0;
const TIME_BETWEEN_LOOKS: f64 = 30.0;
/// An exact repeat longer than this may be several passes of a tempo with a fraction.
const LONG_LOOP: f64 = 60.0;
/// A track that stops changing this early is a drone, with no length to find.
const SHORTEST_TUNE: f64 = 2.0;
/// Limits the work spent on a tune that never lets the CPU rest.
const MOST_BUSY_TIME: f64 = 400.0;

/// Before the horizon a repeat must also have come round this often.
const CONVINCING_PASSES: usize = 5;

/// The shape of a track at normal speed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Structure {
    Ends(Duration),
    Loops(Loop),
    Unknown,
}

/// Judges the full mix, whatever the options mute. Gives up when `keep_going` says so.
pub(crate) fn scan(
    album: &Album,
    song: Song,
    options: &Options,
    mut keep_going: impl FnMut() -> bool,
) -> Structure {
    let options = Options {
        region: options.region,
        quirks: options.quirks.clone(),
        ..Options::default()
    };
    let setup = wiring::setup(&album.program, &options);
    let mut machine = Machine::new(&album.program, song, &options, &setup);
    let mut outputs = Outputs::new(&setup);
    outputs.journal = Some(Journal::new(setup.channels().collect()));
    let clock = Clock(setup.region.clock_hz());

    let mut last_sound = None;
    let mut next_look = CONVINCING_REPEAT + TIME_BETWEEN_LOOKS / 2.0;
    while keep_going() {
        machine.run_block(Detail::Outline, &mut outputs);
        let now = clock.seconds(machine.now());
        if !outputs.recording.is_silent() {
            last_sound = Some(now);
        }
        match last_sound {
            Some(last) if now - last > FINAL_SILENCE => return ends_at(last + TAIL),
            None if now > OPENING_SILENCE => return ends_at(BLANK_TRACK),
            _ => {}
        }
        let Some(journal) = &outputs.journal else {
            break;
        };
        let last_look = now > HORIZON
            || journal.is_full()
            || clock.seconds(machine.busy_cycles()) > MOST_BUSY_TIME;
        if last_look || now > next_look {
            next_look += TIME_BETWEEN_LOOKS;
            if let Some(structure) = judge(journal, clock, now, last_look) {
                return structure;
            }
        }
    }
    Structure::Unknown
}

fn ends_at(seconds: f64) -> Structure {
    Structure::Ends(Duration::from_secs_f64(seconds))
}

/// `None` means "keep listening".
fn judge(journal: &Journal, clock: Clock, now: f64, last_look: bool) -> Option<Structure> {
    let time = |entry: usize| clock.seconds(journal.time(entry));
    let length = |repeat: &Repeat| {
        let last = journal.len() - 1;
        time(last) - time(last - repeat.period)
    };
    // The journal must reach the present: a tune that has stopped writing repeats nothing.
    let has_lasted =
        |start| time(journal.len() - 1) - time(start) >= CONVINCING_REPEAT.min(now * 0.6);
    let exact = period::find(
        journal.digests(),
        if last_look { 2 } else { CONVINCING_PASSES },
    )
    .filter(|repeat| has_lasted(repeat.start))
    .filter(|repeat| last_look || now - time(repeat.start) >= CONVINCING_REPEAT);

    let (start, length) = match exact {
        None if !last_look => return None,
        Some(repeat) if repeat.period == 1 && time(repeat.start) < SHORTEST_TUNE => {
            return Some(Structure::Unknown);
        }
        Some(repeat) => {
            let shorter = (length(&repeat) > LONG_LOOP)
                .then(|| melody::divide(journal, repeat))
                .flatten();
            match shorter {
                Some((start, passes)) => (start, length(&repeat) / passes as f64),
                None => (melody::settle(journal, repeat), length(&repeat)),
            }
        }
        None => match melody::find(journal).filter(|repeat| has_lasted(repeat.start)) {
            Some(repeat) => (repeat.start, length(&repeat)),
            None => return Some(Structure::Unknown),
        },
    };
    let (intro, length) = (
        Duration::from_secs_f64(time(start)),
        Duration::from_secs_f64(length),
    );
    Some(Structure::Loops(Loop { intro, length }))
}

/// The CPU clock in hertz.
#[derive(Clone, Copy)]
struct Clock(f64);

impl Clock {
    fn seconds(self, cycles: Cycle) -> f64 {
        cycles as f64 / self.0
    }
}
