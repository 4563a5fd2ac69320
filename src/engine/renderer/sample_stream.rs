//! Hands out mixed blocks as the buffers that a caller asks for, up to the end of the track.

use std::ops::Range;

use super::Warning;
use super::fade::Fade;
use super::routing::Routing;
use crate::engine::{Sample, Timing};

/// Mixes the tune's next block.
type MixNext<'a> = &'a mut dyn FnMut(&mut Routing);

/// The half of a renderer that comes after the machine.
pub(super) struct SampleStream {
    pub routing: Routing,
    pub sample_rate: u32,
    pub timing: Timing,
    pub endless: bool,
    pub frame: u64,
    /// How many frames of the mixed block have been given out.
    pub taken: usize,
    pub clipped: u64,
}

impl SampleStream {
    pub fn new(routing: Routing, sample_rate: u32, timing: Timing) -> Self {
        Self { routing, sample_rate, timing, endless: false, frame: 0, taken: 0, clipped: 0 }
    }

    pub fn render<S: Sample>(
        &mut self,
        out: &mut [S],
        stems: &mut [Vec<S>],
        mix_next: MixNext,
    ) -> usize {
        stems.iter_mut().for_each(Vec::clear);
        let (fade, width) = (self.fade(), self.routing.mix().width());
        let wanted = fade.end.saturating_sub(self.frame).min((out.len() / width) as u64) as usize;
        let mut rest = &mut out[..wanted * width];
        while !rest.is_empty() {
            let frames = self.ready_frames(mix_next).min(rest.len() / width);
            let range = self.taken..self.taken + frames;
            let (part, later) = rest.split_at_mut(frames * width);
            self.clipped +=
                fade.write(self.frame, self.routing.sides(self.routing.mix(), &range), part);
            for (stem, &route) in stems.iter_mut().zip(self.routing.stems()) {
                let start = stem.len();
                stem.resize(start + frames * route.width(), S::from_level(0.0));
                fade.write(self.frame, self.routing.sides(route, &range), &mut stem[start..]);
            }
            self.advance(frames);
            rest = later;
        }
        wanted * width
    }

    /// The frames left in the mixed block, after mixing another if it is used up.
    pub fn ready_frames(&mut self, mix_next: MixNext) -> usize {
        if self.untaken_frames() == 0 {
            mix_next(&mut self.routing);
            self.taken = 0;
        }
        self.untaken_frames()
    }

    pub fn untaken_frames(&self) -> usize {
        self.routing.block_frames() - self.taken
    }

    pub fn advance(&mut self, frames: usize) {
        self.taken += frames;
        self.frame += frames as u64;
    }

    pub fn frames_to_come(&self) -> Range<u64> {
        self.frame..self.fade().end.max(self.frame)
    }

    pub fn fade(&self) -> Fade {
        if self.endless { Fade::NEVER } else { Fade::new(&self.timing, self.sample_rate) }
    }

    pub fn clipping(&self) -> Option<Warning> {
        (self.clipped > 0).then_some(Warning::Clipped(self.clipped))
    }
}
