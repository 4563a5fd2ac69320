//! The render thread: keeps the ring filled from the queue.
//!
//! Each step is short, however slow the tune, so that commands are never kept waiting.

mod buffer_depth;
mod commands;
mod recovery;

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::{Duration, Instant};

use famiplay::{Channel, frames_in};

use self::buffer_depth::BufferDepth;
use super::monitor::{Report, ReportQueue};
use super::playing_track::PlayingTrack;
use super::queue::Queue;
use super::ring::Controls;
use super::scanner::Scanner;
use super::stream::DeviceStream;
use super::{Event, Message, PlayerSettings, QueueItem, RepeatMode, drain_time};

/// The longest that a shuffle waits for more files to choose its first track from.
const SHUFFLE_WAIT: Duration = Duration::from_millis(500);
/// A pause of this length stops the device.
const STOP_DEVICE_AFTER: Duration = Duration::from_millis(500);
/// The tracks, from the current one on, whose lengths are found before they are needed.
const LOOKAHEAD: usize = 4;
const SEEK_STEP: Duration = Duration::from_millis(5);
const PREPARATION_STEP: Duration = Duration::from_millis(2);

pub(super) struct RenderThread {
    settings: PlayerSettings,
    stream: DeviceStream,
    period: Duration,
    buffer_depth: BufferDepth,
    controls: Arc<Controls>,
    scanner: Scanner,
    reports: ReportQueue,
    items: Vec<Arc<QueueItem>>,
    queue: Queue,
    playing: Option<PlayingTrack>,
    /// The listener's mutes, which carry over from track to track.
    muted: Option<Vec<Channel>>,
    /// Tracks that gave no sound. A queue of nothing else must not repeat.
    soundless: HashSet<usize>,
    /// Tracks that have been complained about, which is done once.
    reported: HashSet<usize>,
    began: Instant,
    last_active: Instant,
}

impl RenderThread {
    pub fn new(
        mut settings: PlayerSettings,
        stream: DeviceStream,
        controls: Arc<Controls>,
        scanner: Scanner,
        reports: ReportQueue,
    ) -> Self {
        settings.options.sample_rate = stream.rate();
        let mut queue = Queue::default();
        queue.set_modes(settings.modes);
        Self {
            period: settings.period(),
            buffer_depth: BufferDepth::new(settings.ring_depth()),
            settings,
            stream,
            controls,
            scanner,
            reports,
            items: Vec::new(),
            queue,
            playing: None,
            muted: None,
            soundless: HashSet::new(),
            reported: HashSet::new(),
            began: Instant::now(),
            last_active: Instant::now(),
        }
    }

    pub fn run(mut self, inbox: &Receiver<Message>) {
        self.controls.render_thread.get_or_init(thread::current);
        while inbox.try_iter().all(|message| self.receive(message).is_continue())
            && let Continue(idle) = self.step()
        {
            thread::park_timeout(idle);
        }
        self.unload();
        self.stream.writer.rest();
        // Closing a stream drops what the device holds.
        thread::sleep(drain_time(self.period));
        self.reports.flush();
        self.tell(Event::Finished);
    }

    /// Does a little work and says how long to wait for a callback or a message to bring more.
    fn step(&mut self) -> ControlFlow<(), Duration> {
        if self.stream.is_lost() {
            self.replace_device()?;
        } else if self.buffer_depth.is_strained() {
            self.lengthen_period();
        }
        self.reports.release(self.stream.writer.heard());
        if self.playing.as_mut().is_some_and(PlayingTrack::take_up_scan) {
            self.show_if_silent();
        }
        let tick = 2 * self.period;
        if self.controls.paused.load(Relaxed) {
            let long_paused = self.last_active.elapsed() > STOP_DEVICE_AFTER;
            self.stream.set_running(!long_paused);
            return Continue(if long_paused { STOP_DEVICE_AFTER } else { tick });
        }
        self.last_active = Instant::now();
        self.stream.set_running(true);

        let depth =
            self.buffer_depth.depth(self.controls.underruns.load(Relaxed), self.last_active);
        let depth = frames_in(depth, self.stream.rate());
        let writer = &mut self.stream.writer;
        let Some(playing) = &mut self.playing else {
            return Continue(if self.advance()? { Duration::ZERO } else { tick });
        };
        if playing.awaits_length() {
            writer.rest();
            return Continue(tick);
        }
        if !playing.get_ready(SEEK_STEP) {
            writer.rest();
            return Continue(Duration::ZERO);
        }
        if !writer.wants_more(depth) {
            if self.settings.interactive {
                playing.prepare_seeks(PREPARATION_STEP);
            }
            return Continue(tick);
        }
        let (start, first_block) = (writer.written(), !playing.has_played);
        match playing.render() {
            [] => self.finish_track(),
            frames => {
                writer.push(frames);
                if first_block {
                    self.soundless.clear();
                    self.reports.schedule(start + 1, Report::Event(Event::Started(playing.index)));
                }
                if let Some(moment) = playing.moment() {
                    self.reports.schedule(writer.written(), Report::Moment(moment));
                }
            }
        }
        Continue(Duration::ZERO)
    }

