//! NSFe, NSF, NSF2 and M3U, read into one immutable [`Album`].

mod album;
mod hardware;
mod program;
mod track;

pub use album::Album;
pub use hardware::{Chip, Device, Region};
pub(crate) use program::{Nsf2Features, Program};
pub(crate) use track::{Authority, StatedTiming};
pub use track::{Loop, Song, Track};

pub(crate) mod public {
    pub use super::{Album, Chip, Device, Loop, Region, Song, Track};
}
