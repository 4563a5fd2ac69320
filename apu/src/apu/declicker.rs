//! Hides the pops that writes to $4011 make. No console does this.
//!
//! Many drivers reset the DMC's level before each sample, and the jump is heard as a click. Here a
//! jump is cancelled by an offset, which then glides back to zero. Samples keep their shape, and
//! the level still ends where the tune put it, so it turns the triangle down as it should.

use crate::time::Cycle;

/// Writes closer together than this, 4.6 ms, are a stream of PCM and not lone jumps.
const STREAM_GAP: Cycle = 8192;
/// The offset moves at each multiple of this, in steps too small to hear.
const GLIDE_PERIOD: Cycle = 512;
/// In silence the whole range takes 1.2 s, which leaves a hundredth of a pop's energy.
const SILENT_STEP: f32 = 1.0 / 32.0;
/// A sample masks a quicker glide, and the offsets of a run of drums must not pile up.
const MASKED_STEP: f32 = 0.5;

#[derive(Debug, Clone, Default)]
pub(super) struct Declicker {
    /// What is heard, less the true level.
    pub offset: f32,
    /// How far the channel has run.
    pub reached: Cycle,
    /// A write before this cycle continues a stream.
    stream_until: Cycle,
}

impl Declicker {
    /// Notes a write that moves the level by `jump`.
    pub fn write(&mut self, now: Cycle, jump: f32) {
        if now >= self.stream_until {
            self.offset = (self.offset - jump).clamp(-127.0, 127.0);
        } else if jump != 0.0 {
            self.offset = 0.0;
        }
        self.stream_until = now + STREAM_GAP;
    }

    /// Returns the end of the next stretch over which the offset holds, `until` at the latest.
    pub fn steady_until(&self, until: Cycle) -> Cycle {
        (self.reached + 1).next_multiple_of(GLIDE_PERIOD).min(until)
    }

    /// Ends such a stretch.
    pub fn glide(&mut self, now: Cycle, sample_is_playing: bool) {
        self.reached = now;
        if now.is_multiple_of(GLIDE_PERIOD) {
            let step = if sample_is_playing { MASKED_STEP } else { SILENT_STEP };
            self.offset -= self.offset.clamp(-step, step);
        }
    }
}
