//! NSFe, NSF, NSF2 and M3U, read into one immutable [`Album`].

mod album;
mod chunk;
mod draft;
mod entry;
mod error;
mod file;
mod hardware;
mod nsf;
mod nsfe;
mod program;
mod text;
mod time;
mod track;

pub use album::Album;
pub(crate) use album::{Format, Tags};
pub(crate) use entry::Entry;
pub use error::{LoadError, LoadErrorKind};
pub use hardware::{Chip, Device, Region};
pub(crate) use program::{Nsf2Features, Program};
pub(crate) use text::{Charset, label, printable};
pub(crate) use time::{format_time, milliseconds, parse_time};
pub(crate) use track::{Authority, StatedTiming};
pub use track::{Loop, Song, Track};

pub(crate) mod public {
    pub use super::{Album, Chip, Device, LoadError, LoadErrorKind, Loop, Region, Song, Track};
}
