//! Tells where one note ends and the next begins.
//!
//! Only the VRC7 and the DMC are told when a note starts. On the other channels the start has to
//! be heard. It is either an *attack*, in which the channel restarts or its volume leaps back up,
//! or a *step* of pitch that is not part of a slide or a vibrato.
//!
//! Times are in seconds at the tune's normal speed, pitches in semitones, and volumes from 0 to 1.

use super::listener::Reading;

/// A reading is judged once this much of what follows it is known.
pub(super) const LOOKAHEAD: f64 = 0.12;

// These two times are a little more than that many frames, at 50 Hz as well as at 60 Hz.
const ONE_FRAME: f64 = 0.025;
const TWO_FRAMES: f64 = 0.043;
/// Restarts that come more often than this are a habit of the driver, as in a vibrato.
const FOUR_FRAMES: f64 = 0.075;

/// This is a little less than one of a chip's fifteen volumes.
const VOLUME_STEP: f32 = 0.06;
/// A leap is two volumes or more. The choir of the demo's *Snow Chapel* swells by one at a time.
const SMALLEST_LEAP: f32 = 1.5 * VOLUME_STEP;
/// A leap is also this share of the new volume, since a loud note's tremolo takes larger steps.
const LEAP_SHARE: f32 = 0.15;
/// After a fall, smaller rises are an attack if they add up to three volumes within two frames.
/// The repeated notes of *Gimmick!* go 2, 3, 8.
const SMALLEST_CLIMB: f32 = 2.5 * VOLUME_STEP;
/// Once a note has faded below this share of its peak, any late rise is a new note. A quiet drum
/// in *Clockwork Keep* only goes from 1 to 2.
const FADED_SHARE: f32 = 0.75;
/// A swell that comes sooner than this after the note's start, or after the last swell, is tremolo.
const SLOWEST_TREMOLO: f64 = 0.45;
/// If the timbre goes back to its beginning too, a soft attack may come this soon, as it does in
/// the VRC6's quavers in *All Aboard*.
const SOONEST_RESET: f64 = 2.0 * FOUR_FRAMES;
/// A drop of three volumes is too sudden for a decay, so it may be a soft attack however soon it
/// comes. The accompaniment of *Paper Lanterns* goes 6, 3, 4, 5, 6.
const SMALLEST_DROP: f32 = 2.5 * VOLUME_STEP;
/// A soft attack rises by three volumes at most. If more follow the dip, as when the soloist of
/// *Snow Chapel* goes 9, 13, 15, the new note begins with that leap.
const STEEPEST_SWELL: f32 = 3.5 * VOLUME_STEP;
/// A slide that gains two volumes in its first frame is a new note that scoops up to its pitch,
/// as the saw of *Clockwork Keep* does.
const SMALLEST_SCOOP_SWELL: f32 = 1.5 * VOLUME_STEP;

/// An instrument's envelope may dip and rebound this soon, as in 11, 10, 6, 8, 8. That is no new
/// note, provided that it stays well below the note's peak.
const LATEST_REBOUND: f64 = 0.125;

/// A smaller change of pitch is never a new note.
const SMALLEST_STEP: f32 = 0.6;
/// A scoop moves by a semitone or a little more, which is too little for an arpeggio to do twice.
const WIDEST_SCOOP: f32 = 1.5;
/// An arpeggio leaps by thirds and more, so two steps of a whole tone or less are a slide.
const WIDEST_SLIDE_STEP: f32 = 2.3;
/// The chips' coarse periods can put an interval this far from a whole number of semitones.
const TUNING_ERROR: f32 = 0.2;
/// A slide's second step is at least this share of its first. In arrangements of Debussy and
/// Mozart, a far smaller step is the vibrato of a new note.
const SLIDE_SLOWING: f32 = 0.3;
/// Each step of a slide is less than this many times the last. A driver that takes the same amount
/// off the period on each frame, as mck does, slides ever faster as the pitch rises.
const SLIDE_QUICKENING: f32 = 2.0;
/// A deep vibrato turns round with a step of less than this many times the last. The one that ends
/// the first minute of *Artificial Intelligence Bomb* is several semitones deep.
const VIBRATO_WIDENING: f32 = 1.5;

