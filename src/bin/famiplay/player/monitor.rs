//! Holds back reports about the sound until that sound is heard.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use famiplay::{Activity, Channel, Timing, frames_in};

use super::{Event, NowPlaying, QueueItem};

/// How much of each channel's wave is kept, at least.
const HISTORY: Duration = Duration::from_millis(100);
/// Moments that may wait for a slow listener. Later ones are dropped.
const BACKLOG: usize = 64;

/// The state of play at the end of a block of sound.
pub(crate) struct Moment {
    /// The place of the track in the list.
    pub item: usize,
    pub(super) queued: Arc<QueueItem>,
    pub position: Duration,
    /// The speed at which `position` and `timing` count.
    pub speed: f64,
    /// `None` while the length is being looked for.
    pub timing: Option<Timing>,
    /// Whether this track will go on for ever.
    pub endless: bool,
    pub sample_rate: u32,
    pub voices: Vec<ChannelState>,
}

/// What one channel is doing.
pub(crate) struct ChannelState {
    pub channel: Channel,
    pub muted: bool,
    /// The listener's gain for it, in decibels.
    pub level: f64,
    pub activity: Activity,
    /// Whether the channel has been heard in this track.
    pub has_sounded: bool,
    /// The channel alone, whether or not it is muted; newest last.
    pub wave: Vec<f32>,
}

pub(super) enum Report {
    Event(Event),
    Moment(Moment),
}

/// The render thread's side: a report waits here for its frame to leave the loudspeaker.
pub(super) struct ReportQueue {
    waiting: VecDeque<(u64, Report)>,
    events: Sender<Event>,
    moments: SyncSender<Moment>,
    now_playing: Arc<Mutex<Option<NowPlaying>>>,
}

impl ReportQueue {
    pub fn new(
        events: Sender<Event>,
        moments: SyncSender<Moment>,
        now_playing: Arc<Mutex<Option<NowPlaying>>>,
    ) -> Self {
        Self { waiting: VecDeque::new(), events, moments, now_playing }
    }

    pub fn schedule(&mut self, frame: u64, report: Report) {
        self.waiting.push_back((frame, report));
    }

    /// Passes on what was scheduled up to `frame`.
    pub fn release(&mut self, frame: u64) {
        while let Some((_, report)) = self.waiting.pop_front_if(|(due, _)| *due <= frame) {
            self.tell(report);
        }
    }

    /// Forgets the reports that are due after `frame`.
    pub fn forget_after(&mut self, frame: u64) {
        self.waiting.retain(|&(due, _)| due <= frame);
    }

    /// Passes on the events and forgets the moments, whose sound is out of date.
    pub fn flush(&mut self) {
        self.waiting.retain(|(_, report)| matches!(report, Report::Event(_)));
        self.release(u64::MAX);
    }

    pub fn tell(&self, report: Report) {
        match report {
            Report::Event(event) => drop(self.events.send(event)),
            Report::Moment(moment) => {
                let now = NowPlaying {
                    index: moment.item,
                    item: Arc::clone(&moment.queued),
                    position: moment.position,
                    speed: moment.speed,
                    length: moment.timing.filter(|_| !moment.endless).map(|timing| timing.total()),
                };
                *self.now_playing.lock().unwrap_or_else(PoisonError::into_inner) = Some(now);
                drop(self.moments.try_send(moment));
            }
        }
    }
}

/// The listener's side: the moment that is being heard, with the waves that led up to it.
pub(crate) struct Monitor {
    moments: Receiver<Moment>,
    now: Option<Moment>,
}

impl Monitor {
    pub(super) fn channel() -> (SyncSender<Moment>, Self) {
        let (sender, moments) = mpsc::sync_channel(BACKLOG);
        (sender, Self { moments, now: None })
    }

    pub fn now(&self) -> Option<&Moment> {
        self.now.as_ref()
    }

    /// Catches up with the sound, and says whether anything has changed.
    pub fn update(&mut self) -> bool {
        let mut changed = false;
        for mut moment in self.moments.try_iter() {
            if let Some(earlier) = self.now.take().filter(|earlier| earlier.item == moment.item) {
                for (voice, mut before) in moment.voices.iter_mut().zip(earlier.voices) {
                    before.wave.append(&mut voice.wave);
                    voice.wave = before.wave;
                    voice.has_sounded |= before.has_sounded;
                }
            }
            self.now = Some(moment);
            changed = true;
        }
        if let Some(now) = &mut self.now {
            let kept = frames_in(HISTORY, now.sample_rate) as usize;
            for ChannelState { wave, .. } in &mut now.voices {
                // Trimming moves all that is kept, so it is done seldom.
                if wave.len() > 3 * kept {
                    wave.drain(..wave.len() - kept);
                }
            }
        }
        changed
    }
}
