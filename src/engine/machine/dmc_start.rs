//! The level at which a track's DMC starts.
//!
//! Many drivers set the DMC's level in INIT, to turn the triangle and the noise down. In the game
//! that step was long past when the music began, but here it would open the track with a thump. So
//! INIT is rehearsed, and the real run starts with the level that INIT leaves already in place.

use famiplay_apu::{Cycle, Setup};

use super::{Chips, Machine, Observer, Workspace};
use crate::engine::{Options, setup};
use crate::format::{Program, Song};

pub(super) const DMC_LEVEL: u16 = 0x4011;

/// An INIT that runs for longer than this, about 0.3 s, is itself the performance.
const LONGEST_INIT: Cycle = 1 << 19;
/// So is one that moves the level up and down more often than this: it plays a sample.
const MOST_SLOPES: usize = 3;

/// The hardware as `song` is to find it.
pub(in crate::engine) fn hardware_for(program: &Program, song: Song, options: &Options) -> Setup {
    let mut setup = setup::hardware(program, options);
    setup.dmc_level = level_left_by_init(program, song, options, &setup);
    setup
}

fn level_left_by_init(
    program: &Program,
    song: Song,
    options: &Options,
    setup: &Setup,
) -> Option<u8> {
    let mut machine = Machine::new(program, song, options, setup);
    let (mut workspace, mut writes) = (Workspace::growing(setup), LevelWrites(vec![(0, 0)]));
    while machine.driver.init_ended_at.is_none() && machine.now() < LONGEST_INIT {
        machine.observe_block(&mut workspace, &mut writes);
    }
    let (ended_at, LevelWrites(mut levels)) = (machine.driver.init_ended_at?, writes);
    levels.retain(|&(time, _)| time < ended_at);
    levels.dedup_by_key(|&mut (_, level)| level);
    let mut slopes: Vec<_> = levels.windows(2).map(|pair| pair[0].1 < pair[1].1).collect();
    slopes.dedup();
    (1..=MOST_SLOPES).contains(&slopes.len()).then_some(levels.last()?.1)
}

struct LevelWrites(Vec<(Cycle, u8)>);

impl Observer for LevelWrites {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        if address == DMC_LEVEL {
            self.0.push((now, value & 0x7F));
        }
    }
}
