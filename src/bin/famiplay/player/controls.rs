//! What the listener sets and the audio thread reads, without a lock.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};
use std::thread::Thread;

/// It outlives any one device.
#[derive(Debug, Default)]
pub(super) struct Controls {
    paused: AtomicBool,
    /// In percent.
    volume: AtomicU8,
    /// Whether there is a track to skip to.
    pub has_next: AtomicBool,
    /// Whether the queue has played to its end.
    pub has_finished: AtomicBool,
    pub underruns: AtomicU64,
    pub render_thread: OnceLock<Thread>,
}

impl Controls {
    pub fn new(volume: u8) -> Self {
        Self { volume: volume.into(), ..Self::default() }
    }

    pub fn wake_render_thread(&self) {
        if let Some(thread) = self.render_thread.get() {
            thread.unpark();
        }
    }

    pub fn is_paused(&self) -> bool {
        self.paused.load(Relaxed)
    }

    pub fn set_paused(&self, paused: bool) {
        self.paused.store(paused, Relaxed);
        self.wake_render_thread();
    }

    pub fn volume(&self) -> u8 {
        self.volume.load(Relaxed)
    }

    pub fn set_volume(&self, percent: u8) {
        self.volume.store(percent.min(100), Relaxed);
    }

    /// Loudness goes roughly with the square root of amplitude.
    pub fn gain(&self) -> f32 {
        (f32::from(self.volume()) / 100.0).powi(2)
    }
}
