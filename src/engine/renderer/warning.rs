//! What a renderer has to report.

use std::fmt;

use crate::engine::Silence;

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

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Jammed(address) => write!(formatter, "the CPU jammed at ${address:04X}"),
            Self::Clipped(count) => write!(formatter, "{count} samples clipped; lower the gain"),
            Self::Silent(cause) => write!(formatter, "no sound: {cause}"),
        }
    }
}
