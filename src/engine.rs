//! Runs a tune and turns it into samples. No threads and no I/O.

mod channel;
mod machine;
mod options;
mod renderer;
mod sample;
mod scan;
#[cfg(feature = "rodio")]
mod source;
mod timing;
mod trigger;
mod wiring;

pub(crate) use famiplay_apu::Activity;

pub use channel::Channel;
pub(crate) use channel::channels;
pub use options::{Filter, Options, OptionsError, Quirk};
pub use renderer::{Renderer, Warning};
pub use sample::Sample;
pub(crate) use sample::{to_i16, to_i24};
pub(crate) use scan::{Structure, scan};
#[cfg(feature = "rodio")]
pub use source::TrackSource;
pub(crate) use timing::frames_in;
pub use timing::{LengthSource, Timing};
pub(crate) use trigger::trigger;
