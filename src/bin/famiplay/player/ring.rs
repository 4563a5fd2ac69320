//! The ring buffer between the render thread and the audio thread.
//!
//! It is deep, so that a busy machine does not empty it, and yet every change is heard at once.
//! Pause, volume and cuts act where frames leave the ring. For any other change the writer goes back
//! to the frame that is playing, and writes over what was queued. That is why this is no ordinary
//! queue: frames are numbered, each slot is an atomic, and reading a frame does not remove it.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::time::{Duration, Instant};

use cpal::{FromSample, Sample};
use famiplay::frames_in;

use super::controls::Controls;

/// Left and right.
pub(super) type StereoFrame = [f32; 2];

/// How far the writer runs ahead of the device.
pub(super) const DEPTH: Duration = Duration::from_millis(600);
/// After a cut, a rest or a step back, this much is gathered before the reader learns of it.
const FIRST_PORTION: Duration = Duration::from_millis(100);
const CAPACITY_SECONDS: usize = 2;
/// Seconds from silence to full volume: too short to notice and too long to click.
pub(super) const RAMP_SECONDS: f32 = 0.005;
/// The largest sample that every integer format can hold.
const FULL_SCALE: f32 = 1.0 - f32::EPSILON;

/// What the two ends share.
struct Ring {
    /// The length is a power of two.
    slots: Box<[AtomicU64]>,
    controls: Arc<Controls>,
    epoch: Instant,
    rate: u32,
    /// The reader may take the frames before this one.
    published: AtomicU64,
    /// Frames before this one are to be thrown away.
    cut_at: AtomicU64,
    /// The writer has nothing more for now, so an empty ring is no underrun.
    resting: AtomicBool,
    /// Frames before this one are with the device for good.
    committed: AtomicU64,
    /// When frame 0 would have been heard had the sound never stopped, in µs from the epoch.
    origin: AtomicI64,
    /// The frames that the device takes at once.
    request: AtomicU64,
}

impl Ring {
    fn slot(&self, frame: u64) -> &AtomicU64 {
        &self.slots[frame as usize & (self.slots.len() - 1)]
    }

    fn get(&self, frame: u64) -> StereoFrame {
        let bits = self.slot(frame).load(Relaxed);
        [f32::from_bits(bits as u32), f32::from_bits((bits >> 32) as u32)]
    }

    fn set(&self, frame: u64, [left, right]: StereoFrame) {
        let bits = u64::from(left.to_bits()) | u64::from(right.to_bits()) << 32;
        self.slot(frame).store(bits, Relaxed);
    }
}

/// Makes the two ends of a ring.
pub(super) fn ring(rate: u32, controls: Arc<Controls>) -> (RingWriter, RingReader) {
    let capacity = (rate as usize * CAPACITY_SECONDS).next_power_of_two();
    let ring = Arc::new(Ring {
        slots: (0..capacity).map(|_| AtomicU64::new(0)).collect(),
        controls,
        epoch: Instant::now(),
        rate,
        published: 0.into(),
        cut_at: 0.into(),
        resting: true.into(),
        committed: 0.into(),
        origin: 0.into(),
        request: 0.into(),
    });
    let writer = RingWriter { ring: Arc::clone(&ring), written: 0, furthest: 0, gathering: false };
    (writer, RingReader { ring, state: ReaderState::default() })
}

/// The render thread's end.
pub(super) struct RingWriter {
    ring: Arc<Ring>,
    /// The number of the next frame.
    written: u64,
    /// The most that `written` has been.
    furthest: u64,
    gathering: bool,
}

impl RingWriter {
    pub fn wants_more(&self) -> bool {
        !self.holds(DEPTH)
    }

    /// Whether `time` is queued, and enough for a device that takes more than that at once.
    fn holds(&self, time: Duration) -> bool {
        let least = frames_in(time, self.ring.rate).max(self.ring.request.load(Relaxed) * 3 / 2);
        self.written >= self.committed() + least
    }

    pub fn push(&mut self, frames: &[StereoFrame]) {
        self.gathering |= self.ring.resting.load(Relaxed);
        for &frame in frames {
            self.ring.set(self.written, frame);
            self.written += 1;
        }
        self.furthest = self.furthest.max(self.written);
        if self.gathering && !self.holds(FIRST_PORTION) {
            return;
        }
        if self.written < self.ring.published.load(Relaxed) {
            // The old sound beyond stays on offer. Should this thread stall, it is better than a gap.
            self.ring.controls.revise();
        } else {
            self.publish(false);
        }
    }

    /// Makes `frame` the next to be written. What is queued plays on until it has been replaced.
    pub fn go_back(&mut self, frame: u64) {
        (self.written, self.gathering) = (frame, true);
    }

    /// Throws away what has not been played.
    pub fn cut(&mut self) {
        self.ring.cut_at.store(self.furthest, Release);
        self.go_back(self.furthest);
        self.rest();
    }

    /// Lets the ring run empty without counting an underrun.
    pub fn rest(&mut self) {
        self.publish(true);
    }

