//! A stepped signal, as the times at which it changes and the levels that it changes to.

/// The first entry is the level at time 0. Times count from the start of the block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edges<'a> {
    pub times: &'a [u32],
    pub levels: &'a [f32],
}

impl Edges<'_> {
    pub const SILENCE: Self = Self { times: &[0], levels: &[0.0] };

    pub fn len(self) -> usize {
        self.times.len()
    }

    pub fn first_level(self) -> f32 {
        self.levels[0]
    }

    pub fn last_level(self) -> f32 {
        self.levels[self.levels.len() - 1]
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
        Self { times: vec![0; capacity], levels: vec![0.0; capacity] }
    }

    pub fn first(&self, count: usize) -> Edges<'_> {
        Edges { times: &self.times[..count], levels: &self.levels[..count] }
    }

    /// Times and levels to overwrite.
    #[inline(always)]
    pub fn room(&mut self, start: usize, count: usize) -> (&mut [u32], &mut [f32]) {
        if self.times.len() < start + count {
            self.grow(start + count);
        }
        (&mut self.times[start..][..count], &mut self.levels[start..][..count])
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.times.resize(length, 0);
        self.levels.resize(length, 0.0);
    }
}
