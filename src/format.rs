//! Parses bytes: NSFe, NSF and NSF2 into an [`Album`], and M3U and PLS into a [`Playlist`].

mod album;
mod builder;
mod chunk;
mod edit;
mod error;
mod file;
mod hardware;
mod names;
mod nsf;
mod nsfe;
mod playlist;
mod program;
#[cfg(test)]
mod properties;
mod rescue;
mod text;
mod time;
mod track;
mod writer;

use album::AlbumTags;
pub use album::{Album, FileFormat};
pub use error::{LoadError, LoadErrorKind};
#[cfg(feature = "collection")]
pub(crate) use file::check_readable;
pub use hardware::{Chip, Device, Region};
pub use names::ParseNameError;
pub(crate) use names::names;
pub use playlist::{AppliedLines, Playlist, PlaylistLine};
pub(crate) use program::{Nsf2Features, Program};
use text::label;
pub use text::{Charset, printable};
pub use time::parse_time;
pub(crate) use track::Authority;
use track::StatedTiming;
pub use track::{Loop, Song, Track};
