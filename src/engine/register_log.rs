//! What a tune says to the hardware, write by write.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::time::Duration;

use famiplay_apu::Cycle;

use super::machine::{Chips, Machine, Observer, Ram, Workspace};
use super::{Options, OptionsError, setup};
use crate::format::{Album, Track};

/// Every write that a track makes to a sound chip or a bank register, and each call of INIT and PLAY.
///
/// The track runs with synthesis off, in constant memory. The player's own set-up is not listed, nor
/// is a write to a chip that the file does not declare. The options for region, speed and quirks apply.
///
/// ```
/// use famiplay::{Album, LogEvent, Options, RegisterLog};
/// use std::time::Duration;
///
/// let album = Album::open("roms/demo.nsfe")?;
/// let first_second = Duration::ZERO..Duration::from_secs(1);
/// let mut log = RegisterLog::new(&album, &album.tracks()[2], &Options::default(), first_second)?;
/// assert!(matches!(log.next(), Some((0, LogEvent::Init { song_index: 2, .. }))));
/// // The first call comes as soon as INIT has returned.
/// assert_eq!(log.filter(|(_, event)| matches!(event, LogEvent::Play { .. })).count(), 61);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RegisterLog {
    machine: Box<Machine>,
    workspace: Workspace,
    block: BlockEvents,
}

/// One entry of a [`RegisterLog`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogEvent {
    /// The player calls INIT.
    Init {
        /// Where INIT is.
        address: u16,
        /// The song, counted from 0, which INIT finds in the accumulator.
        song_index: u8,
    },
    /// The player calls PLAY.
    Play {
        /// Where PLAY is.
        address: u16,
    },
    /// The tune writes to a sound chip or a bank register.
    Write {
        /// The register.
        address: u16,
        /// The byte that the tune wrote.
        value: u8,
    },
}

/// The events of the last block that have yet to be taken.
struct BlockEvents {
    events: VecDeque<(Cycle, LogEvent)>,
    wanted: Range<Cycle>,
    init_address: u16,
    play_address: u16,
}

impl RegisterLog {
    /// The log of `span`, which is on the track's own clock.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or names a channel that the album lacks.
    pub fn new(
        album: &Album,
        track: &Track,
        options: &Options,
        span: Range<Duration>,
    ) -> Result<Self, OptionsError> {
        options.check(album)?;
        let program = &album.program;
        // This hardware has no DMC level preset, which would replace the values that INIT writes.
        let setup = setup::hardware(program, options);
        let cycle = |time| setup::cycle_at(&setup, time);
        Ok(Self {
            machine: Machine::new(program, track.song, options, &setup),
            workspace: Workspace::growing(&setup),
            block: BlockEvents {
                events: VecDeque::new(),
                wanted: cycle(span.start)..cycle(span.end),
                init_address: program.init_address,
                play_address: program.play_address,
            },
        })
    }
}

impl Iterator for RegisterLog {
    /// An event, after the number of CPU cycles since the start of the track.
    type Item = (u64, LogEvent);

    fn next(&mut self) -> Option<Self::Item> {
        while self.block.events.is_empty()
            && self.machine.now() < self.block.wanted.end
            && self.machine.jammed_at().is_none()
        {
            self.machine.observe_block(&mut self.workspace, &mut self.block);
        }
        self.block.events.pop_front()
    }
}

impl fmt::Debug for RegisterLog {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("RegisterLog").finish_non_exhaustive()
    }
}

impl BlockEvents {
    fn add(&mut self, now: Cycle, event: LogEvent) {
        if self.wanted.contains(&now) {
            self.events.push_back((now, event));
        }
    }
}

impl Observer for BlockEvents {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        self.add(now, LogEvent::Write { address, value });
    }

    fn bank_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        self.add(now, LogEvent::Write { address, value });
    }

    fn init_called(&mut self, now: Cycle, song_index: u8) {
        self.add(now, LogEvent::Init { address: self.init_address, song_index });
    }

    fn play_called(&mut self, now: Cycle, _: Option<Ram>, _: Chips) {
        self.add(now, LogEvent::Play { address: self.play_address });
    }
}
