//! Finds music in files, folders and archives, and pairs it with its playlists.
//!
//! [`find_all`] turns inputs into [`InputFile`]s, and the [`Loader`] turns each of those into a
//! [`Source`]: the tracks to play, in order. Only [`storage`] knows where bytes come from.

mod archive;
mod archive_cache;
mod entry;
mod error;
mod file_name;
mod file_type;
mod finder;
mod input_file;
mod inputs;
mod loader;
mod memory_budget;
mod pairing;
mod storage;
mod walk;

pub(crate) use entry::{Entry, Source};
pub(crate) use error::FileError;
pub(crate) use input_file::InputFile;
pub(crate) use inputs::find_all;
pub(crate) use loader::Loader;
pub(crate) use memory_budget::MusicFile;
pub(crate) use storage::{is_archived, on_disk};
pub(crate) use walk::Found;
use walk::Walk;
