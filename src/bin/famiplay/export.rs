//! Renders tracks into files.
//!
//! [`plan`] turns the chosen tracks into [`Job`]s with their file names, and
//! [`run_batch`] runs those: each measures its tracks, streams them through
//! an [`Encoder`] and commits its [`OutputFile`]s together.
//!
//! A format is a variant of [`OutputFormat`], and an [`Encoder`] that `Job::encoders` starts.

mod batch;
mod blocks;
mod depth;
mod encoder;
mod encoding;
mod excerpt;
mod ffmpeg;
mod flac;
mod job;
mod midi;
mod mp3;
mod mux;
mod names;
mod output;
mod pattern;
mod plan;
mod replay_gain;
mod samples;
mod settings;
pub(crate) mod time;
mod user_files;
mod video;
pub(crate) mod view;
mod wav;
mod writes;

use famiplay::TrackTags;

pub(crate) use batch::{BatchListener, run_batch};
pub(crate) use depth::Depth;
use encoder::Encoder;
pub(crate) use encoding::{AudioCodec, Encoding, OutputFormat};
use excerpt::Excerpt;
pub(crate) use job::{Job, Outcome};
pub(crate) use output::{OutputFile, OutputOpener};
pub(crate) use pattern::Pattern;
pub(crate) use plan::{ChosenTracks, NumberedEntry, plan};
use samples::Samples;
pub(crate) use settings::{Destination, ExportSettings};
pub(crate) use user_files::{on_disk, read_user_file, replace_user_file};
pub(crate) use video::Size as VideoSize;
pub(crate) use wav::WavWriter;