/// What is remembered of a channel's past.
#[derive(Debug, Default)]
pub(super) struct Onsets {
    last: Reading,
    /// The first reading of the note that sounds.
    first: Reading,
    /// Whether that note began afresh, and not as one more step of an arpeggio.
    is_fresh: bool,
    restarted_at: f64,
    /// When the pitch last changed.
    moved_at: f64,
    /// The interval of that change, or 0 if the change began the note.
    slide: f32,
    /// Whether the note's pitch has moved by less than a step. If it has, a restart on the same
    /// pitch may only be a vibrato that lands on the same period twice.
    has_wavered: bool,
    /// The note's highest volume.
    peak: f32,
    /// When the note began, or when its volume last rose.
    rose_at: f64,
    /// Whether the note's last change of volume was a fall.
    has_fallen: bool,
}

impl Onsets {
    /// Takes the channel's next reading, and says whether a note begins with it. `coming` holds the
    /// readings that follow.
    pub fn begins_note(&mut self, reading: &Reading, coming: &[Reading]) -> bool {
        let Reading { time, voicing, .. } = *reading;
        let coming = &coming[..within(coming, reading, LOOKAHEAD).count()];
        let is_attack = reading.sounds() && self.is_attack(reading, coming);
        let begins = is_attack || (reading.sounds() && self.is_step(reading, coming));

        let (interval, rise) = (reading.pitch - self.last.pitch, self.rise(reading));
        if begins {
            *self = Self {
                first: *reading,
                is_fresh: is_attack || time - self.first.time > TWO_FRAMES,
                restarted_at: self.restarted_at,
                moved_at: time,
                peak: voicing.volume,
                rose_at: time,
                ..Self::default()
            };
        } else {
            if interval != 0.0 {
                self.moved_at = time;
                self.slide = interval;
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

    /// Whether the driver restarts the channel in order to play a note. Some drivers also restart
    /// it on every frame, or whenever they bend its pitch.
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
        let is_rebound = reading.time - self.first.time < LATEST_REBOUND
            && self.last.voicing.volume + climb < self.peak - SMALLEST_LEAP
            && !(reading.voicing.is_drum || self.resets_timbre(reading));
        if is_rebound {
            return false;
        }
        let has_faded = since_rise > SLOWEST_TREMOLO
            && self.last.voicing.volume < FADED_SHARE * self.peak
            && self.swells_beyond_tremolo(&self.last, coming);
        rise > f32::max(SMALLEST_LEAP, LEAP_SHARE * reading.voicing.volume)
            || (self.has_fallen && (climb > SMALLEST_CLIMB || has_faded))
    }

    /// Whether the instrument goes back to its quiet beginning, and swells from there on one pitch.
    fn is_soft_attack(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (new, rise) = (reading.voicing, self.rise(reading));
        let is_reset = self.resets_timbre(reading);
        let is_alike = (new.volume - self.first.voicing.volume).abs() < VOLUME_STEP;
        let wait = if is_reset { SOONEST_RESET } else { SLOWEST_TREMOLO };
        let drops = rise < -SMALLEST_DROP && reading.time - self.first.time > FOUR_FRAMES;
        let is_due = drops || reading.time - self.rose_at > wait;
        let dips = rise < 0.0 && self.swells_beyond_tremolo(reading, coming);
        if !(is_alike && is_due && (dips || is_reset)) {
            return false;
        }
        let mut held = coming
            .iter()
            .take_while(|later| (later.pitch - reading.pitch).abs() < SMALLEST_STEP)
            // If the timbre has yet to go back to its beginning, the last note is still sounding.
            .take_while(|later| {
                later.voicing.timbre == new.timbre
                    || later.voicing.timbre != self.first.voicing.timbre
            });
        let change = held.find(|later| later.voicing.volume != new.volume);
        change.is_some_and(|later| {
            (0.0..STEEPEST_SWELL).contains(&(later.voicing.volume - new.volume))
        })
    }

    fn resets_timbre(&self, reading: &Reading) -> bool {
        let timbre = reading.voicing.timbre;
        timbre == self.first.voicing.timbre && timbre != self.last.voicing.timbre
    }

    /// A note with vibrato often wavers by one volume too, so there a swell needs two.
    fn swells_beyond_tremolo(&self, from: &Reading, coming: &[Reading]) -> bool {
        let swells = |later: &Reading| later.voicing.volume - from.voicing.volume > SMALLEST_LEAP;
        let wavers =
            |later: &Reading| (0.01..SMALLEST_STEP).contains(&(later.pitch - from.pitch).abs());
        coming.iter().any(swells) || !(self.has_wavered && coming.iter().any(wavers))
    }

    fn rise(&self, reading: &Reading) -> f32 {
        reading.voicing.volume - self.last.voicing.volume
    }

    /// Whether the pitch moves to a new note, and not within an ornament, a slide or a vibrato.
    fn is_step(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let interval = reading.pitch - self.last.pitch;
        let held = reading.time - self.moved_at;
        if interval.abs() < SMALLEST_STEP {
            return false;
        }
        if reading.voicing.is_drum {
            return held > TWO_FRAMES && reading.voicing.volume >= self.peak;
        }
        if self.is_ornament(reading, coming) || self.is_mordent(reading, coming) {
            return false;
        }
        let continues = held < ONE_FRAME && continues_slide(self.slide, interval);
        let starts = next_move(reading, coming).is_some_and(|next| {
            let swells = next.voicing.volume - reading.voicing.volume > SMALLEST_SCOOP_SWELL;
            next.time - reading.time < ONE_FRAME
                && !swells
                && starts_slide(interval, next.pitch - reading.pitch)
        });
        !(continues || starts)
    }

    /// Whether the note has so far been only a blip or a scoop, of a frame or two, that
    /// leads to a pitch which is held.
    fn is_ornament(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let (width, held) = ((reading.pitch - self.last.pitch).abs(), reading.time - self.moved_at);
        let is_octave = (width - 12.0).abs() < TUNING_ERROR;
        let longest = if width < WIDEST_SCOOP || is_octave { TWO_FRAMES } else { ONE_FRAME };
        if !self.is_fresh || held > longest {
            return false;
        }
        // An arpeggio's steps are of one length, so a small step that outlasts the first is held.
        let is_quick_scoop = held < ONE_FRAME && width < 2.0 * WIDEST_SCOOP;
        let shortest_hold = if is_quick_scoop { ONE_FRAME } else { TWO_FRAMES };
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
                Some(next) => return next.time - reached.time > shortest_hold,
                None => return true,
            }
        }
        false
    }

