//! An accurate, fast engine for NES music: NSFe, NSF and NSF2.
//!
//! An [`Album`] is a file, and a [`Renderer`] turns one of its [`Track`]s into samples.
//!
//! ```
//! use famiplay::{Album, Options, Renderer};
//!
//! let album = Album::open("roms/demo.nsfe")?;
//! for track in album.playlist() {
//!     println!("{} {:?}", track.song().number(), track.title());
//! }
//! let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
//! renderer.seek(std::time::Duration::from_secs(10));
//! let mut second = vec![0.0_f32; 48_000];
//! assert_eq!(renderer.render(&mut second), 48_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `cli` | yes | The `famiplay` program. It adds nothing to this interface |
//! | `mp3` | yes | MP3 output in the program, through LAME (LGPL) |
//! | `rodio` | no | `TrackSource`, a track as a `rodio::Source` |
//!
//! With `default-features = false` the library is pure Rust and needs nothing from the system.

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
