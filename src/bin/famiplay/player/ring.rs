//! The lock-free ring buffer between the render thread and the audio thread.
//!
//! It is deep, so that a busy machine does not empty it, and yet every change is heard at once.
//! Pause and volume act where frames leave the ring. For any other change the writer goes back to the
//! frame that is playing, and queues the sound from there a second time. Blocks carry the numbers of
//! their frames, so the reader can jump to the newest block that has its next frame, and discard the
//! blocks before that one.

mod reader;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::time::{Duration, Instant};

use famiplay::frames_in;
use ringbuf::traits::{Observer, Producer, Split};
use ringbuf::{HeapProd, HeapRb};

pub(super) use self::reader::{RAMP_SECONDS, RingReader};
use super::controls::Controls;

/// Left and right.
pub(super) type StereoFrame = [f32; 2];

/// How far the writer runs ahead of the device.
pub(super) const DEPTH: Duration = Duration::from_millis(600);
/// Sound that replaces other sound, or follows a silence, is held back until there is this much.
const FIRST_PORTION: Duration = Duration::from_millis(100);
/// The ring also holds the sound that has been replaced, until the next callback.
const CAPACITY: Duration = Duration::from_secs(3);
const BLOCK_FRAMES: usize = 128;

struct Block {
    /// The number of the first frame.
    start: u64,
    len: usize,
    frames: [StereoFrame; BLOCK_FRAMES],
}

/// What the two ends share beside the blocks.
struct Shared {
    controls: Arc<Controls>,
    epoch: Instant,
    rate: u32,
    /// Frames before this one are to be thrown away.
    cut_at: AtomicU64,
    /// The writer has nothing more for now, so an empty ring is no underrun.
    resting: AtomicBool,
    /// Frames before this one have gone to the device.
    committed: AtomicU64,
    /// When frame 0 would have been heard had the sound never stopped, in µs from the epoch.
    origin: AtomicI64,
    /// How many frames the device takes at once.
    request: AtomicU64,
}

/// Makes the two ends of a ring.
pub(super) fn ring(rate: u32, controls: Arc<Controls>) -> (RingWriter, RingReader) {
    let capacity = (frames_in(CAPACITY, rate) as usize).div_ceil(BLOCK_FRAMES);
    let (blocks, queued) = HeapRb::new(capacity).split();
    let shared = Arc::new(Shared {
        controls,
        epoch: Instant::now(),
        rate,
        cut_at: 0.into(),
        resting: true.into(),
        committed: 0.into(),
        origin: 0.into(),
        request: 0.into(),
    });
    let reader = RingReader::new(queued, Arc::clone(&shared));
    (
        RingWriter { blocks, shared, held: Vec::new(), resting: true, written: 0, furthest: 0 },
        reader,
    )
}

/// The render thread's end.
pub(super) struct RingWriter {
    blocks: HeapProd<Block>,
    shared: Arc<Shared>,
    /// The blocks that [`Self::flush`] has not yet put in the ring.
    held: Vec<Block>,
    resting: bool,
    /// The number of the next frame.
    written: u64,
    /// The most that `written` has been.
    furthest: u64,
}

impl RingWriter {
    pub fn wants_more(&self) -> bool {
        !self.is_ahead_by(DEPTH)
    }

    /// Whether `time` has been written, and enough for a device that takes more than that at once.
    fn is_ahead_by(&self, time: Duration) -> bool {
        let request = self.shared.request.load(Relaxed);
        self.written >= self.committed() + frames_in(time, self.shared.rate).max(request * 3 / 2)
    }

    pub fn push(&mut self, frames: &[StereoFrame]) {
        for part in frames.chunks(BLOCK_FRAMES) {
            let mut frames = [[0.0; 2]; BLOCK_FRAMES];
            frames[..part.len()].copy_from_slice(part);
            self.held.push(Block { start: self.written, len: part.len(), frames });
            self.written += part.len() as u64;
        }
        self.furthest = self.furthest.max(self.written);
        self.resting = false;
        self.flush();
    }

    /// Puts the held blocks in the ring, all at once, if they are enough to play on from.
    ///
    /// They stay held during a pause: a stopped device discards nothing, so a few changes would
    /// fill the ring.
    pub fn flush(&mut self) {
        if (self.resting || self.is_ahead_by(FIRST_PORTION)) && !self.shared.controls.is_paused() {
            let count = self.held.len().min(self.blocks.vacant_len());
            self.blocks.push_iter(self.held.drain(..count));
            self.shared.resting.store(self.resting, Release);
        }
    }

    /// Makes `frame` the next to be written. What is queued plays on until it has been replaced.
    pub fn go_back(&mut self, frame: u64) {
        self.held.retain(|block| block.start < frame);
        self.written = frame;
    }

    /// Throws away what has not been played.
    pub fn cut(&mut self) {
        self.held.clear();
        self.rest();
        self.written = self.furthest;
        self.shared.cut_at.store(self.furthest, Release);
    }

    /// Lets the ring run empty without counting an underrun.
    pub fn rest(&mut self) {
        self.resting = true;
        self.shared.resting.store(true, Release);
        self.flush();
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    /// The first frame that is still to go to the device.
    pub fn committed(&self) -> u64 {
        self.shared.committed.load(Acquire).max(self.shared.cut_at.load(Relaxed))
    }

    /// The number of the frame that is leaving the loudspeaker.
    pub fn heard(&self) -> u64 {
        let shared = &self.shared;
        let committed = shared.committed.load(Acquire);
        let micros = shared.epoch.elapsed().as_micros() as i64 - shared.origin.load(Relaxed);
        committed.min(micros.max(0) as u64 * u64::from(shared.rate) / 1_000_000)
    }

    /// Whether all that was written has been heard or thrown away.
    pub fn is_drained(&self) -> bool {
        self.heard().max(self.shared.cut_at.load(Relaxed)) >= self.written
    }
}

#[cfg(test)]
mod tests;