    fn publish(&mut self, resting: bool) {
        let ring = &self.ring;
        // In this order the reader never finds the ring empty and the writer at work.
        ring.resting.fetch_or(resting, Release);
        ring.published.store(self.written, Release);
        ring.resting.store(resting, Release);
        if std::mem::take(&mut self.gathering) {
            ring.controls.revise();
        }
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    /// The first frame that is still to go to the device.
    pub fn committed(&self) -> u64 {
        self.ring.committed.load(Acquire).max(self.ring.cut_at.load(Relaxed))
    }

    /// The number of the frame that is leaving the loudspeaker.
    pub fn heard(&self) -> u64 {
        let ring = &self.ring;
        let committed = ring.committed.load(Acquire);
        let micros = ring.epoch.elapsed().as_micros() as i64 - ring.origin.load(Relaxed);
        committed.min(micros.max(0) as u64 * u64::from(ring.rate) / 1_000_000)
    }

    /// Whether all that was written has been heard or thrown away.
    pub fn is_drained(&self) -> bool {
        self.heard().max(self.ring.cut_at.load(Relaxed)) >= self.written
    }
}

/// The audio thread's end. It never locks, allocates or waits.
pub(super) struct RingReader {
    ring: Arc<Ring>,
    /// To read a stretch again, put back the state from before it.
    pub state: ReaderState,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ReaderState {
    /// The number of the next frame.
    pub taken: u64,
    flowing: bool,
    /// `None` until the first frame, which needs no ramp: a track starts from silence.
    gain: Option<f32>,
    /// The last frame taken, as it was then.
    previous: StereoFrame,
    /// The size of the step that a break or a change of sound would have made, dying away.
    tail: StereoFrame,
}

impl RingReader {
    /// How many frames of music can be had now, or `None` if it is time for silence.
    #[cfg(unix)]
    pub fn ready(&self) -> Option<u64> {
        let resting = self.ring.resting.load(Acquire);
        let waiting = self.waiting();
        Some(waiting).filter(|_| !self.ring.controls.is_paused() && (waiting > 0 || !resting))
    }

    fn waiting(&self) -> u64 {
        let next = self.state.taken.max(self.ring.cut_at.load(Acquire));
        self.ring.published.load(Acquire).saturating_sub(next)
    }

    /// Fills a device buffer, and says whether the music ran out on the way.
    pub fn fill<S: Sample + FromSample<f32>>(&mut self, out: &mut [S], channels: usize) -> bool {
        let request = ((out.len() / channels) as u64).min(self.ring.rate.into());
        self.ring.request.store(request, Relaxed);
        let cut_at = self.ring.cut_at.load(Acquire);
        if self.state.taken < cut_at {
            self.state.taken = cut_at;
            self.break_off();
        }
        // Starting on less than a whole buffer would stutter.
        let (resting, waiting) = (self.ring.resting.load(Acquire), self.waiting());
        self.state.flowing |= waiting >= request || (waiting > 0 && resting);
        let was_flowing = self.state.flowing;

        let end = self.state.taken + waiting;
        let (volume, paused) = (self.ring.controls.gain(), self.ring.controls.is_paused());
        for samples in out.chunks_mut(channels) {
            spread(self.next_frame(end, volume, paused), samples);
        }
        was_flowing && !self.state.flowing && !resting && !self.ring.resting.load(Acquire)
    }

    /// Notes that the device has the frames before `frame` for good, and will come to that one
    /// after `latency`.
    pub fn commit(&self, frame: u64, latency: Duration) {
        let ring = &self.ring;
        if frame != ring.committed.load(Relaxed) {
            let heard_at = (ring.epoch.elapsed() + latency).as_micros() as i64;
            let played = frame * 1_000_000 / u64::from(ring.rate);
            ring.origin.store(heard_at - played as i64, Relaxed);
            ring.committed.store(frame, Release);
        }
    }

    /// Whether a gap at this point would be heard.
    pub fn is_sounding(&self) -> bool {
        self.state.flowing && self.state.gain.is_some_and(|gain| gain > 0.0)
    }

    fn next_frame(&mut self, end: u64, volume: f32, paused: bool) -> StereoFrame {
        let step = 1.0 / (RAMP_SECONDS * self.ring.rate as f32);
        let target = if paused { 0.0 } else { volume };
        let gain = self.state.gain.map_or(target, |gain| target.clamp(gain - step, gain + step));
        let mut music = [0.0; 2];
        if paused && gain == 0.0 {
            self.state.gain = Some(0.0);
        } else if self.state.flowing && self.state.taken < end {
            music = self.take();
            self.state.gain = Some(gain);
        } else if self.state.flowing {
            self.break_off();
        }
        let tail = &mut self.state.tail;
        for level in &mut *tail {
            *level -= level.clamp(-step / 4.0, step / 4.0);
        }
        [music[0] * gain + tail[0], music[1] * gain + tail[1]]
    }

    fn take(&mut self) -> StereoFrame {
        // If the last frame has since been written over, the new sound goes on from another level.
        self.bridge_to(self.ring.get(self.state.taken.wrapping_sub(1)));
        self.state.previous = self.ring.get(self.state.taken);
        self.state.taken += 1;
        self.state.previous
    }

    fn break_off(&mut self) {
        self.bridge_to([0.0; 2]);
        (self.state.flowing, self.state.gain) = (false, Some(0.0));
    }

    /// Adds to the tail what hides a step from the last frame to `level`.
    fn bridge_to(&mut self, level: StereoFrame) {
        let ReaderState { gain, previous, tail, .. } = &mut self.state;
        let gain = gain.unwrap_or(0.0);
        tail[0] += (previous[0] - level[0]) * gain;
        tail[1] += (previous[1] - level[1]) * gain;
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
