//! What a running machine tells the world outside it.

use famiplay_apu::{Activity, Channel, Cycle, Memory, Recording, Sound, Voicing};

use super::board::Board;

/// Follows what a tune says to the sound chips. It cannot affect the machine.
pub(in crate::engine) trait Observer {
    /// A chip has taken a write to one of its registers.
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, chips: Chips);

    /// A register has answered a read.
    fn register_read(&mut self, _now: Cycle, _address: u16, _value: u8, _: Chips) {}

    /// The tune has written a bank register, and the bank is in place.
    fn bank_written(&mut self, _now: Cycle, _address: u16, _value: u8, _: Chips) {}

    /// INIT is about to be called, with `a` in the accumulator.
    fn init_called(&mut self, _now: Cycle, _a: u8) {}

    /// PLAY is about to be called. The RAM is all that the tune's own code can base its next steps
    /// on, if the machine can tell.
    fn play_called(&mut self, _now: Cycle, _: Option<Ram>, _: Chips) {}
}

/// The console's RAM, and the pages of other memory that the tune has changed.
pub(in crate::engine) type Ram<'a> = [&'a [u8]; 2];

/// The sound chips as an observer finds them.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Chips<'a> {
    pub(super) sound: &'a Sound,
    pub(super) recording: &'a Recording,
    /// What the DMC fetches its samples from.
    pub memory: &'a Memory,
}

impl Chips<'_> {
    pub fn activity(self, channel: Channel) -> Activity {
        self.sound.activity(channel, self.recording)
    }

    pub fn voicing(self, channel: Channel) -> Voicing {
        self.sound.voicing(channel)
    }

    pub fn was_tuned_by(self, channel: Channel, address: u16) -> bool {
        self.sound.was_tuned_by(channel, address)
    }
}

/// Where a machine leaves the results of one block. They are not part of its state.
pub(super) struct Reports<'a> {
    pub recording: &'a mut Recording,
    pub observer: Option<&'a mut dyn Observer>,
}

impl Reports<'_> {
    #[inline]
    pub fn tell(&mut self, board: &Board, event: impl FnOnce(&mut dyn Observer, Chips)) {
        if let Some(observer) = &mut self.observer {
            let Board { sound, memory, .. } = board;
            event(*observer, Chips { sound, recording: self.recording, memory: &memory.bytes });
        }
    }
}
