//! Copies of the machine along a track, from which seeks start.

use famiplay_apu::{BLOCK_CYCLES, Cycle, Detail, Setup};

use crate::engine::machine::{Machine, Workspace};

/// About five seconds.
const FIRST_SPACING: Cycle = 256 * BLOCK_CYCLES;
/// About 4 MiB. A longer track spreads them further apart.
const MOST: usize = 64;
/// About an hour, so that an absurd stated length does not keep a core busy.
const FARTHEST: Cycle = 200_000 * BLOCK_CYCLES;

pub(super) struct Snapshots {
    /// In time order, from the fresh machine on.
    machines: Vec<Box<Machine>>,
    spacing: Cycle,
    /// Runs ahead to take them.
    look_ahead: Option<(Box<Machine>, Workspace)>,
    pub setup: Setup,
}

impl Snapshots {
    pub fn new(fresh: Box<Machine>, setup: Setup) -> Self {
        Self { machines: vec![fresh], spacing: FIRST_SPACING, look_ahead: None, setup }
    }

    /// The last snapshot at or before `cycle`.
    pub fn latest(&self, cycle: Cycle) -> &Machine {
        &self.machines[self.machines.partition_point(|machine| machine.now() <= cycle) - 1]
    }

    /// At another speed only the fresh machine is still of use.
    pub fn set_speed(&mut self, speed: f64) {
        self.machines.truncate(1);
        self.machines[0].set_speed(speed);
        (self.spacing, self.look_ahead) = (FIRST_SPACING, None);
    }

    /// Runs one block further towards `end`, and says whether there was any way to go.
    pub fn extend(&mut self, end: Cycle) -> bool {
        let last = self.latest(Cycle::MAX).now();
        if last + self.spacing >= end.min(FARTHEST) {
            return false;
        }
        let (look_ahead, workspace) = self
            .look_ahead
            .get_or_insert_with(|| (self.machines[0].clone(), Workspace::growing(&self.setup)));
        look_ahead.run_block(Detail::State, workspace);
        if look_ahead.now() >= last + self.spacing {
            self.machines.push(look_ahead.clone());
        }
        if self.machines.len() > MOST {
            self.machines = self.machines.drain(..).step_by(2).collect();
            self.spacing *= 2;
        }
        true
    }
}
