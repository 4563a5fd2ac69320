//! Finds music in files and folders, and pairs it with its playlists.
//!
//! [`Walk`] turns an input into [`InputFile`]s, and the [`Loader`] turns each of those into a
//! [`Source`]: the tracks to play, in order. Only [`storage`] knows where bytes come from.

mod entry;
mod error;
mod finder;
mod input_file;
mod loader;
mod memory_budget;
mod storage;
mod walk;

pub(crate) use entry::{Entry, Source};
pub(crate) use error::FileError;
pub(crate) use input_file::InputFile;
pub(crate) use loader::Loader;
pub(crate) use memory_budget::MusicFile;
pub(crate) use walk::Walk;
