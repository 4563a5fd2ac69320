//! A stream through cpal, which calls back for each period of sound.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{
    BufferSize, Data, Device, ErrorKind, FromSample, OutputCallbackInfo, SampleFormat, SizedSample,
    Stream, StreamConfig,
};
use famiplay::frames_in;

use super::{Driver, Health, Link};
use crate::player::controls::Controls;
use crate::player::device::silence_alsa;
use crate::player::ring::{RingReader, RingWriter, ring};

/// Plays in the device's own format and channel count.
pub(super) fn start(device: &Device, link: Link) -> Result<(RingWriter, Driver), cpal::Error> {
    let config = device.default_output_config()?;
    let rate = config.sample_rate();
    let build = |buffer_size| {
        let (writer, reader) = ring(rate, Arc::clone(&link.controls));
        let callback = Callback {
            reader,
            config: StreamConfig { buffer_size, ..config.config() },
            controls: Arc::clone(&link.controls),
            health: Arc::clone(&link.health),
            ran_dry: Arc::default(),
            period: link.period,
            dry_at: None,
        };
        Ok::<_, cpal::Error>((writer, callback.attach(device, config.sample_format())?))
    };
    let (writer, stream) = build(BufferSize::Fixed(frames_in(link.period, rate) as u32))
        .or_else(|_| build(BufferSize::Default))?;
    stream.play()?;
    let drive = move || {
        for running in link.switch {
            // A device that cannot pause plays silence; one that cannot resume stalls.
            let _ = if running { stream.play() } else { stream.pause() };
        }
    };
    Ok((writer, Box::new(drive)))
}

/// What runs on the audio thread.
struct Callback {
    reader: RingReader,
    config: StreamConfig,
    controls: Arc<Controls>,
    health: Arc<Health>,
    /// Whether the device has reported an underrun since the last callback.
    ran_dry: Arc<AtomicBool>,
    period: Duration,
    /// When the device will have played all that it was given.
    dry_at: Option<Instant>,
}

impl Callback {
    fn attach(mut self, device: &Device, format: SampleFormat) -> Result<Stream, cpal::Error> {
        let (format, fill): (_, Fill) = match format {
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
        };
        let (health, ran_dry) = (Arc::clone(&self.health), Arc::clone(&self.ran_dry));
        let on_error = move |error: cpal::Error| {
            silence_alsa();
            match error.kind() {
                ErrorKind::RealtimeDenied => {}
                ErrorKind::Xrun => ran_dry.store(true, Relaxed),
                // After a change of default, opening it anew finds its name and its rate.
                ErrorKind::DeviceChanged
                | ErrorKind::DeviceNotAvailable
                | ErrorKind::StreamInvalidated => {
                    health.fatal.store(true, Relaxed);
                }
                _ => health.doubtful.store(true, Relaxed),
            }
        };
        let config = self.config;
        let on_data = move |out: &mut Data, info: &_| self.run(fill, out, info);
        device.build_output_stream_raw(config, format, on_data, on_error, None)
    }

    fn run(&mut self, fill: Fill, out: &mut Data, info: &OutputCallbackInfo) {
        let now = Instant::now();
        self.health.signs_of_life.fetch_add(1, Relaxed);
        self.health.doubtful.store(false, Relaxed);
        // Not every system reports its underruns, so lateness is judged by the clock too.
        let late = self.dry_at.is_some_and(|dry_at| now > dry_at);
        let had_gap = (self.ran_dry.swap(false, Relaxed) || late) && self.reader.is_sounding();
        let channels = usize::from(self.config.channels);
        let latency = info.timestamp().playback.duration_since(info.timestamp().callback);
        let length =
            Duration::from_secs(1) * (out.len() / channels) as u32 / self.config.sample_rate;
        self.dry_at = now.checked_add(latency.max(self.period) + length);
        let ran_out = fill(&mut self.reader, out, channels);
        self.controls.underruns.fetch_add(u64::from(had_gap || ran_out), Relaxed);
        self.reader.commit(self.reader.state.taken, latency + length);
    }
}

/// [`RingReader::fill`] for one format of sample.
type Fill = fn(&mut RingReader, &mut Data, usize) -> bool;

fn fill_as<S: SizedSample + FromSample<f32>>(
    reader: &mut RingReader,
    out: &mut Data,
    channels: usize,
) -> bool {
    out.as_slice_mut::<S>().is_some_and(|samples| reader.fill(samples, channels))
}
