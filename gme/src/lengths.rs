//! Finding the lengths that a file does not state, at a bounded cost.
//!
//! A player that indexes a collection asks for every track's length. Most scans take tens of
//! milliseconds, but one of a tune that keeps the 6502 busy can take many seconds, and a file can
//! have 255 of those. The limits are in the thread's CPU time, so that load does not change them.

use std::collections::HashMap;
use std::time::Duration;

use famiplay::{Album, LengthSource, Options, Scan, Song, Timing, Track};

use crate::c_api::thread_cpu_time;

const FOR_A_TRACK: Duration = Duration::from_secs(2);
const FOR_A_FILE: Duration = Duration::from_secs(4);
/// What a track still gets once the file's time is spent.
const AT_LEAST: Duration = Duration::from_millis(15);
/// Reading the clock costs about as much as a step of the scan.
const STEPS_BETWEEN_CLOCK_READS: u32 = 16;

#[derive(Default)]
pub struct Lengths {
    scans: HashMap<Song, Attempt>,
    spent: Duration,
}

struct Attempt {
    allowance: Duration,
    /// `None` if the allowance ran out.
    scan: Option<Scan>,
}

impl Lengths {
    #[cfg(test)]
    pub fn exhausted() -> Self {
        Self { spent: FOR_A_FILE, ..Self::default() }
    }

    /// Scans a track that is being listed, within what is left of the file's time.
    pub fn find_for_listing(&mut self, album: &Album, track: &Track) {
        let left = FOR_A_FILE.saturating_sub(self.spent);
        self.find(album, track, left.clamp(AT_LEAST, FOR_A_TRACK));
    }

    /// Scans a track that is about to be played, however many have been listed.
    pub fn find_for_playing(&mut self, album: &Album, track: &Track) {
        self.find(album, track, FOR_A_TRACK);
    }

    /// The timing by what has been found so far, at normal tempo.
    pub fn timing(&self, track: &Track) -> Timing {
        let scan = self.scans.get(&track.song()).and_then(|attempt| attempt.scan.clone());
        Timing::scanned(track, &Options::default(), &scan.unwrap_or_default())
    }

    /// Whether the track has no length only because its scan was stopped.
    pub fn gave_up_on(&self, track: &Track) -> bool {
        self.timing(track).source == LengthSource::Default
            && self.scans.get(&track.song()).is_some_and(|attempt| attempt.scan.is_none())
    }

    fn find(&mut self, album: &Album, track: &Track, allowance: Duration) {
        let options = Options::default();
        let was_tried = (self.scans.get(&track.song()))
            .is_some_and(|attempt| attempt.scan.is_some() || attempt.allowance >= allowance);
        if was_tried || Timing::stated(track, &options).source != LengthSource::Default {
            return;
        }
        let began = thread_cpu_time();
        let elapsed = || thread_cpu_time().saturating_sub(began);
        let mut steps = 0;
        let scan = Scan::run(album, track, &options, |_| {
            steps += 1;
            steps % STEPS_BETWEEN_CLOCK_READS != 0 || elapsed() < allowance
        });
        self.spent += elapsed();
        self.scans.insert(track.song(), Attempt { allowance, scan });
    }
}
