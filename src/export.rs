//! Renders tracks into files.
//!
//! [`plan`] turns the chosen tracks into [`Job`]s with their file names, and
//! [`run_batch`] runs those: each measures its tracks, streams them through
//! an [`Encoder`] and commits its [`Output`]s together.

mod batch;
mod depth;
mod encoder;
mod encoding;
mod excerpt;
mod flac;
mod job;
mod mp3;
mod mux;
mod names;
mod output;
mod pattern;
mod plan;
mod settings;
mod tags;
mod video;
mod wav;

pub(crate) use batch::{Observer, run_batch};
pub(crate) use depth::Depth;
use encoder::Encoder;
pub(crate) use encoding::{Codec, Encoding, Format};
use excerpt::Excerpt;
pub(crate) use job::{Job, Outcome};
pub(crate) use output::{Output, Outputs};
pub(crate) use pattern::Pattern;
pub(crate) use plan::{NumberedEntry, Selection, plan};
pub(crate) use settings::{Destination, Settings};
use tags::Tags;
pub(crate) use video::Size as VideoSize;
pub(crate) use wav::WavWriter;
