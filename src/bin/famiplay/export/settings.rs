//! What to render and where to put it.

use std::path::PathBuf;
use std::time::Duration;

use famiplay::Options;

use super::{Encoding, OutputFormat, Pattern};
use crate::export::view::View;

pub(crate) enum Destination {
    Stdout,
    File(PathBuf),
    Folder { path: PathBuf, pattern: Option<Pattern> },
}

impl Destination {
    fn is_stream(&self) -> bool {
        match self {
            Self::Stdout => true,
            Self::File(path) => path.exists() && !path.is_file(),
            Self::Folder { .. } => false,
        }
    }
}

pub(crate) struct ExportSettings {
    pub destination: Destination,
    pub encoding: Encoding,
    pub options: Options,
    /// Where each track begins, on its own clock.
    pub start: Duration,
    pub normalize: bool,
    pub join: bool,
    pub stems: bool,
    pub loop_points: bool,
    pub midi: famiplay::MidiOptions,
    /// What a video shows.
    pub view: View,
}

impl ExportSettings {
    /// Says which choices do not go together, in the command line's words.
    pub fn check(&self) -> Result<(), String> {
        self.encoding.check()?;
        let holds_writes =
            self.encoding.format == OutputFormat::Log || self.encoding.format.is_vgm();
        let fault = match &self.destination {
            stream if stream.is_stream() && self.encoding.format == OutputFormat::Nhnt => {
                "nhnt is a pair of files and cannot go to a pipe or a device"
            }
            _ if (self.join || self.stems) && holds_writes => {
                "a register log or a VGM file holds one whole track; leave out --join and --stems"
            }
            Destination::Stdout | Destination::File(_) if self.has_file_per_stem() => {
                "--stems writes a file per channel; give -o a folder (end it with /), \
                 or use --format nut"
            }
            Destination::Folder { pattern: Some(pattern), .. }
                if pattern.has_channel() && !self.has_file_per_stem() =>
            {
                "{channel} in --name needs --stems, in a format other than nut and midi"
            }
            _ if self.encoding.video.is_some() && self.has_file_per_stem() => {
                "--video with --stems needs --format nut"
            }
            _ if self.join && self.encoding.format == OutputFormat::Midi => {
                "a MIDI file holds one track, with its own tempo; leave out --join"
            }
            _ if self.has_midi_options() && self.encoding.format != OutputFormat::Midi => {
                "--tempo, --metre and --quantize are for MIDI; give -o a .mid, or use --format midi"
            }
            _ => return Ok(()),
        };
        Err(fault.to_owned())
    }

    fn has_midi_options(&self) -> bool {
        self.midi.tempo.is_some() || self.midi.metre.is_some() || self.midi.quantize
    }

    pub(super) fn has_file_per_stem(&self) -> bool {
        self.stems && !self.encoding.format.has_many_streams()
    }
}
