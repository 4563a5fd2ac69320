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
/// Restarts that come more often than this are a habit of the driver, as in a vibrato.
const FOUR_FRAMES: f64 = 0.075;
/// A little less than one of a chip's fifteen volumes.
const VOLUME_STEP: f32 = 0.06;
/// A smaller change of pitch is never a new note.
const SMALLEST_STEP: f32 = 0.6;
/// A step of a semitone, or a little more, is too small for an arpeggio to take twice.
const WIDEST_SCOOP: f32 = 1.5;
/// How far from a whole number of semitones the coarse periods can put an interval.
const TUNING_ERROR: f32 = 0.2;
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
    /// Whether it has moved by less than a step: a vibrato can also land on the same period twice.
    has_wavered: bool,
    /// The note's highest volume, and when it last rose.
    peak: f32,
    rose_at: f64,
    has_fallen: bool,
}

impl Onsets {
    /// Takes the next reading. `coming` are those after it.
    pub fn begins_note(&mut self, reading: &Reading, coming: &[Reading]) -> bool {
        let Reading { time, voicing, .. } = *reading;
        let coming = &coming[..within(coming, reading, LOOKAHEAD).count()];
        let is_attack = reading.sounds() && self.is_attack(reading, coming);
        let begins = is_attack || (reading.sounds() && self.is_step(reading, coming));

        let (interval, rise) = (reading.pitch - self.last.pitch, self.rise(reading));
        if begins {
            self.is_fresh = is_attack || time - self.first.time > TWO_FRAMES;
            (self.first, self.peak, self.has_fallen) = (*reading, voicing.volume, false);
            (self.moved_at, self.slide, self.has_wavered, self.rose_at) = (time, 0.0, false, time);
        } else {
            if interval != 0.0 {
                (self.moved_at, self.slide) = (time, interval);
                self.has_wavered |= interval.abs() < SMALLEST_STEP;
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
        !self.last.sounds()
            || reading.voicing.is_drum != self.last.voicing.is_drum
            || self.is_deliberate_restart(reading, coming)
            || self.is_leap(reading, coming)
            || self.is_soft_attack(reading, coming)
    }

    /// Some drivers restart a channel on every frame, or whenever they bend its pitch.
    fn is_deliberate_restart(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (pause, rise) = (reading.time - self.restarted_at, self.rise(reading));
        if !reading.is_restart || reading.voicing.has_envelope {
            return reading.is_restart && pause > ONE_FRAME;
        }
        if rise > 0.0 {
            return pause > TWO_FRAMES && (self.has_fallen || reading.pitch == self.last.pitch);
        }
        let recurs = within(coming, reading, TWO_FRAMES).any(|later| later.is_restart);
        let is_steady = reading.pitch == self.last.pitch && !self.has_wavered;
        rise == 0.0 && is_steady && pause > FOUR_FRAMES && !recurs
    }

    /// Whether the volume goes back up by more than a tremolo would.
    fn is_leap(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (rise, since_rise) = (self.rise(reading), reading.time - self.rose_at);
        // A note's own attack may take a few frames.
        if rise <= 0.0 || !(self.has_fallen || since_rise > FOUR_FRAMES) {
            return false;
        }
        let climb =
            within(coming, reading, TWO_FRAMES).map(|later| self.rise(later)).fold(rise, f32::max);
        let has_faded = since_rise > SLOWEST_TREMOLO && self.last.voicing.volume < 0.75 * self.peak;
        rise > f32::max(1.5 * VOLUME_STEP, 0.15 * reading.voicing.volume)
            || (self.has_fallen && (climb > 2.5 * VOLUME_STEP || has_faded))
    }

    /// Whether the instrument goes back to its beginning, from which it swells.
    fn is_soft_attack(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (new, rise) = (reading.voicing, self.rise(reading));
        let is_reset =
            new.timbre == self.first.voicing.timbre && new.timbre != self.last.voicing.timbre;
        let is_alike = (new.volume - self.first.voicing.volume).abs() < VOLUME_STEP;
        let wait = if is_reset { 2.0 * FOUR_FRAMES } else { SLOWEST_TREMOLO };
        let drops = rise < -2.5 * VOLUME_STEP && reading.time - self.first.time > FOUR_FRAMES;
        let is_due = drops || reading.time - self.rose_at > wait;
        if !(is_alike && is_due && (rise < 0.0 || is_reset)) {
            return false;
        }
        let mut held = coming
            .iter()
            .take_while(|later| (later.pitch - reading.pitch).abs() < SMALLEST_STEP)
            // If the timbre is yet to go back, this is still the last note.
            .take_while(|later| {
                later.voicing.timbre == new.timbre
                    || later.voicing.timbre != self.first.voicing.timbre
            });
        let change = held.find(|later| later.voicing.volume != new.volume);
        change.is_some_and(|later| {
            (0.0..3.5 * VOLUME_STEP).contains(&(later.voicing.volume - new.volume))
        })
    }

    fn rise(&self, reading: &Reading) -> f32 {
        reading.voicing.volume - self.last.voicing.volume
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
        if self.is_ornament(reading, coming) {
            return false;
        }
        let continues = held < ONE_FRAME && continues_slide(self.slide, interval);
        let starts = next_move(reading, coming).is_some_and(|next| {
            // If the volume climbs too, this is a new note that scoops up to its pitch.
            let swells = next.voicing.volume - reading.voicing.volume > 1.5 * VOLUME_STEP;
            next.time - reading.time < ONE_FRAME
                && !swells
                && starts_slide(interval, next.pitch - reading.pitch)
        });
        !(continues || starts)
    }

    /// Whether the note has so far been only a blip or a scoop, of a frame or two, that
    /// leads to a pitch which is held.
    fn is_ornament(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let is_scoop = (reading.pitch - self.last.pitch).abs() < WIDEST_SCOOP;
        let longest = if is_scoop { TWO_FRAMES } else { ONE_FRAME };
        if !self.is_fresh || reading.time - self.moved_at > longest {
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
                    reached = next;
                }
                Some(next) => return next.time - reached.time > TWO_FRAMES,
                None => return true,
            }
        }
        false
    }
}

/// The readings that follow `reading` within `time`.
fn within<'a>(
    coming: &'a [Reading],
    reading: &Reading,
    time: f64,
) -> impl Iterator<Item = &'a Reading> {
    let end = reading.time + time;
    coming.iter().take_while(move |later| later.time < end)
}

/// The next change of pitch, unless silence comes first.
fn next_move<'a>(reading: &Reading, coming: &'a [Reading]) -> Option<&'a Reading> {
    coming.iter().take_while(|later| later.sounds()).find(|later| later.pitch != reading.pitch)
}

/// A slide goes on in the same direction, frame after frame. Unlike an arpeggio it takes small steps,
/// or does not keep to semitones.
fn starts_slide(first: f32, second: f32) -> bool {
    let is_whole = |interval: f32| (interval - interval.round()).abs() < TUNING_ERROR;
    let are_small = second.abs() < SMALLEST_STEP || first.abs().max(second.abs()) < WIDEST_SCOOP;
    second / first > 0.3 && (are_small || !is_whole(first) || !is_whole(second))
}

/// A slide may gather speed, and a deep vibrato turns round.
fn continues_slide(last: f32, next: f32) -> bool {
    (0.0..2.0).contains(&(next / last))
        || (last.abs() >= SMALLEST_STEP && next.abs() < 1.5 * last.abs())
}
