//! What a renderer has to report.

use std::fmt;
use std::ops::Range;

use crate::engine::Silence;
use crate::engine::machine::Machine;

/// Something that went wrong without stopping the renderer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The tune ran a jam opcode at this address, which stopped the CPU.
    Jammed(u16),
    /// This many samples went past full scale and were saturated.
    Clipped(u64),
    /// No channel, muted or not, made a sound from the start of the track to its end.
    Silent(Silence),
}

impl Warning {
    /// A jam, or else silence once a track of some length has ended.
    pub(super) fn of_machine(machine: &Machine, frames_to_come: &Range<u64>) -> Option<Self> {
        let has_ended = frames_to_come.start > 0 && frames_to_come.is_empty();
        let silent = machine.silence().filter(|_| has_ended).map(Self::Silent);
        machine.jammed_at().map(Self::Jammed).or(silent)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Jammed(address) => write!(formatter, "the CPU jammed at ${address:04X}"),
            Self::Clipped(count) => write!(formatter, "{count} samples clipped; lower the gain"),
            Self::Silent(cause) => write!(formatter, "no sound: {cause}"),
        }
    }
}
