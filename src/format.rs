//! NSFe, NSF, NSF2 and M3U, read into one immutable [`Album`].

mod album;
mod chunk;
mod draft;
mod entry;
mod error;
mod file;
mod finder;
mod hardware;
mod loader;
mod m3u;
mod nsf;
mod nsfe;
mod program;
#[cfg(test)]
mod properties;
mod shelf;
mod text;
mod time;
mod track;
mod writer;

pub use album::Album;
pub(crate) use album::{Format, Tags};
pub(crate) use entry::{Entry, Source};
pub use error::{LoadError, LoadErrorKind};
pub(crate) use file::{InputFile, MUSIC_EXTENSIONS, has_extension};
pub use hardware::{Chip, Device, Region};
pub(crate) use loader::Loader;
pub(crate) use program::{Nsf2Features, Program};
pub(crate) use shelf::MusicFile;
pub(crate) use text::{Charset, is_printable, label, printable};
pub(crate) use time::{format_time, milliseconds, parse_time};
pub(crate) use track::{Authority, StatedTiming};
pub use track::{Loop, Song, Track};

pub(crate) mod public {
    #[cfg(fuzzing)]
    pub use super::m3u::fuzz_playlist;
    pub use super::{Album, Chip, Device, LoadError, LoadErrorKind, Loop, Region, Song, Track};
}
