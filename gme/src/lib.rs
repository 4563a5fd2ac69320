//! libgme's C API over the famiplay engine. `docs/gme.md` is its manual.
//!
//! It has no Rust interface. `c_api` is the boundary, and the rest is safe code that knows nothing
//! of pointers: an `Emulator` holds a file and its settings, and a `Playback` the track in progress.

#![cfg(unix)]

#[allow(unsafe_code, reason = "C passes raw pointers")]
mod c_api;
mod effects;
mod emulator;
mod error;
mod file;
mod lengths;
mod playback;
mod silence;
#[cfg(test)]
mod tests;
mod track_list;
mod voices;
