//! One channel's level over one block, as a list of edges.
//!
//! A channel does nothing until a register access or the end of the block makes it catch up. Each
//! such *run* begins with [`Waveform::resume`]. If the channel's level moves by itself, it then
//! asks [`Waveform::oscillates`] whether edges are wanted. During a seek they are not, and the
//! channel only works out the state in which it ends.

use crate::edges::{EdgeBuffer, Edges};
use crate::time::{Cycle, Steps};

#[derive(Debug, Default)]
pub(crate) struct Waveform {
    /// The start of the block, from which the times of edges count.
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

impl Waveform {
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

    pub fn follow(&mut self, earlier: &Self) {
        self.level = earlier.level;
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

    /// Begins a run up to `until`, from `level`. If that is a new level, a write or a clock changed
    /// it just where the last run ended, so an edge goes there.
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
        self.record(1, |writer| writer.push(time, level));
    }

    /// Adds an edge for every step, at the levels `level_of(0)`, `level_of(1)` and so on. Only while
    /// recording.
    #[inline(always)]
    pub fn extend(&mut self, steps: Steps, mut level_of: impl FnMut(usize) -> f32) {
        self.record(steps.count, |writer| {
            let mut time = (steps.first - writer.origin) as u32;
            for step in 0..steps.count as usize {
                (writer.times[step], writer.levels[step]) = (time, level_of(step));
                time = time.wrapping_add(steps.period as u32);
            }
            writer.used = writer.times.len();
            writer.level = writer.levels.last().copied().unwrap_or(writer.level);
        });
    }

    /// Lets `write` add at most `most` edges. Only while recording.
    #[inline(always)]
    pub fn record(&mut self, most: u64, write: impl FnOnce(&mut EdgeWriter)) {
        let (times, levels) = self.edges.room(self.length, most as usize);
        let mut writer =
            EdgeWriter { times, levels, used: 0, origin: self.origin, level: self.level };
        write(&mut writer);
        self.length += writer.used;
        self.level = writer.level;
    }

    /// Lets `run` make a run, and adds `offset` to all of its levels.
    pub fn raised_by(&mut self, offset: f32, run: impl FnOnce(&mut Self)) {
        let first = self.length;
        self.level -= offset;
        run(self);
        self.level += offset;
        for level in self.edges.room(first, self.length - first).1 {
            *level += offset;
        }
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
        // The step of the next edge, counted from 1.
        let mut step = u64::from(if high { width } else { length } - phase);
        self.record(steps.count, |writer| {
            while step <= steps.count {
                high = !high;
                writer.push(steps.time(step), if high { volume } else { 0.0 });
                step += u64::from(if high { width } else { length - width });
            }
        });
    }
}

/// Appends to a waveform. It holds copies of the few fields that this takes, so that an inner loop
/// can keep them in registers.
pub(crate) struct EdgeWriter<'a> {
    times: &'a mut [u32],
    levels: &'a mut [f32],
    used: usize,
    origin: Cycle,
    level: f32,
}

impl EdgeWriter<'_> {
    #[inline(always)]
    pub fn push(&mut self, time: Cycle, level: f32) {
        self.times[self.used] = (time as u32).wrapping_sub(self.origin as u32);
        self.levels[self.used] = level;
        self.used += 1;
        self.level = level;
    }

    /// Adds an edge for each step, of which there are from 1 to `N`. A copy of fixed size is
    /// quicker, so all `N` are written, and the surplus is left beyond the end.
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
        // Whether a wave's next sample differs is too random to branch on, so the edge is always
        // written, and then taken back if it changed nothing.
        let used = self.used + usize::from(level.to_bits() != self.level.to_bits());
        self.push(time, level);
        self.used = used;
    }
}

/// A wave that is at `volume` for the first `width` of its `length` steps.
#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    pub length: u8,
    pub width: u8,
    /// The step on which the wave now stands.
    pub phase: u8,
    pub volume: u8,
}
