//! The render thread: keeps the ring filled from the queue.
//!
//! Each step is short, however slow the tune, so that commands are never kept waiting.

mod commands;
mod recovery;

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::{Duration, Instant};

use famiplay::{Silence, Warning, frames_in};

use self::recovery::Recovery;
use super::controls::Controls;
use super::monitor::{Report, ReportQueue};
use super::playing_track::PlayingTrack;
use super::queue::Queue;
use super::scanner::Scanner;
use super::stream::DeviceStream;
use super::{Event, Message, PlayerSettings, QueueItem, RepeatMode, drain_time};

/// The longest that a shuffle waits for more files to choose its first track from.
const SHUFFLE_WAIT: Duration = Duration::from_millis(250);
/// A pause of this length stops the device.
const STOP_DEVICE_AFTER: Duration = Duration::from_millis(500);
/// The tracks, from the current one on, whose lengths are found before they are needed.
const LOOKAHEAD: usize = 4;
/// The longest that the engine takes over a mute or a change of speed.
const ENGINE_DELAY: Duration = Duration::from_millis(25);
const SEEK_STEP: Duration = Duration::from_millis(5);
const PREPARATION_STEP: Duration = Duration::from_millis(2);

pub(super) struct RenderThread {
    settings: PlayerSettings,
    stream: DeviceStream,
    recovery: Recovery,
    period: Duration,
    controls: Arc<Controls>,
    scanner: Scanner,
    reports: ReportQueue,
    items: Vec<Arc<QueueItem>>,
    queue: Queue,
    playing: Option<PlayingTrack>,
    /// The track before, and the frame at which it ends, for as long as some of it is queued.
    ending: Option<(PlayingTrack, u64)>,
    /// Tracks that gave no sound, or were too short. A queue of nothing else must not repeat.
    soundless: HashSet<usize>,
    /// Tracks that have been complained about, which is done once.
    reported: HashSet<usize>,
    /// Files with blank tracks. One warning does for all of a file's.
    files_with_blanks: HashSet<PathBuf>,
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
        settings.options.sample_rate = stream.info.rate;
        let mut queue = Queue::default();
        queue.set_modes(settings.modes);
        Self {
            period: settings.period(),
            settings,
            stream,
            recovery: Recovery::new(),
            controls,
            scanner,
            reports,
            items: Vec::new(),
            queue,
            playing: None,
            ending: None,
            soundless: HashSet::new(),
            reported: HashSet::new(),
            files_with_blanks: HashSet::new(),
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
        self.take_back();
        self.unload();
        // Closing a stream drops what the device holds.
        thread::sleep(drain_time(self.period));
        self.reports.flush();
        self.tell(Event::Finished);
    }

    /// Does a little work and says how long to wait, unless a message comes first.
    fn step(&mut self) -> ControlFlow<(), Duration> {
        self.look_after_device()?;
        self.stream.writer.flush();
        self.reports.release(self.stream.writer.heard());
        self.ending.take_if(|(_, end)| *end <= self.stream.writer.committed());
        let has_next = (self.ending.is_some() && self.playing.is_some())
            || self.queue.ahead(2).len() > 1
            || self.settings.modes.repeat == RepeatMode::All;
        self.controls.has_next.store(has_next, Relaxed);
        if self.playing.as_ref().is_some_and(PlayingTrack::has_news) {
            self.take_back();
            self.playing.iter_mut().for_each(PlayingTrack::take_up_news);
            self.show_if_silent();
        }
        if !self.controls.is_paused() {
            self.last_active = Instant::now();
        }
        let long_paused = self.last_active.elapsed() > STOP_DEVICE_AFTER;
        self.stream.set_running(!long_paused);
        let tick = if long_paused { STOP_DEVICE_AFTER } else { self.settings.period() / 2 };

        let writer = &mut self.stream.writer;
        let Some(playing) = &mut self.playing else {
            return Continue(if self.advance()? { Duration::ZERO } else { tick });
        };
        if let Some(cause) = playing.unwanted_silence() {
            self.pass_over(cause);
            return Continue(Duration::ZERO);
        }
        if playing.is_too_short() {
            self.soundless.insert(playing.index);
            self.playing = None;
            return Continue(Duration::ZERO);
        }
        if playing.awaits_scanner() {
            writer.rest();
            return Continue(SEEK_STEP);
        }
        if !playing.get_ready(SEEK_STEP) {
            writer.rest();
            return Continue(Duration::ZERO);
        }
        if !writer.wants_more() {
            if self.settings.interactive {
                playing.prepare_seeks(PREPARATION_STEP);
            }
            return Continue(tick);
        }
        let (start, first_block) = (writer.written(), !playing.has_played);
        match playing.render() {
            // A seek past the end, during a pause, stays on its track.
            [] if self.controls.is_paused() && start <= writer.committed() => {
                return Continue(tick);
            }
            [] => self.finish_track(),
            frames => {
                writer.push(frames);
                if first_block {
                    self.soundless.clear();
                    self.reports.schedule(start + 1, Report::Event(Event::Started(playing.index)));
                }
                self.reports.schedule(writer.written(), Report::Moment(playing.moment()));
            }
        }
        Continue(Duration::ZERO)
    }

