//! One channel's level over one block, as a list of edges.

use crate::time::{Cycle, Steps};

/// A change to `level`, at `time` since the start of the block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub time: u32,
    pub level: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    origin: Cycle,
    /// How far the channel has run.
    reached: Cycle,
    level: f32,
    /// While recording, the first entry is the level that the block began with.
    edges: Vec<Edge>,
    recording: bool,
    moved: bool,
}

impl Trace {
    pub fn new(level: f32, capacity: usize) -> Self {
        Self {
            level,
            edges: Vec::with_capacity(capacity),
            ..Self::default()
        }
    }

    pub fn begin(&mut self, origin: Cycle, recording: bool) {
        (self.origin, self.reached) = (origin, origin);
        (self.recording, self.moved) = (recording, false);
        self.edges.clear();
        if recording {
            self.edges.push(Edge {
                time: 0,
                level: self.level,
            });
        }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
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

    /// Adds an edge that is known to be one. Only while recording.
    #[inline]
    pub fn push(&mut self, time: Cycle, level: f32) {
        self.edges.push(Edge {
            time: (time - self.origin) as u32,
            level,
        });
        self.level = level;
    }

    /// Adds an edge if the level is new. Only while recording.
    #[inline]
    pub fn update(&mut self, time: Cycle, level: f32) {
        // Whether a wave's next sample differs is too random to branch on.
        let kept = self.edges.len() + usize::from(level.to_bits() != self.level.to_bits());
        self.push(time, level);
        self.edges.truncate(kept);
    }

    /// Adds an edge for every step. Only while recording.
    #[inline]
    pub fn extend(&mut self, steps: Steps, mut next_level: impl FnMut() -> f32) {
        if steps.count == 0 {
            return;
        }
        let (first, period) = ((steps.first - self.origin) as u32, steps.period as u32);
        let edge = |step| Edge {
            time: first + step * period,
            level: next_level(),
        };
        self.edges.extend((0..steps.count as u32).map(edge));
        self.level = self.edges[self.edges.len() - 1].level;
    }

    /// Runs a rectangular wave up to `until`.
    #[inline]
    pub fn rectangle(&mut self, until: Cycle, wave: Rectangle, steps: Steps) {
        let Rectangle {
            length,
            width,
            phase,
            volume,
        } = wave;
        let volume = f32::from(volume);
        let mut high = phase < width;
        self.resume(until, if high { volume } else { 0.0 });
        if volume == 0.0 || !self.oscillates() {
            return;
        }
        let mut step = u64::from(if high { width } else { length } - phase);
        while step <= steps.count {
            high = !high;
            self.push(steps.time(step), if high { volume } else { 0.0 });
            step += u64::from(if high { width } else { length - width });
        }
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
