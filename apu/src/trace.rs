//! One channel's level over one block, as a list of edges.

use crate::edges::{EdgeBuffer, Edges};
use crate::time::{Cycle, Steps};

#[derive(Debug, Default)]
pub(crate) struct Trace {
    origin: Cycle,
    /// How far the channel has run.
    reached: Cycle,
    level: f32,
    /// The first `length` entries count. While recording, they start with the block's first level.
    edges: EdgeBuffer,
    length: usize,
    recording: bool,
    moved: bool,
}

impl Trace {
    pub fn new(level: f32, capacity: usize) -> Self {
        Self { level, edges: EdgeBuffer::with_capacity(capacity), ..Self::default() }
    }

    pub fn begin(&mut self, origin: Cycle, recording: bool) {
        (self.origin, self.reached) = (origin, origin);
        (self.recording, self.moved) = (recording, false);
        self.length = 0;
        if recording {
            self.push(origin, self.level);
        }
    }

    pub fn edges(&self) -> Edges<'_> {
        self.edges.first(self.length)
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.recording
    }

    /// Whether the level was anything but flat in this block. Known even when not recording.
    pub fn moved(&self) -> bool {
        self.moved
    }

    /// Begins a run up to `until`. Whatever changed the channel since its last run did so at the
    /// end of that run, and `level` is the result.
    #[inline]
    pub fn resume(&mut self, until: Cycle, level: f32) {
        if level != self.level {
            self.moved = true;
            self.level = level;
            if self.recording {
                self.push(self.reached, level);
            }
        }
        self.reached = until;
    }

    /// Notes that the channel oscillates in this run, and says whether its edges are wanted.
    #[inline]
    pub fn oscillates(&mut self) -> bool {
        self.moved = true;
        self.recording
    }

    /// Adds one edge. Only while recording.
    #[inline]
    pub fn push(&mut self, time: Cycle, level: f32) {
        self.record(1, |pen| pen.push(time, level));
    }

    /// Adds an edge for every step. Only while recording.
    #[inline(always)]
    pub fn extend(&mut self, steps: Steps, mut next_level: impl FnMut() -> f32) {
        self.record(steps.count, |pen| {
            let mut time = (steps.first - pen.origin) as u32;
            for (edge_time, level) in pen.times.iter_mut().zip(&mut *pen.levels) {
                pen.level = next_level();
                (*edge_time, *level) = (time, pen.level);
                time = time.wrapping_add(steps.period as u32);
            }
            pen.used = pen.times.len();
        });
    }

    /// Lends out a pen for at most `most` edges. Only while recording.
    #[inline(always)]
    pub fn record(&mut self, most: u64, draw: impl FnOnce(&mut Pen)) {
        let (times, levels) = self.edges.room(self.length, most as usize);
        let mut pen = Pen { times, levels, used: 0, origin: self.origin, level: self.level };
        draw(&mut pen);
        self.length += pen.used;
        self.level = pen.level;
    }

    /// Runs a rectangular wave up to `until`.
    #[inline]
    pub fn rectangle(&mut self, until: Cycle, wave: Rectangle, steps: Steps) {
        let Rectangle { length, width, phase, volume } = wave;
        let volume = f32::from(volume);
        let mut high = phase < width;
        self.resume(until, if high { volume } else { 0.0 });
        if volume == 0.0 || !self.oscillates() {
            return;
        }
        let mut step = u64::from(if high { width } else { length } - phase);
        self.record(steps.count, |pen| {
            while step <= steps.count {
                high = !high;
                pen.push(steps.time(step), if high { volume } else { 0.0 });
                step += u64::from(if high { width } else { length - width });
            }
        });
    }
}

/// The end of a trace, in a form that an inner loop can keep in registers.
pub(crate) struct Pen<'a> {
    times: &'a mut [u32],
    levels: &'a mut [f32],
    used: usize,
    origin: Cycle,
    level: f32,
}

impl Pen<'_> {
    #[inline(always)]
    pub fn push(&mut self, time: Cycle, level: f32) {
        self.times[self.used] = (time as u32).wrapping_sub(self.origin as u32);
        self.levels[self.used] = level;
        self.used += 1;
        self.level = level;
    }

    /// Adds an edge for each step, of which there are from 1 to `N`.
    #[inline(always)]
    pub fn push_first_of<const N: usize>(&mut self, steps: Steps, levels: [f32; N]) {
        let (first, period) = ((steps.first - self.origin) as u32, steps.period as u32);
        let times: [_; N] = std::array::from_fn(|step| first + step as u32 * period);
        self.times[self.used..][..N].copy_from_slice(&times);
        self.levels[self.used..][..N].copy_from_slice(&levels);
        self.used += steps.count as usize;
        self.level = levels[(steps.count - 1) as usize % N];
    }

    /// Adds an edge only if the level is new.
    #[inline(always)]
    pub fn update(&mut self, time: Cycle, level: f32) {
        // Whether a wave's next sample differs is too random to branch on.
        let is_same = level.to_bits() == self.level.to_bits();
        self.push(time, level);
        self.used -= usize::from(is_same);
    }
}

/// A wave that is at `volume` for the first `width` of its `length` steps.
#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    pub length: u8,
    pub width: u8,
    pub phase: u8,
    pub volume: u8,
}
