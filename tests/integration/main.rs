//! The library and the program from outside. They are one binary, since each takes seconds to link.

mod chips;
#[cfg(feature = "cli")]
mod cli;
mod common;
#[cfg(feature = "cli")]
mod containers;
mod emulation;
mod format;
mod notes;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod playback;
#[cfg(feature = "cli")]
mod render;
