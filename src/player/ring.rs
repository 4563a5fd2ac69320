//! The ring buffer between the render thread and the audio callback.
//!
//! Pause, volume and cuts act where frames leave the ring, so they are heard after the device's
//! own delay however much is buffered.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;
use std::time::{Duration, Instant};

use cpal::{FromSample, Sample};
use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

/// Left and right.
pub(super) type StereoFrame = [f32; 2];

const CAPACITY_SECONDS: usize = 2;
/// Seconds from silence to full volume: too short to notice and too long to click.
pub(super) const RAMP_SECONDS: f32 = 0.005;
/// The largest sample that every integer format can hold.
const FULL_SCALE: f32 = 1.0 - f32::EPSILON;

/// What the callback shares with the other threads. It outlives any one device.
#[derive(Debug)]
pub(super) struct Controls {
    pub paused: AtomicBool,
    pub underruns: AtomicU64,
    pub render_thread: OnceLock<Thread>,
    gain_bits: AtomicU32,
}

impl Controls {
    pub fn new() -> Self {
        Self {
            paused: AtomicBool::new(false),
            underruns: AtomicU64::new(0),
            render_thread: OnceLock::new(),
            gain_bits: AtomicU32::new(1f32.to_bits()),
        }
    }

    pub fn wake_render_thread(&self) {
        if let Some(thread) = self.render_thread.get() {
            thread.unpark();
        }
    }

    pub fn set_gain(&self, gain: f32) {
        self.gain_bits.store(gain.to_bits(), Relaxed);
    }
}

/// What the two ends know of each other. Frames are numbered in the order written.
#[derive(Default)]
struct RingPositions {
    /// Frames before this one are to be thrown away.
    cut_at: AtomicU64,
    /// The writer has nothing more for now, so an empty ring is no underrun.
    resting: AtomicBool,
    taken: AtomicU64,
    /// When frame 0 would have been heard had the sound never stopped, in µs from the epoch.
    origin: AtomicI64,
    callbacks: AtomicU64,
    last_request: AtomicUsize,
}

/// Makes the two ends of a ring.
pub(super) fn ring(rate: u32, controls: Arc<Controls>) -> (RingWriter, RingReader) {
    let (producer, consumer) = HeapRb::new(rate as usize * CAPACITY_SECONDS).split();
    let progress = Arc::new(RingPositions::default());
    let epoch = Instant::now();
    let writer = RingWriter { producer, progress: Arc::clone(&progress), epoch, rate, written: 0 };
    let reader = RingReader {
        consumer,
        progress,
        controls,
        epoch,
        rate,
        taken: 0,
        flowing: false,
        gain: None,
        last: [0.0; 2],
        tail: [0.0; 2],
    };
    (writer, reader)
}

/// The render thread's end.
pub(super) struct RingWriter {
    producer: HeapProd<StereoFrame>,
    progress: Arc<RingPositions>,
    epoch: Instant,
    rate: u32,
    written: u64,
}

impl RingWriter {
    /// Whether fewer than `depth` frames wait, or too few for a device that takes more at once.
    pub fn wants_more(&self, depth: u64) -> bool {
        let progress = &self.progress;
        let gone = u64::max(progress.taken.load(Relaxed), progress.cut_at.load(Relaxed));
        let depth = depth.max(progress.last_request.load(Relaxed) as u64 * 3 / 2);
        self.written - gone < depth && self.producer.vacant_len() > self.rate as usize / 2
    }

    pub fn push(&mut self, frames: &[StereoFrame]) {
        self.progress.resting.store(false, Release);
        self.written += self.producer.push_slice(frames) as u64;
    }

    /// Throws away what has not been played.
    pub fn cut(&self) {
        self.progress.cut_at.store(self.written, Release);
    }