    /// Goes back to the sound that is playing, so that a change applies from there on and not from
    /// the far end of the ring. That may be in the track before.
    fn take_back(&mut self) {
        let writer = &mut self.stream.writer;
        let (committed, mut end) = (writer.committed(), writer.written());
        if let Some((track, its_end)) = self.ending.take().filter(|(_, end)| *end > committed) {
            self.queue.return_to(track.index);
            (self.playing, end) = (Some(track), its_end);
            self.reports.forget_after(end);
        }
        let Some(playing) = &mut self.playing else { return };
        let target =
            committed.saturating_sub(frames_in(ENGINE_DELAY, self.settings.options.sample_rate));
        let frame = end - playing.take_back(end.saturating_sub(target));
        if frame < writer.written() {
            writer.go_back(frame);
            // A track's start is due one frame in, and is not scheduled again.
            self.reports.forget_after(frame + u64::from(frame < end));
        }
    }

    /// Loads the next track if there is one yet. Breaks once the last has been heard.
    fn advance(&mut self) -> ControlFlow<(), bool> {
        let modes = self.queue.modes();
        let first = self.queue.current().is_none();
        let awaits_choice =
            modes.shuffle && !self.queue.complete && self.began.elapsed() < SHUFFLE_WAIT;
        if first && (awaits_choice || self.settings.resume_at.is_some()) {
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
        let writer = &mut self.stream.writer;
        writer.rest();
        if !(self.queue.complete && writer.is_drained()) {
            return Continue(false);
        }
        if self.soundless.len() == self.queue.len() && !self.settings.min_length.is_zero() {
            self.tell(Event::Warning("no track reaches --min-length".into()));
        }
        self.controls.has_finished.store(true, Relaxed);
        Break(())
    }

    fn load(&mut self, index: usize) {
        self.unload();
        self.request_scans();
        let item = Arc::clone(&self.items[index]);
        match PlayingTrack::load(index, item, &self.settings) {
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
        if let Some(track) = self.unload().filter(|track| track.has_played) {
            self.ending = Some((track, self.stream.writer.written()));
        }
    }

    fn pass_over(&mut self, cause: Silence) {
        let Some(PlayingTrack { index, item, .. }) = self.playing.take() else { return };
        self.soundless.insert(index);
        if cause != Silence::Blank || self.files_with_blanks.insert(item.path().to_owned()) {
            let warning = format!("{}; passing over such tracks", Warning::Silent(cause));
            self.report(index, [Event::Warning(item.entry.describe(warning))]);
        }
    }

    fn unload(&mut self) -> Option<PlayingTrack> {
        let track = self.playing.take()?;
        let warnings = track.renderer.warnings().into_iter();
        let describe = |warning| Event::Warning(track.item.entry.describe(warning));
        self.report(track.index, warnings.map(describe));
        Some(track)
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

    /// A track with a stated length is scanned too, if it matters whether it is silent, how loud it
    /// is or where it loops.
    fn request_scans(&self) {
        let (settings, current) = (&self.settings, self.queue.current());
        let is_wanted = |&&index: &&usize| {
            let shown = settings.interactive && Some(index) == current;
            shown
                || !settings.tracks_are_chosen
                || settings.normalize
                || settings.modes.endless
                || self.items[index].timing(&settings.options).is_none()
        };
        let wanted = self.queue.ahead(LOOKAHEAD).iter().filter(is_wanted);
        let items = wanted.map(|&index| Arc::clone(&self.items[index])).collect();
        self.scanner.want_playing(items, settings.normalize);
    }

    /// Tells the listener the present state, when no sound is coming to carry it.
    fn show_if_silent(&mut self) {
        let paused = self.controls.is_paused();
        let playing = self.playing.as_mut().filter(|playing| paused || playing.is_seeking());
        if let Some(moment) = playing.map(PlayingTrack::moment) {
            self.reports.flush();
            self.reports.tell(Report::Moment(moment));
        }
    }
}
