//! Plays a queue of tracks through a sound device.
//!
//! ```text
//! loader --items--> render thread --ringbuf--> cpal's audio thread
//!                     ^       |
//!             commands|       |events and moments, each when it is heard
//!                     |       v
//!                      Player
//! ```
//!
//! A scanner thread finds lengths and loudness. No thread waits for another.

mod controls;
mod device;
mod glide;
mod item;
mod monitor;
mod playing_track;
mod queue;
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "media keys use the rest"))]
mod remote;
mod render_thread;
mod ring;
mod scanner;
mod stream;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use famiplay::collection::Entry;
use famiplay::{Channel, Options};

use self::controls::Controls;
#[cfg(target_os = "linux")]
pub(crate) use self::device::aim_bridge;
use self::device::{DeviceChoice, PATIENCE};
pub(crate) use self::device::{DeviceError, DeviceInfo, devices};
pub(crate) use self::item::{Place, QueueItem};
pub(crate) use self::monitor::{ChannelState, Moment, Monitor};
pub(crate) use self::queue::{Modes, RepeatMode};
pub(crate) use self::remote::{NowPlaying, Remote};
use self::render_thread::RenderThread;
use self::scanner::Scanner;
use self::stream::DeviceStream;

/// How to play.
#[derive(Clone)]
pub(crate) struct PlayerSettings {
    pub options: Options,
    pub modes: Modes,
    /// Where every track begins.
    pub start: Duration,
    /// Where play begins, if not with the queue's first track.
    pub resume_at: Option<Place>,
    /// Shorter tracks are passed over, unless they are picked from the list.
    pub min_length: Duration,
    pub normalize: bool,
    /// The tracks were asked for by number, so even those with no sound are played.
    pub tracks_are_chosen: bool,
    /// In percent.
    pub volume: u8,
    /// `None` follows the system's default.
    pub device: Option<String>,
    /// Whether the default will do if `device` is not there.
    pub device_is_optional: bool,
    /// Someone is at the controls: answer quickly, prepare for seeks and report each channel.
    pub interactive: bool,
}

impl PlayerSettings {
    /// The device holds two of these, and a change of sound takes up to three to be heard.
    fn period(&self) -> Duration {
        Duration::from_millis(if self.interactive { 50 } else { 100 })
    }
}

/// The longest that a frame can take from the ring to the loudspeaker.
fn drain_time(period: Duration) -> Duration {
    4 * period
}

/// What the listener should know about.
pub(crate) enum Event {
    /// More items for the end of the list.
    Added(Vec<Arc<QueueItem>>),
    /// The item at this place in the list has begun to sound.
    Started(usize),
    /// Some item's length has been found.
    Scanned,
    /// The sound has moved to another device, or is waiting for one.
    Moved(Option<DeviceInfo>),
    Warning(String),
    /// Something could not be played.
    Failure(String),
    /// Nothing more will be played.
    Finished,
}

/// What the listener can ask for.
#[derive(Clone, Copy)]
pub(crate) enum PlayerCommand {
    Next,
    Previous,
    /// Plays the item at this place in the list.
    Jump(usize),
    /// Plays this item and the rest of its album, even if the queue is shuffled.
    JumpIntoAlbum(usize),
    Forward(Duration),
    Rewind(Duration),
    SeekTo(Duration),
    SetModes(Modes),
    SetNormalize(bool),
    SetSpeed(f64),
    ToggleMute(Channel),
    /// Mutes all other channels, or unmutes them if this one is alone already.
    ToggleSolo(Channel),
    UnmuteAll,
    /// Turns a channel up by so many decibels.
    ChangeLevel(Channel, f64),
    ResetLevels,
}

/// What the render thread is told.
enum Message {
    Command(PlayerCommand),
    Added(Vec<Arc<QueueItem>>),
    AllAdded,
    Stop,
}

/// The handle to playback.
pub(crate) struct Player {
    pub remote: Remote,
    events: Receiver<Event>,
    scanner: Scanner,
    drain_time: Duration,
    render_thread: Option<JoinHandle<()>>,
    /// `None` while the sound is waiting for a device.
    pub device: Option<DeviceInfo>,
    pub monitor: Monitor,
}

