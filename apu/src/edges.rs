//! A stepped signal, as the times at which it changes and the levels that it changes to.

/// An [`EdgeBuffer`] has this many entries beyond any list, so that a vector may overshoot the end.
pub(crate) const SLACK: usize = 16;

/// The first entry is the level at time 0. Times count from the start of the block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edges<'a> {
    pub times: &'a [u32],
    pub levels: &'a [f32],
    /// The entries that count. What follows them means nothing.
    pub length: usize,
}

impl Edges<'_> {
    pub fn first_level(self) -> f32 {
        self.levels[0]
    }

    pub fn last_level(self) -> f32 {
        self.levels[self.length - 1]
    }
}

/// Room for edges.
#[derive(Debug, Default)]
pub(crate) struct EdgeBuffer {
    times: Vec<u32>,
    levels: Vec<f32>,
}

impl EdgeBuffer {
    /// Zeroed, which costs nothing on fresh pages. Memory that was only reserved would stay
    /// untouched until it was reused, and a long run would seem to grow track by track.
    pub fn with_capacity(capacity: usize) -> Self {
        let length = if capacity > 0 { capacity + SLACK } else { 0 };
        Self { times: vec![0; length], levels: vec![0.0; length] }
    }

    pub fn first(&self, length: usize) -> Edges<'_> {
        Edges { times: &self.times, levels: &self.levels, length }
    }

    /// Times and levels to overwrite.
    #[inline(always)]
    pub fn room(&mut self, start: usize, count: usize) -> (&mut [u32], &mut [f32]) {
        if self.times.len() < start + count + SLACK {
            self.grow(start + count + SLACK);
        }
        (&mut self.times[start..][..count], &mut self.levels[start..][..count])
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.times.resize(length, 0);
        self.levels.resize(length, 0.0);
    }
}
