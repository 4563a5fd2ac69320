//! The hardware that a file can ask for.

/// A console family. It sets the CPU clock, the APU's tables and the frame rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Region {
    /// The Famicom and the American NES.
    Ntsc,
    /// The European NES.
    Pal,
    /// Clones with NTSC tables at the PAL frame rate.
    Dendy,
}

impl Region {
    /// In the order of the `regn` chunk's bits.
    pub(crate) const ALL: [Self; 3] = [Self::Ntsc, Self::Pal, Self::Dendy];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ntsc => "ntsc",
            Self::Pal => "pal",
            Self::Dendy => "dendy",
        }
    }
}

/// A sound chip that a tune can use beside the console's own APU.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chip {
    /// Konami VRC6.
    Vrc6,
    /// Konami VRC7, or the Yamaha YM2413 in its place.
    Vrc7,
    /// The Famicom Disk System.
    Fds,
    /// Nintendo MMC5.
    Mmc5,
    /// Namco 163.
    N163,
    /// Sunsoft 5B.
    Sunsoft5b,
    /// The second APU of V.R. Technology's VT02 and later.
    Vt02,
}

impl Chip {
    /// In the order of the header's chip bits.
    pub(crate) const ALL: [Self; 7] =
        [Self::Vrc6, Self::Vrc7, Self::Fds, Self::Mmc5, Self::N163, Self::Sunsoft5b, Self::Vt02];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vrc6 => "vrc6",
            Self::Vrc7 => "vrc7",
            Self::Fds => "fds",
            Self::Mmc5 => "mmc5",
            Self::N163 => "n163",
            Self::Sunsoft5b => "5b",
            Self::Vt02 => "vt02",
        }
    }
}

/// An output whose level the `mixe` chunk can set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// The APU's two pulses.
    ApuPulses,
    /// The APU's triangle, noise and DMC.
    ApuTnd,
    /// Konami VRC6.
    Vrc6,
    /// Konami VRC7 or Yamaha YM2413.
    Vrc7,
    /// The Famicom Disk System.
    Fds,
    /// Nintendo MMC5.
    Mmc5,
    /// Namco 163.
    N163,
    /// Sunsoft 5B.
    Sunsoft5b,
}

impl Device {
    /// In the order of the `mixe` chunk's device numbers.
    pub(crate) const ALL: [Self; 8] = [
        Self::ApuPulses,
        Self::ApuTnd,
        Self::Vrc6,
        Self::Vrc7,
        Self::Fds,
        Self::Mmc5,
        Self::N163,
        Self::Sunsoft5b,
    ];
}
