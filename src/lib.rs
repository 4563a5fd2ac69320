//! An accurate, fast engine for NES music: NSFe, NSF and NSF2.

#![forbid(unsafe_code)]
// Playlists, stems and the NSFe writer serve only the program.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod engine;
mod format;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod container;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod player;
#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_program;
#[cfg(all(fuzzing, feature = "cli"))]
pub use container::fuzz;
#[cfg(feature = "rodio")]
pub use engine::TrackSource;
pub use engine::{
    Channel, Filter, LengthSource, Options, OptionsError, Quirk, Renderer, Sample, Timing, Warning,
};
pub use format::public::*;
