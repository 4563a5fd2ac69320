//! Tells where one note ends and the next begins.
//!
//! Only the VRC7 and the DMC are told when a note starts. On the other channels it has to be heard:
//! as an *attack*, in which the channel restarts or its volume leaps back up, or as a *step* of
//! pitch, which is neither part of a slide nor of a vibrato.
//!
//! Times are in seconds at the tune's normal speed, pitches in semitones, and volumes from 0 to 1.

use super::listener::Reading;

/// How much of what follows a reading is known when it is judged.
pub(super) const LOOKAHEAD: f64 = 0.12;

/// What lasts less than this lasts one frame, at 50 or 60 Hz.
const ONE_FRAME: f64 = 0.025;
const TWO_FRAMES: f64 = 0.043;
/// A little less than one of a chip's fifteen volumes.
const VOLUME_STEP: f32 = 0.06;
/// A smaller change of pitch is never a new note.
const SMALLEST_STEP: f32 = 0.6;
/// How far from a whole number of semitones the coarse periods can put an interval.
const TUNING_ERROR: f32 = 0.25;
/// A swell that comes sooner than this after the note's start, or after the last swell, is tremolo.
const SLOWEST_TREMOLO: f64 = 0.45;

/// What is remembered of a channel's past.
#[derive(Debug, Default)]
pub(super) struct Onsets {
    last: Reading,
    /// The first reading of the note that sounds.
    first: Reading,
    /// Whether that note began afresh, and not as one more step of an arpeggio.
    is_fresh: bool,
    restarted_at: f64,
    /// When the pitch last changed, and by how much, if that was within a note.
    moved_at: f64,
    slide: f32,
    /// The note's highest volume, and when it last rose.
    peak: f32,
    rose_at: f64,
    has_fallen: bool,
}

impl Onsets {
    /// Takes the next reading. `coming` are those within [`LOOKAHEAD`] after it.
    pub fn begins_note(&mut self, reading: &Reading, coming: &[Reading]) -> bool {
        let Reading { time, voicing, .. } = *reading;
        let is_attack = reading.sounds() && self.is_attack(reading, coming);
        let begins = is_attack || (reading.sounds() && self.is_step(reading, coming));

        let (interval, rise) =
            (reading.pitch - self.last.pitch, voicing.volume - self.last.voicing.volume);
        if begins {
            self.is_fresh = is_attack || time - self.first.time > TWO_FRAMES;
            (self.first, self.peak, self.has_fallen) = (*reading, voicing.volume, false);
            (self.moved_at, self.slide, self.rose_at) = (time, 0.0, time);
        } else {
            if interval != 0.0 {
                (self.moved_at, self.slide) = (time, interval);
            }
            if rise > 0.0 {
                self.rose_at = time;
            }
            if rise != 0.0 {
                self.has_fallen = rise < 0.0;
            }
            self.peak = self.peak.max(voicing.volume);
        }
        if reading.is_restart {
            self.restarted_at = time;
        }
        self.last = *reading;
        begins
    }

    fn is_attack(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (new, old) = (reading.voicing, self.last.voicing);
        if !self.last.sounds() || new.is_drum != old.is_drum {
            return true;
        }
        let rise = new.volume - old.volume;
        // Some drivers restart a channel on every frame, or whenever they change its pitch.
        let pause = if new.has_envelope { ONE_FRAME } else { TWO_FRAMES };
        if reading.is_restart && reading.time - self.restarted_at > pause {
            let is_bend = !new.is_drum
                && (0.001..SMALLEST_STEP).contains(&(reading.pitch - self.last.pitch).abs());
            if new.has_envelope || rise > 0.0 || (rise == 0.0 && reading.pitch == self.last.pitch) {
                return !is_bend || new.has_envelope || self.has_fallen;
            }
        }
        // A note's own attack may take a few frames.
        let has_peaked = self.has_fallen || reading.time - self.rose_at > 2.0 * TWO_FRAMES;
        if rise <= 0.0 || !has_peaked {
            return false;
        }
        let soon = coming.iter().take_while(|later| later.time - reading.time < TWO_FRAMES);
        let top = soon.map(|later| later.voicing.volume).fold(new.volume, f32::max);
        let leaps = rise > 1.5 * VOLUME_STEP && rise > 0.15 * new.volume;
        let climbs = self.has_fallen && top - old.volume > 2.5 * VOLUME_STEP;
        let swells = self.has_fallen
            && reading.time - self.rose_at > SLOWEST_TREMOLO
            && old.volume < 0.75 * self.peak;
        leaps || climbs || swells
    }

    fn is_step(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let interval = reading.pitch - self.last.pitch;
        let held = reading.time - self.moved_at;
        if interval.abs() < SMALLEST_STEP {
            return false;
        }
        if reading.voicing.is_drum {
            return held > TWO_FRAMES && reading.voicing.volume >= self.peak;
        }
        let next = next_move(reading, coming);
        if self.is_ornament(reading, coming) {
            return false;
        }
        // A slide goes on in the same direction, frame after frame, and does not keep to semitones.
        let is_slide = |other: f32| {
            other * interval > 0.0
                && (other.abs() < SMALLEST_STEP || !is_whole(other) || !is_whole(interval))
        };
        let continues = held < ONE_FRAME
            && self.slide != 0.0
            && (self.slide * interval > 0.0 && interval.abs() < 2.0 * self.slide.abs()
                || (self.slide.abs() >= SMALLEST_STEP && interval.abs() < 1.5 * self.slide.abs()));
        let starts = next.is_some_and(|next| {
            let other = next.pitch - reading.pitch;
            next.time - reading.time < ONE_FRAME
                && other.abs() > 0.3 * interval.abs()
                && is_slide(other)
        });
        !(continues || starts)
    }

    /// Whether the note has so far been only a blip or a scoop, of a frame at each pitch, that
    /// leads to a pitch which is held.
    fn is_ornament(&self, reading: &Reading, coming: &[Reading]) -> bool {
        if !self.is_fresh || reading.time - self.moved_at > ONE_FRAME {
            return false;
        }
        let mut reached = reading;
        while reached.time - self.first.time < TWO_FRAMES {
            let is_over = |later: &&Reading| {
                later.time > reached.time
                    && (!later.sounds() || (later.pitch - reached.pitch).abs() >= SMALLEST_STEP)
            };
            match coming.iter().find(is_over) {
                Some(next) if next.time - reached.time < ONE_FRAME && next.sounds() => {
                    reached = next
                }
                Some(next) => return next.time - reached.time > TWO_FRAMES,
                None => return true,
            }
        }
        false
    }
}

/// The next change of pitch, unless silence comes first.
fn next_move<'a>(reading: &Reading, coming: &'a [Reading]) -> Option<&'a Reading> {
    coming.iter().take_while(|later| later.sounds()).find(|later| later.pitch != reading.pitch)
}

fn is_whole(interval: f32) -> bool {
    (interval - interval.round()).abs() < TUNING_ERROR
}
