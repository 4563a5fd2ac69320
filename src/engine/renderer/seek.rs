//! Moving along a track, and changing the pace of its clock.

use std::time::Duration;

use famiplay_apu::{BLOCK_CYCLES, Detail};

use super::Renderer;
use crate::engine::machine::Machine;
use crate::engine::{Options, frames_in};

/// A seek synthesises this much before its target, so that the filters forget how they began.
const RUN_UP: Duration = Duration::from_millis(120);

impl Renderer {
    /// Moves to `position`, or to the end if that comes first. The samples from there on are within
    /// two 16-bit steps of those that playing from the start gives.
    pub fn seek(&mut self, position: Duration) {
        self.seek_to_frame(frames_in(position, self.sample_rate));
    }

    /// Changes the tempo in mid-note. The position and the timing are rescaled with it.
    pub(crate) fn set_speed(&mut self, speed: f64) {
        let speed = speed.clamp(*Options::SPEEDS.start(), *Options::SPEEDS.end());
        let factor = speed / std::mem::replace(&mut self.speed, speed);
        if factor != 1.0 {
            self.machine.set_speed(speed);
            self.snapshots.set_speed(speed);
            self.on_timeline = false;
            self.timing = self.timing.faster(factor);
            self.frame = (self.frame as f64 / factor) as u64;
        }
    }

    /// Works ahead to make later seeks quick, while `keep_going` allows. False when nothing is left.
    pub(crate) fn prepare_seeks(&mut self, mut keep_going: impl FnMut() -> bool) -> bool {
        let frames = self.timing.frames(self.sample_rate).max(self.frame);
        while self.snapshots.extend((frames as f64 * self.cycles_per_frame) as u64) {
            if !keep_going() {
                return true;
            }
        }
        false
    }

    pub(crate) fn seek_to_frame(&mut self, frame: u64) {
        self.seek_while(frame, || true);
    }

    /// Returns false if `keep_going` stopped it on the way. The next seek goes on from there.
    pub(crate) fn seek_while(&mut self, frame: u64, mut keep_going: impl FnMut() -> bool) -> bool {
        let frame = frame.min(self.fade().end);
        let run_up_from = frame.saturating_sub(frames_in(RUN_UP, self.sample_rate));
        if !(self.on_timeline
            && (run_up_from..=frame).contains(&self.frame)
            && self.desk.block_frames() > 0)
        {
            let cycle = (run_up_from as f64 * self.cycles_per_frame) as u64;
            let snapshot = self.snapshots.latest(cycle);
            if !(self.on_timeline && (snapshot.now()..=cycle).contains(&self.machine.now())) {
                (*self.machine).clone_from(snapshot);
            }
            let is_short = |machine: &Machine| machine.now() + BLOCK_CYCLES <= cycle;
            while is_short(&self.machine) && keep_going() {
                self.machine.run_block(Detail::State, &mut self.outputs);
            }
            self.frame = self.desk.restart(self.machine.now());
            (self.taken, self.on_timeline) = (0, true);
            if is_short(&self.machine) {
                return false;
            }
        }
        while self.frame < frame {
            let frames = self.ready_frames().min((frame - self.frame) as usize);
            self.taken += frames;
            self.frame += frames as u64;
        }
        true
    }
}
