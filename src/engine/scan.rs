//! Finds where a track ends or loops, by running it with synthesis off.

mod journal;
mod likeness;
mod period;

use std::time::Duration;

use famiplay_apu::{Cycle, Recording};

use self::journal::Journal;
use self::period::Repetition;
use super::machine::Machine;
use super::{Options, setup};
use crate::format::{Album, Loop, Song, Track};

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
/// Once a repeat is proven, the scan goes on for this long to let the last notes die away.
const AFTER_PROOF: f64 = 20.0;
const TIME_BETWEEN_LOOKS: f64 = 30.0;
/// An exact repeat longer than this may be several passes of a tempo with a fraction.
const LONG_LOOP: f64 = 60.0;
/// A track that stops changing this early is a drone, with no length to find.
const SHORTEST_TUNE: f64 = 2.0;
/// Limits the work spent on a tune that never lets the CPU rest.
const MOST_BUSY_TIME: f64 = 400.0;

/// Before the horizon a repeat must also have come round this often.
const CONVINCING_PASSES: usize = 5;

/// What running a track without sound has shown: that it ends, that it loops, or neither.
///
/// Its times are those of normal speed. The default has found nothing.
///
/// ```
/// use famiplay::{Album, Options, Scan, Timing};
///
/// let (album, options) = (Album::open("roms/demo.nsfe")?, Options::default());
/// let track = &album.tracks()[0];
/// let scan = Scan::run(&album, track, &options, |_| true).unwrap();
/// assert!(scan.looping().is_some());
/// assert_eq!(Timing::scanned(track, &options, &scan).looping, scan.looping());
///
/// assert_eq!(Scan::run(&album, track, &options, |reached| reached.as_secs() < 5), None);
/// # Ok::<(), famiplay::LoadError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Scan(Structure);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Structure {
    Ends(Duration),
    Loops(Loop),
    #[default]
    Unknown,
}

impl Scan {
    /// Scans a track, whatever length it states. The full mix is judged, whatever `options` mute.
    ///
    /// `keep_going` is told, for about every 20 ms of the track, how far the scan has come. If it
    /// answers false, the result is `None`.
    pub fn run(
        album: &Album,
        track: &Track,
        options: &Options,
        mut keep_going: impl FnMut(Duration) -> bool,
    ) -> Option<Self> {
        scan(album, track.song, options, &mut keep_going).map(Self)
    }

    /// When the sound stops, if it does.
    pub fn end(&self) -> Option<Duration> {
        if let Structure::Ends(end) = self.0 { Some(end) } else { None }
    }

    /// The intro and the loop, if the track repeats.
    pub fn looping(&self) -> Option<Loop> {
        if let Structure::Loops(looping) = self.0 { Some(looping) } else { None }
    }
}

fn scan(
    album: &Album,
    song: Song,
    options: &Options,
    keep_going: &mut dyn FnMut(Duration) -> bool,
) -> Option<Structure> {
    let options =
        Options { region: options.region, quirks: options.quirks.clone(), ..Options::default() };
    let setup = setup::hardware(&album.program, &options);
    let mut machine = Machine::new(&album.program, song, &options, &setup);
    let mut recording = Recording::new(&setup);
    let mut journal = Journal::new(setup.channels().collect());
    let clock = CpuClock(setup.region.clock_hz());

    let (mut last_sound, mut proven_at) = (None, None);
    let mut next_look = CONVINCING_REPEAT + TIME_BETWEEN_LOOKS / 2.0;
    while keep_going(Duration::from_secs_f64(clock.seconds(machine.now()))) {
        machine.observe_block(&mut recording, &mut journal);
        let now = clock.seconds(machine.now());
        let findings = Findings { journal: &journal, clock, now };
        if !recording.is_silent() {
            last_sound = Some(now);
        }
        let silence = now - last_sound.unwrap_or(0.0);
        if silence > if last_sound.is_some() { FINAL_SILENCE } else { OPENING_SILENCE } {
            let end = last_sound.map_or(BLANK_TRACK, |last| last + TAIL);
            return Some(Structure::Ends(Duration::from_secs_f64(end)));
        }

        if let Some(known) = journal.proven_period()
            && now - *proven_at.get_or_insert(now) > AFTER_PROOF
            && last_sound == Some(now)
        {
            return Some(findings.exact_loop(period::reduce(journal.digests(), known)));
        } else if now > HORIZON
            || journal.is_full()
            || clock.seconds(machine.busy_cycles()) > MOST_BUSY_TIME
        {
            return Some(findings.last_look());
        } else if now > next_look {
            next_look += TIME_BETWEEN_LOOKS;
            if let Some(repeat) = findings.convincing_repeat() {
                return Some(findings.exact_loop(repeat));
            }
        }
    }
    None
}

/// The journal of a track's first `now` seconds.
struct Findings<'a> {
    journal: &'a Journal,
    clock: CpuClock,
    now: f64,
}

impl Findings<'_> {
    fn convincing_repeat(&self) -> Option<Repetition> {
        period::find(self.journal.digests(), CONVINCING_PASSES)
            .filter(|&repeat| self.span(repeat) >= CONVINCING_REPEAT)
    }

    /// With nothing more to come, two passes will do, and failing that two alike in their notes.
    fn last_look(&self) -> Structure {
        let has_lasted =
            |&repeat: &Repetition| self.span(repeat) >= CONVINCING_REPEAT.min(self.now * 0.6);
        if let Some(repeat) = period::find(self.journal.digests(), 2).filter(has_lasted) {
            return self.exact_loop(repeat);
        }
        let alike = likeness::find(self.journal).filter(has_lasted);
        alike.map_or(Structure::Unknown, |repeat| self.loops(repeat.start, self.length(repeat)))
    }

    fn exact_loop(&self, repeat: Repetition) -> Structure {
        let length = self.length(repeat);
        if repeat.period == 1 && self.time(repeat.start) < SHORTEST_TUNE {
            Structure::Unknown
        } else if length > LONG_LOOP
            && let Some((start, passes)) = likeness::divide(self.journal, repeat)
        {
            self.loops(start, length / passes as f64)
        } else {
            self.loops(likeness::settle(self.journal, repeat), length)
        }
    }

    fn loops(&self, start: usize, length: f64) -> Structure {
        let (intro, length) =
            (Duration::from_secs_f64(self.time(start)), Duration::from_secs_f64(length));
        Structure::Loops(Loop { intro, length })
    }

    fn length(&self, repeat: Repetition) -> f64 {
        let last = self.journal.len() - 1;
        self.time(last) - self.time(last.saturating_sub(repeat.period))
    }

    /// Up to the last entry, which is not the present if the tune has stopped writing.
    fn span(&self, repeat: Repetition) -> f64 {
        self.time(self.journal.len() - 1) - self.time(repeat.start)
    }

    fn time(&self, entry: usize) -> f64 {
        self.clock.seconds(self.journal.time(entry))
    }
}

/// The CPU clock in hertz.
#[derive(Clone, Copy)]
struct CpuClock(f64);

impl CpuClock {
    fn seconds(self, cycles: Cycle) -> f64 {
        cycles as f64 / self.0
    }
}