    /// Loads the next track if there is one yet. Breaks once the last has been heard.
    fn advance(&mut self) -> ControlFlow<(), bool> {
        let modes = self.queue.modes();
        let first = self.queue.current().is_none();
        if first && modes.shuffle && !self.queue.complete && self.began.elapsed() < SHUFFLE_WAIT {
            return Continue(false);
        }
        let next = if self.soundless.len() == self.queue.len() {
            None
        } else if modes.repeat == RepeatMode::One && !self.soundless.is_empty() {
            self.queue.skip()
        } else {
            self.queue.advance()
        };
        if let Some(index) = next {
            self.load(index);
            return Continue(true);
        }
        let writer = &self.stream.writer;
        writer.rest();
        if self.queue.complete && writer.is_drained() { Break(()) } else { Continue(false) }
    }

    fn load(&mut self, index: usize) {
        self.unload();
        self.request_scans();
        let item = Arc::clone(&self.items[index]);
        match PlayingTrack::load(index, item, &self.settings, self.muted.as_deref()) {
            Ok(playing) => self.playing = Some(playing),
            Err(error) => {
                self.soundless.insert(index);
                self.report(index, [Event::Failure(error)]);
            }
        }
    }

    fn finish_track(&mut self) {
        if let Some(playing) = self.playing.as_ref().filter(|playing| !playing.has_played) {
            let (index, warning) =
                (playing.index, playing.item.entry.describe("ends before --start"));
            self.soundless.insert(index);
            if !self.settings.start.is_zero() {
                self.report(index, [Event::Warning(warning)]);
            }
        }
        self.unload();
    }

    fn unload(&mut self) {
        if let Some(PlayingTrack { index, item, renderer, .. }) = self.playing.take() {
            let warnings = renderer.warnings().into_iter();
            self.report(
                index,
                warnings.map(|warning| Event::Warning(item.entry.describe(warning))),
            );
        }
    }

    fn report(&mut self, index: usize, problems: impl IntoIterator<Item = Event>) {
        let mut problems = problems.into_iter().peekable();
        if problems.peek().is_some() && self.reported.insert(index) {
            problems.for_each(|problem| self.tell(problem));
        }
    }

    fn tell(&self, event: Event) {
        self.reports.tell(Report::Event(event));
    }

    /// A stated length needs no scan, but the loop behind it matters to a screen and to `endless`.
    fn request_scans(&self) {
        let (settings, current) = (&self.settings, self.queue.current());
        let is_wanted = |&&index: &&usize| {
            let shown = settings.interactive && Some(index) == current;
            shown || settings.modes.endless || self.items[index].timing(&settings.options).is_none()
        };
        let wanted = self.queue.ahead(LOOKAHEAD).iter().filter(is_wanted);
        self.scanner.want_playing(wanted.map(|&index| Arc::clone(&self.items[index])).collect());
    }

    /// Tells the listener the present state, when no sound is coming to carry it.
    fn show_if_silent(&mut self) {
        let paused = self.controls.paused.load(Relaxed);
        let playing = self.playing.as_mut().filter(|playing| paused || playing.is_seeking());
        if let Some(moment) = playing.and_then(PlayingTrack::moment) {
            self.reports.flush();
            self.reports.tell(Report::Moment(moment));
        }
    }
}
