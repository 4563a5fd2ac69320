//! The formats, and which choices each can hold.

use std::path::Path;
use std::time::Duration;

use super::{Depth, mp3, video};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Wav,
    Raw,
    Flac,
    Mp3,
    Nut,
    Nsv,
    Nhnt,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AudioCodec {
    Pcm,
    Mp3,
}

impl OutputFormat {
    pub const ALL: [Self; 7] =
        [Self::Wav, Self::Raw, Self::Flac, Self::Mp3, Self::Nut, Self::Nsv, Self::Nhnt];

    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Raw => "raw",
            Self::Flac => "flac",
            Self::Mp3 => "mp3",
            Self::Nut => "nut",
            Self::Nsv => "nsv",
            Self::Nhnt => "nhnt",
        }
    }

    pub fn default_codec(self) -> AudioCodec {
        match self {
            Self::Wav | Self::Raw | Self::Flac | Self::Nut => AudioCodec::Pcm,
            // Players misread NSV's PCM.
            Self::Mp3 | Self::Nsv | Self::Nhnt => AudioCodec::Mp3,
        }
    }

    /// Whether one file can hold every stem.
    pub(super) fn has_many_streams(self) -> bool {
        self == Self::Nut
    }
}

/// How samples become bytes.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    pub format: OutputFormat,
    pub codec: AudioCodec,
    pub sample_rate: u32,
    pub channels: u16,
    pub depth: Depth,
    /// In kbit/s, for MP3.
    pub bitrate: Option<u16>,
    pub video: Option<video::Size>,
}

impl Encoding {
    /// The bytes in one frame of PCM.
    pub(super) fn frame_size(&self) -> usize {
        usize::from(self.channels) * usize::from(self.depth.bits() / 8)
    }

    pub(super) fn duration_of(&self, frames: u64) -> Duration {
        Duration::from_secs(frames) / self.sample_rate
    }

    /// Says which choices do not go together, in the command line's words.
    pub fn check(&self) -> Result<(), String> {
        let has_choice_of_codec = matches!(self.format, OutputFormat::Nut | OutputFormat::Nsv);
        let fault = if self.codec != self.format.default_codec() && !has_choice_of_codec {
            "only nut and nsv have a choice of --codec"
        } else if self.video.is_some() && self.format != OutputFormat::Nut {
            "--video needs --format nut"
        } else if self.codec == AudioCodec::Mp3 {
            return mp3::check(self);
        } else if self.bitrate.is_some() {
            "--bitrate is for MP3 audio only"
        } else if self.depth == Depth::Float
            && matches!(self.format, OutputFormat::Flac | OutputFormat::Nsv)
        {
            "flac and nsv cannot hold float samples; use --bits 16 or 24"
        } else if self.format == OutputFormat::Nsv && self.sample_rate > u16::MAX.into() {
            "nsv holds PCM at a --rate of 65535 at most"
        } else {
            return Ok(());
        };
        Err(fault.to_owned())
    }
}