    /// Lets the ring run empty without counting an underrun.
    pub fn rest(&self) {
        self.progress.resting.store(true, Release);
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    /// The number of the frame that is leaving the loudspeaker.
    pub fn heard(&self) -> u64 {
        let taken = self.progress.taken.load(Acquire);
        let micros = self.epoch.elapsed().as_micros() as i64 - self.progress.origin.load(Relaxed);
        taken.min(micros.max(0) as u64 * u64::from(self.rate) / 1_000_000)
    }

    /// Whether all that was written has been heard or thrown away.
    pub fn is_drained(&self) -> bool {
        self.heard().max(self.progress.cut_at.load(Relaxed)) == self.written
    }

    /// Rises for as long as the device is alive.
    pub fn callbacks(&self) -> u64 {
        self.progress.callbacks.load(Relaxed)
    }
}

/// The callback's end. It never locks, allocates or waits.
pub(super) struct RingReader {
    consumer: HeapCons<StereoFrame>,
    progress: Arc<RingPositions>,
    controls: Arc<Controls>,
    epoch: Instant,
    rate: u32,
    taken: u64,
    flowing: bool,
    /// `None` until the first frame, which needs no ramp: a track starts from silence.
    gain: Option<f32>,
    last: StereoFrame,
    /// The level at which the sound broke off, dying away.
    tail: StereoFrame,
}

impl RingReader {
    /// Fills a device buffer that will start to sound after `latency`.
    pub fn fill<S: Sample + FromSample<f32>>(
        &mut self,
        out: &mut [S],
        channels: usize,
        latency: Duration,
    ) {
        let request = (out.len() / channels).min(self.rate as usize);
        self.progress.callbacks.fetch_add(1, Relaxed);
        self.progress.last_request.store(request, Relaxed);

        let stale = self.progress.cut_at.load(Acquire).saturating_sub(self.taken);
        if stale > 0 {
            self.taken += self.consumer.skip(stale as usize) as u64;
            self.break_off();
        }
        // Starting on less than a whole buffer would stutter.
        let waiting = self.consumer.occupied_len();
        self.flowing |= waiting >= request || (waiting > 0 && self.progress.resting.load(Acquire));

        let volume = f32::from_bits(self.controls.gain_bits.load(Relaxed));
        let paused = self.controls.paused.load(Relaxed);
        let first = self.taken;
        for samples in out.chunks_mut(channels) {
            spread(self.next_frame(volume, paused), samples);
        }
        if self.taken > first {
            let heard_at = (self.epoch.elapsed() + latency).as_micros() as i64;
            let played = first * 1_000_000 / u64::from(self.rate);
            self.progress.origin.store(heard_at - played as i64, Relaxed);
        }
        self.progress.taken.store(self.taken, Release);
        self.controls.wake_render_thread();
    }

    /// Counts an underrun of the device's own buffer, unless it fell in a silence.
    pub fn device_ran_dry(&self) {
        if self.flowing && self.gain.is_some_and(|gain| gain > 0.0) {
            self.controls.underruns.fetch_add(1, Relaxed);
        }
    }

    fn next_frame(&mut self, volume: f32, paused: bool) -> StereoFrame {
        let step = 1.0 / (RAMP_SECONDS * self.rate as f32);
        let target = if paused { 0.0 } else { volume };
        let gain = self.gain.map_or(target, |gain| target.clamp(gain - step, gain + step));
        let mut frame = [0.0; 2];
        if paused && gain == 0.0 {
            self.gain = Some(0.0);
        } else if let Some(music) = self.pop() {
            self.gain = Some(gain);
            frame = music.map(|sample| sample * gain);
        }
        self.tail = self.tail.map(|level| level - level.clamp(-step / 4.0, step / 4.0));
        self.last = [frame[0] + self.tail[0], frame[1] + self.tail[1]];
        self.last
    }

    fn pop(&mut self) -> Option<StereoFrame> {
        if !self.flowing {
            return None;
        }
        let frame = self.consumer.try_pop();
        if frame.is_some() {
            self.taken += 1;
        } else {
            let late = !self.progress.resting.load(Acquire);
            self.controls.underruns.fetch_add(late.into(), Relaxed);
            self.break_off();
        }
        frame
    }

    fn break_off(&mut self) {
        self.flowing = false;
        self.gain = Some(0.0);
        self.tail = self.last;
    }
}

/// Lays a frame over a device's channels, of which the first two are front left and right.
fn spread<S: Sample + FromSample<f32>>([left, right]: StereoFrame, out: &mut [S]) {
    let convert = |sample: f32| S::from_sample(sample.clamp(-1.0, FULL_SCALE));
    match out {
        [] => {}
        [mono] => *mono = convert(f32::midpoint(left, right)),
        [front_left, front_right, others @ ..] => {
            (*front_left, *front_right) = (convert(left), convert(right));
            others.fill(S::EQUILIBRIUM);
        }
    }
}

#[cfg(test)]
mod tests;
