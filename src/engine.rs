//! Runs a tune and turns it into samples. No threads and no I/O.

mod channel;
mod machine;
mod notes;
mod options;
mod register_log;
mod renderer;
mod sample;
mod scan;
mod setup;
#[cfg(feature = "rodio")]
mod source;
mod timing;
mod vgm;

pub use channel::Channel;
pub use famiplay_apu::Activity;
pub use machine::Silence;
pub use notes::{Metre, MetreError, MidiOptions, Note, NotePoint, Transcriber};
pub use options::{Filter, Options, OptionsError, Quirk, Stems};
pub use register_log::{LogEvent, RegisterLog};
pub use renderer::{Mixdown, Passage, Recorder, Renderer, Warning};
pub use sample::Sample;
pub use scan::Scan;
#[cfg(feature = "rodio")]
pub use source::TrackSource;
pub use timing::{LengthSource, Timing, frames_in};
pub use vgm::write_vgm;
