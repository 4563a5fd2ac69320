//! Renders tracks into files.

mod output;
mod tags;
mod wav;

pub(crate) use output::{Output, Outputs};
use tags::Tags;
pub(crate) use wav::WavWriter;
