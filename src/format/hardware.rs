//! The hardware that a file can ask for.

use super::names;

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

// The values are in the order of the `regn` chunk's bits.
names!(Region, "region", { Ntsc: "ntsc", Pal: "pal", Dendy: "dendy", });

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

// The values are in the order of the header's chip bits.
names!(Chip, "chip", {
    Vrc6: "vrc6",
    Vrc7: "vrc7",
    Fds: "fds",
    Mmc5: "mmc5",
    N163: "n163",
    Sunsoft5b: "5b",
    Vt02: "vt02",
});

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
