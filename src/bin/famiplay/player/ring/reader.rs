//! The audio thread's end of the ring. It never locks, allocates or waits, and it makes no clicks.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Duration;

use cpal::{FromSample, Sample};
use ringbuf::HeapCons;
use ringbuf::traits::Consumer;

use super::{Block, Shared, StereoFrame};

/// Seconds from silence to full volume: too short to notice and too long to click.
pub(in crate::player) const RAMP_SECONDS: f32 = 0.005;
/// The largest sample that every integer format can hold.
const FULL_SCALE: f32 = 1.0 - f32::EPSILON;

pub(in crate::player) struct RingReader {
    blocks: HeapCons<Block>,
    shared: Arc<Shared>,
    /// The number of the next frame.
    next: u64,
    /// The last frame taken, unless the music has broken off since.
    previous: Option<StereoFrame>,
    /// `None` until the first frame, which needs no ramp: a track starts from silence.
    gain: Option<f32>,
    /// The size of the step that a break or a change of sound would have made, dying away.
    tail: StereoFrame,
}

impl Block {
    fn frame(&self, number: u64) -> Option<StereoFrame> {
        let offset = usize::try_from(number.checked_sub(self.start)?).ok()?;
        self.frames[..self.len].get(offset).copied()
    }
}

impl RingReader {
    pub(super) fn new(blocks: HeapCons<Block>, shared: Arc<Shared>) -> Self {
        Self { blocks, shared, next: 0, previous: None, gain: None, tail: [0.0; 2] }
    }

    /// Fills a device buffer, and says whether the music ran out on the way.
    pub fn fill<S: Sample + FromSample<f32>>(&mut self, out: &mut [S], channels: usize) -> bool {
        let request = ((out.len() / channels) as u64).min(self.shared.rate.into());
        self.shared.request.store(request, Relaxed);
        let cut_at = self.shared.cut_at.load(Acquire);
        if self.next < cut_at {
            self.next = cut_at;
            self.break_off();
        }
        self.skip_replaced_blocks();

        let was_fed = self.previous.is_some() && !self.shared.resting.load(Acquire);
        let (volume, paused) = (self.shared.controls.gain(), self.shared.controls.is_paused());
        for samples in out.chunks_mut(channels) {
            spread(self.next_frame(volume, paused), samples);
        }
        was_fed && self.previous.is_none() && !paused && !self.shared.resting.load(Acquire)
    }

    /// Notes that the device will have played all that has been taken after `latency`.
    pub fn commit(&self, latency: Duration) {
        let shared = &self.shared;
        if self.next != shared.committed.load(Relaxed) {
            let heard_at = (shared.epoch.elapsed() + latency).as_micros() as i64;
            let played = self.next * 1_000_000 / u64::from(shared.rate);
            shared.origin.store(heard_at - played as i64, Relaxed);
            shared.committed.store(self.next, Release);
        }
    }

    /// Whether a gap at this point would be heard.
    pub fn is_sounding(&self) -> bool {
        self.gain.is_some_and(|gain| gain > 0.0)
    }

    /// Jumps to the newest block that has the next frame.
    fn skip_replaced_blocks(&mut self) {
        let Some(old) = self.peek() else { return };
        let versions = self.blocks.iter().map(|block| block.frame(self.next)).enumerate();
        if let Some((place, Some(new))) = versions.filter(|(_, frame)| frame.is_some()).last() {
            self.blocks.skip(place);
            self.hide_step(old, new);
        }
    }

    /// Discards the blocks that are used up, and returns the next frame if it is there.
    fn peek(&mut self) -> Option<StereoFrame> {
        while self.blocks.first().is_some_and(|block| block.start + block.len as u64 <= self.next) {
            self.blocks.skip(1);
        }
        self.blocks.first()?.frame(self.next)
    }

    fn next_frame(&mut self, volume: f32, paused: bool) -> StereoFrame {
        let step = 1.0 / (RAMP_SECONDS * self.shared.rate as f32);
        let target = if paused { 0.0 } else { volume };
        let gain = self.gain.map_or(target, |gain| target.clamp(gain - step, gain + step));
        let mut music = [0.0; 2];
        if paused && gain == 0.0 {
            self.gain = Some(0.0);
            self.previous = None;
        } else if let Some(frame) = self.peek() {
            music = frame;
            self.next += 1;
            self.gain = Some(gain);
            self.previous = Some(frame);
        } else if self.previous.is_some() {
            self.break_off();
        }
        for level in &mut self.tail {
            *level -= level.clamp(-step / 4.0, step / 4.0);
        }
        [0, 1].map(|side| music[side] * gain + self.tail[side])
    }

    fn break_off(&mut self) {
        let last = self.previous.take().unwrap_or_default();
        self.hide_step(last, [0.0; 2]);
        self.gain = Some(0.0);
    }

    /// Adds to the tail what makes up for a jump from one level to another.
    fn hide_step(&mut self, from: StereoFrame, to: StereoFrame) {
        for side in [0, 1] {
            self.tail[side] += (from[side] - to[side]) * self.gain.unwrap_or(0.0);
        }
    }
}

/// Lays a frame over a device's channels, of which the first two are front left and right.
pub(super) fn spread<S: Sample + FromSample<f32>>([left, right]: StereoFrame, out: &mut [S]) {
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
