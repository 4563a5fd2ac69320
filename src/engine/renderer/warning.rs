//! What a renderer has to report.

use std::fmt;

/// Something that went wrong without stopping the sound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The tune ran a jam opcode at this address, which stopped the CPU.
    Jammed(u16),
    /// This many samples went past full scale and were saturated.
    Clipped(u64),
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Jammed(address) => write!(formatter, "the CPU jammed at ${address:04X}"),
            Self::Clipped(count) => write!(formatter, "{count} samples clipped; lower the gain"),
        }
    }
}
