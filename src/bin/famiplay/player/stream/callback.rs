//! What cpal calls for each period of sound.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{
    BufferSize, Data, ErrorKind, FromSample, OutputCallbackInfo, SampleFormat, SizedSample, Stream,
};
use famiplay::frames_in;

use super::Health;
use crate::player::controls::Controls;
use crate::player::device::{SoundDevice, silence_alsa};
use crate::player::ring::{RingReader, RingWriter, ring};

/// A device that asks for nothing for this long was suspended, and has not run dry.
const SUSPENSION: Duration = Duration::from_millis(500);

/// Starts a stream that plays from a new ring.
pub(super) fn start(
    device: &SoundDevice,
    period: Duration,
    controls: &Arc<Controls>,
    health: &Arc<Health>,
) -> Result<(Stream, RingWriter), cpal::Error> {
    let build = |buffer_size| {
        let (config, format) = device.config(buffer_size);
        let (format, fill) = filler(format);
        let (writer, reader) = ring(config.sample_rate, Arc::clone(controls));
        let ran_dry = Arc::default();
        let on_error = error_handler(Arc::clone(health), Arc::clone(&ran_dry));
        let mut callback = Callback {
            reader,
            fill,
            channels: config.channels.into(),
            rate: config.sample_rate,
            period,
            controls: Arc::clone(controls),
            health: Arc::clone(health),
            ran_dry,
            dry_at: None,
        };
        let on_data = move |out: &mut Data, info: &_| callback.run(out, info);
        let stream = device.device.build_output_stream_raw(config, format, on_data, on_error, None);
        stream.map(|stream| (stream, writer))
    };
    let (stream, writer) = build(BufferSize::Fixed(frames_in(period, device.info.rate) as u32))
        .or_else(|_| build(BufferSize::Default))?;
    stream.play()?;
    Ok((stream, writer))
}

fn error_handler(health: Arc<Health>, ran_dry: Arc<AtomicBool>) -> impl FnMut(cpal::Error) {
    move |error| {
        silence_alsa();
        match error.kind() {
            ErrorKind::RealtimeDenied => {}
            ErrorKind::Xrun => ran_dry.store(true, Relaxed),
            // After a change of default, opening it anew finds its name and its rate.
            ErrorKind::DeviceChanged
            | ErrorKind::DeviceNotAvailable
            | ErrorKind::StreamInvalidated => health.fatal.store(true, Relaxed),
            _ => {
                health.doubtful.store(true, Relaxed);
                // cpal tries again at once, which would keep a core busy.
                thread::sleep(Duration::from_millis(1));
            }
        }
    }
}

/// What runs on the audio thread.
struct Callback {
    reader: RingReader,
    fill: Fill,
    channels: usize,
    rate: u32,
    period: Duration,
    controls: Arc<Controls>,
    health: Arc<Health>,
    /// Whether the device has reported an underrun since the last callback.
    ran_dry: Arc<AtomicBool>,
    /// When the device will have played all that it was given.
    dry_at: Option<Instant>,
}

impl Callback {
    fn run(&mut self, out: &mut Data, info: &OutputCallbackInfo) {
        let now = Instant::now();
        self.health.callbacks.fetch_add(1, Relaxed);
        self.health.doubtful.store(false, Relaxed);
        // Not every system reports its underruns, so lateness is judged by the clock too.
        let late = self.dry_at.is_some_and(|dry_at| now > dry_at && now - dry_at < SUSPENSION);
        let had_gap = (self.ran_dry.swap(false, Relaxed) || late) && self.reader.is_sounding();
        let latency = info.timestamp().playback.duration_since(info.timestamp().callback);
        let length = Duration::from_secs(1) * (out.len() / self.channels) as u32 / self.rate;
        self.dry_at = now.checked_add(latency.max(self.period) + length);
        let ran_out = (self.fill)(&mut self.reader, out, self.channels);
        self.controls.underruns.fetch_add(u64::from(had_gap || ran_out), Relaxed);
        self.reader.commit(latency + length);
    }
}

/// [`RingReader::fill`] for one format of sample.
type Fill = fn(&mut RingReader, &mut Data, usize) -> bool;

/// The format to play in, which is the device's own if possible, and how to write it.
fn filler(format: SampleFormat) -> (SampleFormat, Fill) {
    match format {
        SampleFormat::I8 => (format, fill_as::<i8>),
        SampleFormat::I16 => (format, fill_as::<i16>),
        SampleFormat::I24 => (format, fill_as::<cpal::I24>),
        SampleFormat::I32 => (format, fill_as::<i32>),
        SampleFormat::U8 => (format, fill_as::<u8>),
        SampleFormat::U16 => (format, fill_as::<u16>),
        SampleFormat::U24 => (format, fill_as::<cpal::U24>),
        SampleFormat::U32 => (format, fill_as::<u32>),
        SampleFormat::F64 => (format, fill_as::<f64>),
        _ => (SampleFormat::F32, fill_as::<f32>),
    }
}

fn fill_as<S: SizedSample + FromSample<f32>>(
    reader: &mut RingReader,
    out: &mut Data,
    channels: usize,
) -> bool {
    out.as_slice_mut::<S>().is_some_and(|samples| reader.fill(samples, channels))
}
