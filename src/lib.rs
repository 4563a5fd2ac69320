//! An accurate, fast engine for NES music: NSFe, NSF and NSF2.
//!
//! An [`Album`] is a file, and a [`Renderer`] turns one of its [`Track`]s into samples.
//!
//! ```
//! use famiplay::{Album, Options, Renderer};
//!
//! let album = Album::open("roms/demo.nsfe")?;
//! let track = &album.tracks()[0];
//! assert_eq!(track.title(), Some("First Light"));
//!
//! let mut renderer = Renderer::new(&album, track, &Options::default())?;
//! renderer.seek(std::time::Duration::from_secs(10));
//! let mut second = vec![0.0_f32; 48_000];
//! assert_eq!(renderer.render(&mut second), 48_000);
//! assert!(second.iter().any(|sample| sample.abs() > 0.05));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Take titles, order and times from an M3U | [`Playlist`] |
//! | Find the music in folders and archives, with its playlists | `collection::Collection` |
//! | Find where a track ends or loops | [`Scan`], [`Timing`] |
//! | Follow every register write, or make a VGM file | [`RegisterLog`], [`write_vgm`] |
//! | Learn why a track makes no sound | [`Scan::silence`], [`Renderer::warnings`] |
//! | Change the tempo or the length while playing | [`Renderer::set_speed`], [`Renderer::set_timing`] |
//! | Seek without keeping a listener waiting | [`Renderer::seek_while`], [`Renderer::prepare_seeks`] |
//! | Hear or draw each channel | [`Renderer::render_stems`], [`Renderer::activity`] |
//! | Render one track on two cores | [`Renderer::split`] |
//! | Get the notes, or a MIDI file | [`Transcriber`] |
//! | Even out the loudness of tracks | [`normalizing_gain_db`], [`LoudnessMeter`] |
//! | Hold a note still on an oscilloscope | [`scope_trigger`] |
//! | Tag a rendered file | [`TrackTags`] |
//! | Write an NSFe | [`Album::to_nsfe`] |
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `cli` | yes | The `famiplay` program |
//! | `mp3` | yes | MP3 output in the program, through LAME (LGPL) |
//! | `collection` | with `cli` | The module `collection` |
//! | `archives` | with `cli` | That module, with the decoders of archives |
//! | `rodio` | no | `TrackSource`, a track as a `rodio::Source` |
//! | `wav` | with `cli` | `wav_header` and `TrackTags::to_id3`, in pure Rust |
//!
//! With `default-features = false` the library is pure Rust and needs nothing from the system.

#![forbid(unsafe_code)]

#[cfg(feature = "collection")]
pub mod collection;
mod engine;
mod format;
mod loudness;
mod tags;
mod trigger;

#[cfg(feature = "rodio")]
pub use engine::TrackSource;
pub use engine::{
    Activity, Channel, Filter, LengthSource, LogEvent, Metre, MetreError, MidiOptions, Mixdown,
    Note, NotePoint, Options, OptionsError, Passage, Quirk, Recorder, RegisterLog, Renderer,
    Sample, Scan, Silence, Stems, Timing, Transcriber, Warning, frames_in, write_vgm,
};
pub use format::{
    Album, AppliedLines, Charset, Chip, Device, FileFormat, LoadError, LoadErrorKind, Loop,
    ParseNameError, Playlist, PlaylistLine, Region, Song, Track, parse_time, printable,
};
pub use loudness::{Loudness, LoudnessMeter, normalizing_gain_db};
pub use tags::TrackTags;
#[cfg(feature = "wav")]
pub use tags::wav_header;
pub use trigger::scope_trigger;
