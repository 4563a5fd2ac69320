//! The render thread: keeps the ring filled from the queue.
//!
//! Each step is short, however slow the tune, so that commands are never kept waiting.

mod commands;
mod cushion;
mod recovery;

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::{Duration, Instant};

use self::cushion::Cushion;
use super::deck::Deck;
use super::monitor::{News, Timeline};
use super::output::Output;
use super::queue::Queue;
use super::ring::Controls;
use super::scanner::Scanner;
use super::{Event, Item, Message, Repeat, Settings, drain_time};
use crate::engine::{Channel, frames_in};

/// The longest that a shuffle waits for more files to choose its first track from.
const SHUFFLE_WAIT: Duration = Duration::from_millis(500);
/// A pause of this length stops the device.
const DOZE_AFTER: Duration = Duration::from_millis(500);
/// The tracks, from the current one on, whose lengths are found before they are needed.
const LOOKAHEAD: usize = 4;
const SEEK_STEP: Duration = Duration::from_millis(5);
const PREPARATION_STEP: Duration = Duration::from_millis(2);

pub(super) struct Conductor {
    settings: Settings,
    output: Output,
    period: Duration,
    cushion: Cushion,
    controls: Arc<Controls>,
    scanner: Scanner,
    timeline: Timeline,
    items: Vec<Arc<Item>>,
    queue: Queue,
    deck: Option<Deck>,
    /// The listener's mutes, which carry over from track to track.
    muted: Option<Vec<Channel>>,
    /// Tracks that gave no sound. A queue of nothing else must not repeat.
    duds: HashSet<usize>,
    /// Tracks that have been complained about, which is done once.
    reported: HashSet<usize>,
    began: Instant,
    last_active: Instant,
}

impl Conductor {
    pub fn new(
        mut settings: Settings,
        output: Output,
        controls: Arc<Controls>,
        scanner: Scanner,
        timeline: Timeline,
    ) -> Self {
        settings.options.sample_rate = output.rate();
        let mut queue = Queue::default();
        queue.set_modes(settings.modes);
        Self {
            period: settings.period(),
            cushion: Cushion::new(settings.ring_depth()),
            settings,
            output,
            controls,
            scanner,
            timeline,
            items: Vec::new(),
            queue,
            deck: None,
            muted: None,
            duds: HashSet::new(),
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
        self.output.inlet.rest();
        // Closing a stream drops what the device holds.
        thread::sleep(drain_time(self.period));
        self.timeline.flush();
        self.tell(Event::Finished);
    }

    /// Does a little work and says how long to wait for a callback or a message to bring more.
    fn step(&mut self) -> ControlFlow<(), Duration> {
        if self.output.is_lost() {
            self.replace_device()?;
        } else if self.cushion.is_strained() {
            self.lengthen_period();
        }
        self.timeline.release(self.output.inlet.heard());
        if self.deck.as_mut().is_some_and(Deck::take_up_scan) {
            self.show_if_silent();
        }
        let tick = 2 * self.period;
        if self.controls.paused.load(Relaxed) {
            let dozing = self.last_active.elapsed() > DOZE_AFTER;
            self.output.set_running(!dozing);
            return Continue(if dozing { DOZE_AFTER } else { tick });
        }
        self.last_active = Instant::now();
        self.output.set_running(true);

        let depth = self.cushion.depth(self.controls.underruns.load(Relaxed), self.last_active);
        let depth = frames_in(depth, self.output.rate());
        let inlet = &mut self.output.inlet;
        let Some(deck) = &mut self.deck else {
            return Continue(if self.advance()? { Duration::ZERO } else { tick });
        };
        if deck.awaits_length() {
            inlet.rest();
            return Continue(tick);
        }
        if !deck.get_ready(SEEK_STEP) {
            inlet.rest();
            return Continue(Duration::ZERO);
        }
        if !inlet.wants_more(depth) {
            if self.settings.interactive {
                deck.prepare_seeks(PREPARATION_STEP);
            }
            return Continue(tick);
        }
        let (start, first_block) = (inlet.written(), !deck.has_played);
        match deck.render() {
            [] => self.finish_track(),
            frames => {
                inlet.push(frames);
                if first_block {
                    self.duds.clear();
                    self.timeline.schedule(start + 1, News::Event(Event::Started(deck.index)));
                }
                if let Some(moment) = deck.moment() {
                    self.timeline.schedule(inlet.written(), News::Moment(moment));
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
        let next = if self.duds.len() == self.queue.len() {
            None
        } else if modes.repeat == Repeat::One && !self.duds.is_empty() {
            self.queue.skip()
        } else {
            self.queue.advance()
        };
        if let Some(index) = next {
            self.load(index);
            return Continue(true);
        }
        let inlet = &self.output.inlet;
        inlet.rest();
        if self.queue.complete && inlet.is_drained() { Break(()) } else { Continue(false) }
    }

    fn load(&mut self, index: usize) {
        self.unload();
        self.request_scans();
        let item = Arc::clone(&self.items[index]);
        match Deck::load(index, item, &self.settings, self.muted.as_deref()) {
            Ok(deck) => self.deck = Some(deck),
            Err(error) => {
                self.duds.insert(index);
                self.report(index, [Event::Failure(error)]);
            }
        }
    }

    fn finish_track(&mut self) {
        if let Some(deck) = self.deck.as_ref().filter(|deck| !deck.has_played) {
            let (index, warning) = (deck.index, deck.item.entry.describe("ends before --start"));
            self.duds.insert(index);
            if !self.settings.start.is_zero() {
                self.report(index, [Event::Warning(warning)]);
            }
        }
        self.unload();
    }

    fn unload(&mut self) {
        if let Some(Deck { index, item, renderer, .. }) = self.deck.take() {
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
        self.timeline.tell(News::Event(event));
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
        let deck = self.deck.as_mut().filter(|deck| paused || deck.is_seeking());
        if let Some(moment) = deck.and_then(Deck::moment) {
            self.timeline.flush();
            self.timeline.tell(News::Moment(moment));
        }
    }
}
