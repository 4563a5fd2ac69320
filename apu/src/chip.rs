//! The sources of sound.

/// A source of sound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chip {
    /// The console's own APU, which is always present.
    Apu,
    /// Konami VRC6.
    Vrc6,
    /// Konami VRC7 or Yamaha YM2413.
    Vrc7,
    /// The Famicom Disk System's 2C33.
    Fds,
    /// Nintendo MMC5.
    Mmc5,
    /// Namco 163.
    N163,
    /// Sunsoft 5B.
    Sunsoft5b,
    /// The second APU and the PCM of the VT02 and its successors.
    Vt02,
}

impl Chip {
    pub(crate) const ALL: [Self; 8] = [
        Self::Apu,
        Self::Vrc6,
        Self::Vrc7,
        Self::Fds,
        Self::Mmc5,
        Self::N163,
        Self::Sunsoft5b,
        Self::Vt02,
    ];
}
