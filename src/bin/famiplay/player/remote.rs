//! The handle through which any thread controls playback.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::controls::Controls;
use super::{Message, Modes, PlayerCommand, QueueItem};

/// The track that is being heard.
#[derive(Clone)]
pub(crate) struct NowPlaying {
    /// The place of the track in the list.
    pub index: usize,
    pub item: Arc<QueueItem>,
    pub position: Duration,
    /// The speed at which `position` and `length` count.
    pub speed: f64,
    /// With the fade. `None` if it is endless or not yet known.
    pub length: Option<Duration>,
}

#[derive(Clone)]
pub(crate) struct Remote {
    pub(super) messages: Sender<Message>,
    pub(super) controls: Arc<Controls>,
    pub(super) now_playing: Arc<Mutex<Option<NowPlaying>>>,
    pub(super) modes: Arc<Mutex<Modes>>,
}

impl Remote {
    pub fn send(&self, command: PlayerCommand) {
        let _ = self.messages.send(Message::Command(command));
        self.controls.wake_render_thread();
    }

    /// Fades out and ends play.
    pub fn quit(&self) {
        let _ = self.messages.send(Message::Stop);
        self.set_paused(true);
    }

    pub fn is_paused(&self) -> bool {
        self.controls.is_paused()
    }

    pub fn set_paused(&self, paused: bool) {
        self.controls.set_paused(paused);
    }

    /// In percent.
    pub fn volume(&self) -> u8 {
        self.controls.volume()
    }

    pub fn set_volume(&self, percent: u8) {
        self.controls.set_volume(percent);
    }

    pub fn modes(&self) -> Modes {
        *self.modes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change_modes(&self, change: impl FnOnce(&mut Modes)) {
        let mut modes = self.modes.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut modes);
        self.send(PlayerCommand::SetModes(*modes));
    }

    /// Whether [`PlayerCommand::Next`] would lead anywhere.
    pub fn has_next(&self) -> bool {
        self.controls.has_next.load(Relaxed)
    }

    /// Whether the queue has played to its end.
    pub fn has_finished(&self) -> bool {
        self.controls.has_finished.load(Relaxed)
    }

    pub fn now_playing(&self) -> Option<NowPlaying> {
        self.now_playing.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