impl Player {
    /// Opens the device and plays what `files` yields, while later files are still being read.
    /// Each element is a file's tracks or something to tell the listener.
    pub fn start(
        mut settings: PlayerSettings,
        files: impl Iterator<Item = Result<Vec<Entry>, Event>> + Send + 'static,
    ) -> Result<Self, DeviceError> {
        let controls = Arc::new(Controls::new(settings.volume));
        let (reporter, events) = mpsc::channel();
        let period = settings.period();
        let open = |choice| {
            let opening = DeviceStream::open(choice, period, Arc::clone(&controls));
            opening.recv_timeout(PATIENCE).unwrap_or(Err(DeviceError::NoDevice))
        };
        let choice = settings.device.clone().map_or(DeviceChoice::Any, DeviceChoice::Named);
        let output = match open(choice) {
            Err(error) if settings.device_is_optional => {
                let _ = reporter.send(Event::Warning(format!("using the default device: {error}")));
                settings.device = None;
                open(DeviceChoice::Any)?
            }
            output => output?,
        };
        let (device, drain_time) = (Some(output.info.clone()), drain_time(period));

        let (messages, inbox) = mpsc::channel();
        let (now_playing, modes) = (Arc::default(), Arc::new(Mutex::new(settings.modes)));
        let (moments, monitor) = Monitor::channel();
        let scanner = Scanner::start(settings.options.clone(), reporter.clone());
        let worker = RenderThread::new(
            settings,
            output,
            Arc::clone(&controls),
            scanner.clone(),
            monitor::ReportQueue::new(reporter.clone(), moments, Arc::clone(&now_playing)),
        );
        let render_thread = thread::spawn(move || worker.run(&inbox));
        let (to_render_thread, loader_controls) = (messages.clone(), Arc::clone(&controls));
        thread::spawn(move || load(files, &to_render_thread, &loader_controls, &reporter));
        Ok(Self {
            remote: Remote { messages, controls, now_playing, modes },
            events,
            scanner,
            drain_time,
            render_thread: Some(render_thread),
            device,
            monitor,
        })
    }

    /// The next event, if one comes within `timeout`.
    pub fn event(&mut self, timeout: Duration) -> Option<Event> {
        let event = match self.events.recv_timeout(timeout) {
            Ok(event) => event,
            Err(RecvTimeoutError::Disconnected) => Event::Finished,
            Err(RecvTimeoutError::Timeout) => {
                let ended = self.render_thread.take_if(|thread| thread.is_finished())?;
                std::panic::resume_unwind(ended.join().err()?)
            }
        };
        if let Event::Moved(device) = &event {
            self.device.clone_from(device);
        }
        Some(event)
    }

    /// Fades out, does something that stops the whole process, and carries on as before.
    pub fn while_silent<T>(&self, interruption: impl FnOnce() -> T) -> T {
        let was_paused = self.remote.is_paused();
        self.remote.set_paused(true);
        thread::sleep(self.drain_time);
        let result = interruption();
        // The device may have to be opened again.
        thread::sleep(self.drain_time);
        self.remote.set_paused(was_paused);
        result
    }

    /// Has the lengths of these items found next, in place of any asked for earlier.
    pub fn find_lengths(&self, items: Vec<Arc<QueueItem>>) {
        self.scanner.want_shown(items);
    }

    /// How often the sound has broken off because it was not ready in time.
    pub fn underruns(&self) -> u64 {
        self.remote.controls.underruns.load(Relaxed)
    }

    /// Fades out, waits until that has been heard, and lets go of the device. Returns the events
    /// that were still to come.
    pub fn stop(&mut self) -> Vec<Event> {
        self.remote.quit();
        if let Some(thread) = self.render_thread.take() {
            let _ = thread.join();
        }
        self.events.try_iter().collect()
    }
}

fn load(
    files: impl Iterator<Item = Result<Vec<Entry>, Event>>,
    render_thread: &Sender<Message>,
    controls: &Controls,
    listener: &Sender<Event>,
) -> Option<()> {
    for file in files {
        match file {
            Err(problem) => listener.send(problem).ok()?,
            Ok(entries) => {
                let items: Vec<_> = entries.into_iter().map(QueueItem::new).map(Arc::new).collect();
                listener.send(Event::Added(items.clone())).ok()?;
                render_thread.send(Message::Added(items)).ok()?;
                controls.wake_render_thread();
            }
        }
    }
    render_thread.send(Message::AllAdded).ok()
}
