//! An open sound device.
//!
//! The stream lives on a thread of its own, because any call to a dead sound server can block.

mod callback;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::StreamTrait;

use super::controls::Controls;
use super::device::{DeviceChoice, DeviceError, DeviceInfo, PATIENCE, watch_sink_in_use};
use super::ring::RingWriter;

/// A device with a stream running on it, until this is closed or dropped.
pub(super) struct DeviceStream {
    pub info: DeviceInfo,
    pub writer: RingWriter,
    running: bool,
    health: Arc<Health>,
    sinks_in_use: Option<Receiver<DeviceInfo>>,
    /// Tells the stream's thread whether to run. The stream ends with it.
    switch: Option<Sender<bool>>,
    /// The count of callbacks at the last check.
    callbacks: u64,
    checked: Instant,
    stalled_for: Duration,
}

/// Yields a stream once its device has answered.
pub(super) type Opening = Receiver<Result<DeviceStream, DeviceError>>;

/// What the audio thread finds out about the device.
#[derive(Default)]
struct Health {
    callbacks: AtomicU64,
    /// An error that may pass: ALSA's bridge to `PulseAudio` gives some while it starts.
    doubtful: AtomicBool,
    fatal: AtomicBool,
}

impl DeviceStream {
    /// Begins to open a device at its own rate, with a buffer of two periods.
    pub fn open(choice: DeviceChoice, period: Duration, controls: Arc<Controls>) -> Opening {
        let (reply, opening) = mpsc::channel();
        thread::spawn(move || {
            let opened = choice.open(|device| {
                let health = Arc::default();
                Ok((callback::start(&device, period, &controls, &health)?, device.info, health))
            });
            let ((stream, writer), info, health) = match opened {
                Ok(parts) => parts,
                Err(error) => return drop(reply.send(Err(error))),
            };
            let (switch, switched) = mpsc::channel();
            drop(reply.send(Ok(Self {
                sinks_in_use: info.is_on_server().then(watch_sink_in_use),
                info,
                writer,
                running: true,
                health,
                switch: Some(switch),
                callbacks: 0,
                checked: Instant::now(),
                stalled_for: Duration::ZERO,
            })));
            for running in switched {
                // A device that cannot pause plays silence; one that cannot resume stalls.
                let _ = if running { stream.play() } else { stream.pause() };
            }
        });
        opening
    }

    /// Lets go of the device. The ring stays, and nothing leaves it.
    pub fn close(&mut self) {
        self.switch = None;
        self.sinks_in_use = None;
    }

    /// Stops or restarts the device, which costs power even when it plays silence.
    pub fn set_running(&mut self, running: bool) {
        if let Some(switch) = self.switch.as_ref().filter(|_| running != self.running) {
            self.running = running;
            let _ = switch.send(running);
        }
    }

    /// The sink that the sound server has moved the stream to, if that is not the one in `info`.
    pub fn new_sink(&self) -> Option<DeviceInfo> {
        let sink = self.sinks_in_use.as_ref()?.try_iter().last()?;
        (sink.id != self.info.id).then_some(DeviceInfo { rate: self.info.rate, ..sink })
    }

    /// Whether the device gave an error without ever asking for more than its first bufferful.
    pub fn failed_at_once(&self) -> bool {
        let Health { doubtful, fatal, .. } = &*self.health;
        self.callbacks <= 3 && (doubtful.load(Relaxed) || fatal.load(Relaxed))
    }

    /// Whether the device has failed or has stopped asking for sound. Call it often.
    pub fn is_lost(&mut self) -> bool {
        // A long gap between checks means that this process was suspended, not the device.
        let interval = self.checked.elapsed().min(PATIENCE / 10);
        self.checked = Instant::now();
        let callbacks = self.health.callbacks.load(Relaxed);
        if self.running && callbacks == self.callbacks {
            self.stalled_for += interval;
        } else {
            self.stalled_for = Duration::ZERO;
        }
        self.callbacks = callbacks;
        let patience = if self.health.doubtful.load(Relaxed) { PATIENCE / 5 } else { PATIENCE };
        self.health.fatal.load(Relaxed) || self.stalled_for > patience
    }
}
