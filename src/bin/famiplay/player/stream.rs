//! An open sound device.
//!
//! The stream lives on a thread of its own, because any call to a dead sound server can block.

mod callback;
#[cfg(unix)]
mod server;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::controls::Controls;
use super::device::{DeviceChoice, DeviceError, DeviceInfo, PATIENCE, SoundDevice};
use super::ring::RingWriter;

/// A device with a stream running on it, until this is dropped.
pub(super) struct DeviceStream {
    pub info: DeviceInfo,
    pub writer: RingWriter,
    /// Whether the device holds only two periods, so that a longer period would make it safer.
    pub is_shallow: bool,
    pub running: bool,
    health: Arc<Health>,
    moves: Receiver<DeviceInfo>,
    switch: Sender<bool>,
    signs_of_life: u64,
    checked: Instant,
    stalled_for: Duration,
}

/// What the audio thread finds out about the device.
#[derive(Default)]
struct Health {
    /// Counts callbacks, or messages from the sound server.
    signs_of_life: AtomicU64,
    /// An error that may pass: ALSA's bridge to `PulseAudio` gives some while it starts.
    doubtful: AtomicBool,
    fatal: AtomicBool,
}

/// The stream's own side of a [`DeviceStream`].
struct Link {
    period: Duration,
    controls: Arc<Controls>,
    health: Arc<Health>,
    /// Takes each device that the system moves the stream to.
    #[cfg_attr(not(unix), expect(dead_code))]
    moves: Sender<DeviceInfo>,
    /// Whether to run. It closes when the stream is to end.
    switch: Receiver<bool>,
}

/// Keeps a stream going until its switch closes.
type Driver = Box<dyn FnOnce()>;

impl DeviceStream {
    /// Opens a device at its own rate. A change of sound may take two periods to be heard.
    pub fn open(
        choice: DeviceChoice,
        period: Duration,
        controls: Arc<Controls>,
    ) -> Result<Self, DeviceError> {
        let (reply, opened) = mpsc::channel();
        thread::spawn(move || match choice.open(|device| Self::start(device, period, &controls)) {
            Err(error) => drop(reply.send(Err(error))),
            Ok((stream, drive)) => {
                drop(reply.send(Ok(stream)));
                drive();
            }
        });
        opened.recv_timeout(PATIENCE).unwrap_or(Err(DeviceError::NoDevice))
    }

    fn start(
        device: &SoundDevice,
        period: Duration,
        controls: &Arc<Controls>,
    ) -> Result<(Self, Driver), Box<dyn Error>> {
        let ((switch, switched), (mover, arrivals)) = (mpsc::channel(), mpsc::channel());
        let health = Arc::new(Health::default());
        let link = Link {
            period,
            controls: Arc::clone(controls),
            health: Arc::clone(&health),
            moves: mover,
            switch: switched,
        };
        let (writer, drive) = match device {
            #[cfg(unix)]
            SoundDevice::Sink(sink) => server::start(sink, link)?,
            SoundDevice::System(device) => callback::start(device, link)?,
        };
        let stream = Self {
            info: device.info()?,
            writer,
            is_shallow: matches!(device, SoundDevice::System(_)),
            running: true,
            health,
            moves: arrivals,
            switch,
            signs_of_life: 0,
            checked: Instant::now(),
            stalled_for: Duration::ZERO,
        };
        Ok((stream, drive))
    }

    pub fn rate(&self) -> u32 {
        self.info.rate
    }

    /// Stops or restarts the device, which costs power even when it plays silence.
    pub fn set_running(&mut self, running: bool) {
        if running != self.running {
            self.running = running;
            let _ = self.switch.send(running);
        }
    }

    /// Updates `info` if the system has moved the stream, and says whether it had.
    pub fn take_up_move(&mut self) -> bool {
        let Some(device) = self.moves.try_iter().last() else { return false };
        self.info = DeviceInfo { rate: self.rate(), ..device };
        true
    }

    /// Whether the device ever asked for more than its first bufferful.
    pub fn has_played(&self) -> bool {
        self.signs_of_life > 2
    }

    pub fn failed_at_once(&self) -> bool {
        let Health { doubtful, fatal, .. } = &*self.health;
        !self.has_played() && (doubtful.load(Relaxed) || fatal.load(Relaxed))
    }

    /// Whether the device has failed or has fallen silent. Call it often.
    pub fn is_lost(&mut self) -> bool {
        // A long gap between checks means that this process was suspended, not the device.
        let interval = self.checked.elapsed().min(PATIENCE / 10);
        self.checked = Instant::now();
        let signs_of_life = self.health.signs_of_life.load(Relaxed);
        if self.running && signs_of_life == self.signs_of_life {
            self.stalled_for += interval;
        } else {
            self.stalled_for = Duration::ZERO;
        }
        self.signs_of_life = signs_of_life;
        let patience = if self.health.doubtful.load(Relaxed) { PATIENCE / 5 } else { PATIENCE };
        self.health.fatal.load(Relaxed) || self.stalled_for > patience
    }
}
