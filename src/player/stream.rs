//! An open sound device.
//!
//! The stream lives on a thread of its own, because any call to a dead sound server can block.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, OutputCallbackInfo, SampleFormat, SizedSample,
    Stream, StreamConfig,
};
use famiplay::frames_in;

use super::device::{DeviceChoice, DeviceError, DeviceInfo, PATIENCE, silence_alsa};
use super::ring::{Controls, RingReader, RingWriter, ring};

/// A device with a stream running on it, until this is dropped.
pub(super) struct DeviceStream {
    pub info: DeviceInfo,
    pub writer: RingWriter,
    faults: Arc<Faults>,
    switch: mpsc::Sender<bool>,
    pub running: bool,
    callbacks: u64,
    checked: Instant,
    stalled_for: Duration,
}

#[derive(Default)]
struct Faults {
    underrun: AtomicBool,
    /// An error that may pass: ALSA's bridge to `PulseAudio` gives some while it starts.
    doubtful: AtomicBool,
    fatal: AtomicBool,
}

impl DeviceStream {
    /// Opens a device at its own rate, format and channel count, asking for a callback every
    /// `period`.
    pub fn open(
        choice: DeviceChoice,
        period: Duration,
        controls: Arc<Controls>,
    ) -> Result<Self, DeviceError> {
        let (reply, opened) = mpsc::channel();
        thread::spawn(move || match choice.open(|device| Self::start(device, period, &controls)) {
            Err(error) => drop(reply.send(Err(error))),
            Ok((output, stream, switch)) => {
                let _ = reply.send(Ok(output));
                for running in switch {
                    // A device that cannot pause plays silence; one that cannot resume stalls.
                    let _ = if running { stream.play() } else { stream.pause() };
                }
            }
        });
        opened.recv_timeout(PATIENCE).unwrap_or(Err(DeviceError::NoDevice))
    }

    fn start(
        device: &Device,
        period: Duration,
        controls: &Arc<Controls>,
    ) -> Result<(Self, Stream, mpsc::Receiver<bool>), cpal::Error> {
        let info = DeviceInfo::of(device)?;
        let rate = info.config.sample_rate();
        let faults = Arc::new(Faults::default());
        let build = |buffer_size| {
            let (writer, reader) = ring(rate, Arc::clone(controls));
            let callback = Callback {
                reader,
                config: StreamConfig { buffer_size, ..info.config.config() },
                faults: Arc::clone(&faults),
                period,
                dry_at: None,
            };
            let stream = callback.attach(device, info.config.sample_format())?;
            Ok::<_, cpal::Error>((writer, stream))
        };
        let (writer, stream) = build(BufferSize::Fixed(frames_in(period, rate) as u32))
            .or_else(|_| build(BufferSize::Default))?;
        stream.play()?;
        let (switch, switched) = mpsc::channel();
        let output = Self {
            info,
            writer,
            faults,
            switch,
            running: true,
            callbacks: 0,
            checked: Instant::now(),
            stalled_for: Duration::ZERO,
        };
        Ok((output, stream, switched))
    }

    pub fn rate(&self) -> u32 {
        self.info.config.sample_rate()
    }

    /// Stops or restarts the callbacks, which cost power even when they play silence.
    pub fn set_running(&mut self, running: bool) {
        if running != self.running {
            self.running = running;
            let _ = self.switch.send(running);
        }
    }

    /// Whether the device ever asked for more than its first bufferful.
    pub fn has_worked(&self) -> bool {
        self.callbacks > 2
    }

    /// Whether the device has failed or has stopped asking for sound. Call it often.
    pub fn is_lost(&mut self) -> bool {
        // A long gap between checks means that this process was suspended, not the device.
        let interval = self.checked.elapsed().min(PATIENCE / 10);
        self.checked = Instant::now();
        let callbacks = self.writer.callbacks();
        if self.running && callbacks == self.callbacks {
            self.stalled_for += interval;
        } else {
            self.stalled_for = Duration::ZERO;
        }
        self.callbacks = callbacks;
        let patience = if self.faults.doubtful.load(Relaxed) { PATIENCE / 5 } else { PATIENCE };
        self.faults.fatal.load(Relaxed) || self.stalled_for > patience
    }
}

/// What runs on the audio thread.
struct Callback {
    reader: RingReader,
    config: StreamConfig,
    faults: Arc<Faults>,
    period: Duration,
    /// When the device will have played all that it was given.
    dry_at: Option<Instant>,
}

impl Callback {
    fn attach(self, device: &Device, format: SampleFormat) -> Result<Stream, cpal::Error> {
        match format {
            SampleFormat::I8 => self.attach_as::<i8>(device),
            SampleFormat::I16 => self.attach_as::<i16>(device),
            SampleFormat::I24 => self.attach_as::<cpal::I24>(device),
            SampleFormat::I32 => self.attach_as::<i32>(device),
            SampleFormat::U8 => self.attach_as::<u8>(device),
            SampleFormat::U16 => self.attach_as::<u16>(device),
            SampleFormat::U24 => self.attach_as::<cpal::U24>(device),
            SampleFormat::U32 => self.attach_as::<u32>(device),
            SampleFormat::F64 => self.attach_as::<f64>(device),
            _ => self.attach_as::<f32>(device),
        }
    }

    fn attach_as<S: SizedSample + FromSample<f32>>(
        mut self,
        device: &Device,
    ) -> Result<Stream, cpal::Error> {
        let faults = Arc::clone(&self.faults);
        let on_error = move |error: cpal::Error| {
            silence_alsa();
            match error.kind() {
                ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {}
                ErrorKind::Xrun => faults.underrun.store(true, Relaxed),
                ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated => {
                    faults.fatal.store(true, Relaxed);
                }
                _ => faults.doubtful.store(true, Relaxed),
            }
        };
        let config = self.config;
        let on_data = move |out: &mut [S], info: &_| self.fill(out, info);
        device.build_output_stream(config, on_data, on_error, None)
    }

    fn fill<S: SizedSample + FromSample<f32>>(&mut self, out: &mut [S], info: &OutputCallbackInfo) {
        let now = Instant::now();
        self.faults.doubtful.store(false, Relaxed);
        // cpal passes on no underruns from PulseAudio, so lateness is judged by the clock too.
        let late = self.dry_at.is_some_and(|dry_at| now > dry_at);
        if self.faults.underrun.swap(false, Relaxed) || late {
            self.reader.device_ran_dry();
        }
        let channels = usize::from(self.config.channels);
        let latency = info.timestamp().playback.duration_since(info.timestamp().callback);
        let length =
            Duration::from_secs(1) * (out.len() / channels) as u32 / self.config.sample_rate;
        self.dry_at = now.checked_add(latency.max(self.period) + length);
        self.reader.fill(out, channels, latency);
    }
}