    /// Whether the pitch goes to its neighbour for one frame and comes back, or is now coming back.
    fn is_mordent(&self, reading: &Reading, coming: &[Reading]) -> bool {
        let interval = reading.pitch - self.last.pitch;
        let returns = next_move(reading, coming).is_some_and(|next| {
            next.time - reading.time < ONE_FRAME && next.pitch == self.last.pitch
        });
        let has_returned = reading.time - self.moved_at < ONE_FRAME && interval == -self.slide;
        interval.abs() < WIDEST_SLIDE_STEP && (returns || has_returned)
    }
}

/// Returns the readings that follow `reading` within `time`.
fn within<'a>(
    coming: &'a [Reading],
    reading: &Reading,
    time: f64,
) -> impl Iterator<Item = &'a Reading> {
    let end = reading.time + time;
    coming.iter().take_while(move |later| later.time < end)
}

/// Returns the next change of pitch, unless silence comes first.
fn next_move<'a>(reading: &Reading, coming: &'a [Reading]) -> Option<&'a Reading> {
    coming.iter().take_while(|later| later.sounds()).find(|later| later.pitch != reading.pitch)
}

/// Whether the intervals of two frames begin a slide. A slide keeps its direction, and unlike an
/// arpeggio it either takes small steps or does not keep to semitones.
fn starts_slide(first: f32, second: f32) -> bool {
    let is_whole = |interval: f32| (interval - interval.round()).abs() < TUNING_ERROR;
    let are_small =
        second.abs() < SMALLEST_STEP || first.abs().max(second.abs()) < WIDEST_SLIDE_STEP;
    second / first > SLIDE_SLOWING && (are_small || !is_whole(first) || !is_whole(second))
}

/// Whether the interval `next` goes on with a slide or a deep vibrato whose latest step was `last`.
fn continues_slide(last: f32, next: f32) -> bool {
    (0.0..SLIDE_QUICKENING).contains(&(next / last))
        || (last.abs() >= SMALLEST_STEP && next.abs() < VIBRATO_WIDENING * last.abs())
}
