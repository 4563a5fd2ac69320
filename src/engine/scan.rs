//! Finds where a track ends or loops, by running it with synthesis off.
//!
//! The run is summed up in a [`Journal`], with one *entry* for each call of PLAY. The scan looks in
//! it for three kinds of evidence, which [`findings`] weighs against each other:
//!
//! - The writes to the chips repeat exactly ([`period`]).
//! - The notes repeat, as a listener would judge ([`likeness`]).
//! - The RAM has *gone round* ([`ram_history`]): every byte of it has come back to the value that it
//!   had at some earlier moment. A driver that is still on its way through a piece has a position or
//!   a repeat counter that has not come back, so this tells a loop from a repeated phrase.

mod findings;
mod journal;
mod likeness;
mod period;
mod ram_history;

use std::time::Duration;

use self::findings::{CONVINCING_REPEAT, Findings, Strictness};
use self::journal::Journal;
use super::machine::{Machine, Workspace, hardware_for};
use super::{Options, Silence};
use crate::format::{Album, Loop, Song, Track};

// The times in this module and its children are in seconds of the track.
/// A scan stops here at the latest. That leaves room for a long intro and two five-minute passes.
const HORIZON: f64 = 780.0;
/// A silence this long is the end of the track, whatever the RAM does.
const FINAL_SILENCE: f64 = 30.0;
/// A track that has made no sound by this time is silent.
const OPENING_SILENCE: f64 = 120.0;
/// Kept after the last sound, for the filters to settle.
const TAIL: f64 = 0.1;
/// The length of a track that never makes a sound.
const BLANK_TRACK: Duration = Duration::from_secs(1);
const TIME_BETWEEN_RAM_COPIES: f64 = 2.0;
/// The search for a loop that the RAM does not confirm is costly, so it is made only this often.
const TIME_BETWEEN_SEARCHES: f64 = 60.0;
/// A scan stops once the tune's code has run for this long. That bounds the work spent on a tune
/// that never lets the CPU rest.
const MOST_BUSY_TIME: f64 = 400.0;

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
    Silent(Silence),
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
        scan(album, track.song, options, Strictness::AsHeard, &mut keep_going).map(Self)
    }

    /// As [`run`](Self::run), but finds only a loop in which the tune does just the same on every
    /// pass, so that a recording of one pass can be repeated without a seam.
    ///
    /// That may be several of the passes that a listener hears, or there may be none. It takes
    /// several times as long to find.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Scan};
    /// # let (album, options) = (Album::open("roms/demo.nsfe")?, Options::default());
    /// let track = &album.tracks()[0];
    /// let heard = Scan::run(&album, track, &options, |_| true).unwrap().looping().unwrap();
    /// let exact = Scan::run_exact(&album, track, &options, |_| true).unwrap().looping().unwrap();
    /// assert!(exact.length.as_secs() >= heard.length.as_secs());
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    pub fn run_exact(
        album: &Album,
        track: &Track,
        options: &Options,
        mut keep_going: impl FnMut(Duration) -> bool,
    ) -> Option<Self> {
        scan(album, track.song, options, Strictness::Exact, &mut keep_going).map(Self)
    }

    /// When the sound stops, if it does. A track with no sound at all is given a second.
    pub fn end(&self) -> Option<Duration> {
        match self.0 {
            Structure::Silent(_) => Some(BLANK_TRACK),
            Structure::Ends(end) => Some(end),
            Structure::Loops(_) | Structure::Unknown => None,
        }
    }

    /// The intro and the loop, if the track repeats.
    pub fn looping(&self) -> Option<Loop> {
        if let Structure::Loops(looping) = self.0 { Some(looping) } else { None }
    }

    /// Why the track makes no sound, if it makes none.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Scan};
    /// # let (album, options) = (Album::open("roms/demo.nsfe")?, Options::default());
    /// let scan = Scan::run(&album, &album.tracks()[0], &options, |_| true).unwrap();
    /// assert_eq!(scan.silence(), None);
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    pub fn silence(&self) -> Option<Silence> {
        if let Structure::Silent(cause) = self.0 { Some(cause) } else { None }
    }
}

/// Runs the song until its structure is known, or returns `None` once `keep_going` says to stop.
fn scan(
    album: &Album,
    song: Song,
    options: &Options,
    strictness: Strictness,
    keep_going: &mut dyn FnMut(Duration) -> bool,
) -> Option<Structure> {
    let options =
        Options { region: options.region, quirks: options.quirks.clone(), ..Options::default() };
    let setup = hardware_for(&album.program, song, &options);
    let mut machine = Machine::new(&album.program, song, &options, &setup);
    let mut workspace = Workspace::growing(&setup);
    let mut journal = Journal::new(setup.channels().collect());
    let clock_hz = setup.region.clock_hz();

    let (mut now, mut last_sound) = (0.0, None);
    let mut next_ram_copy = 0.5;
    let mut next_search = CONVINCING_REPEAT + TIME_BETWEEN_SEARCHES / 2.0;
    while keep_going(Duration::from_secs_f64(now)) {
        machine.observe_block(&mut workspace, &mut journal);
        now = machine.now() as f64 / clock_hz;
        if !workspace.recording.is_silent() {
            last_sound = Some(now);
        }
        let silent_since = last_sound.unwrap_or(0.0);
        let mut round = None;
        let mut has_crashed = false;
        if now > next_ram_copy {
            next_ram_copy += TIME_BETWEEN_RAM_COPIES;
            journal.ram.check_copies_and_add_one();
            round = findings::take_confirmed_round(&mut journal, clock_hz);
            has_crashed = now - silent_since > TIME_BETWEEN_RAM_COPIES && machine.has_crashed();
        }

        let findings = Findings { journal: &journal, clock_hz, now, silent_since, strictness };
        let longest_pause = if last_sound.is_some() { FINAL_SILENCE } else { OPENING_SILENCE };
        let is_at_limit = now > HORIZON
            || journal.is_full()
            || machine.busy_cycles() as f64 / clock_hz > MOST_BUSY_TIME;
        if now - silent_since > longest_pause
            || has_crashed
            || round.as_ref().is_some_and(|round| findings.is_silent_throughout(round))
            || (is_at_limit && last_sound.is_none())
        {
            let end = Structure::Ends(Duration::from_secs_f64(silent_since + TAIL));
            return Some(machine.silence().map_or(end, Structure::Silent));
        } else if let Some(found) = round.and_then(|round| findings.loop_of_round(&round)) {
            return Some(found);
        } else if is_at_limit {
            return Some(findings.loop_at_limit());
        } else if now > next_search {
            next_search += TIME_BETWEEN_SEARCHES;
            if let Some(found) = findings.lasting_loop() {
                return Some(found);
            }
        }
    }
    None
}
