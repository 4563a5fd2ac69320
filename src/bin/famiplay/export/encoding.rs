//! The formats, and which choices each can hold.

use std::path::Path;
use std::time::Duration;

use famiplay_container::NSV_MAX_PICTURE_SIZE;

use super::ffmpeg::FfmpegFormat;
use super::{Depth, mp3, video};

/// Extensions of the music that famiplay plays. `tag` writes such music, and `render` does not.
const NES_EXTENSIONS: &str = "nsf nsf2 nsfe";
/// Extensions that promise a format which is not written: of sound or video, then of other
/// machines' music, of trackers and sequencers, and of playlists.
const OTHER_EXTENSIONS: &str = "aac ac3 aif aifc aiff alac amr ape au avi caf dts flv m4b m4v \
    mka mov mp2 mpc mpeg mpg oga ogv ra snd spx tta voc w64 weba wma wmv wv \
    2sf ay dsf fds gbs gsf gym hes kss minigsf minipsf nes nsd psf sap sgc sid sndh spc ssf usf ym \
    0cc dmf dnm fms ftm fur it kar mml mod rmi s3m xm \
    m3u m3u8 pls";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Wav,
    Raw,
    Flac,
    Mp3,
    Midi,
    Log,
    Vgm,
    Vgz,
    Nut,
    Nsv,
    Nhnt,
    Ffmpeg(&'static FfmpegFormat),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AudioCodec {
    Pcm,
    Mp3,
}

impl OutputFormat {
    pub const ALL: [Self; 17] = [
        Self::Wav,
        Self::Raw,
        Self::Flac,
        Self::Mp3,
        Self::Midi,
        Self::Log,
        Self::Vgm,
        Self::Vgz,
        Self::Nut,
        Self::Nsv,
        Self::Nhnt,
        Self::Ffmpeg(&FfmpegFormat::OGG),
        Self::Ffmpeg(&FfmpegFormat::OPUS),
        Self::Ffmpeg(&FfmpegFormat::M4A),
        Self::Ffmpeg(&FfmpegFormat::MP4),
        Self::Ffmpeg(&FfmpegFormat::MKV),
        Self::Ffmpeg(&FfmpegFormat::WEBM),
    ];

    /// The format that a file's name asks for. A name that says nothing gets WAV.
    pub fn of_path(path: &Path) -> Result<Self, String> {
        let extension = path.extension().unwrap_or_default();
        let is_named = |name: &str| extension.eq_ignore_ascii_case(name);
        if let Some(own) = NES_EXTENSIONS.split(' ').find(|name| is_named(name)) {
            return Err(format!(
                "render writes sound, not .{own} files; `famiplay tag` writes the music as an NSFe file"
            ));
        }
        if let Some(other) = OTHER_EXTENSIONS.split(' ').find(|name| is_named(name)) {
            let known = Self::ALL.map(Self::extension).join(", ");
            return Err(format!(
                "famiplay does not write .{other} files; choose from {known}, or give --format"
            ));
        }
        let is_meant = |format: &Self| is_named(format.extension()) || is_named(format.name());
        Ok(Self::ALL.into_iter().find(is_meant).unwrap_or(Self::Wav))
    }

    /// As `--format` has it.
    pub fn name(self) -> &'static str {
        if self == Self::Midi { "midi" } else { self.extension() }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Raw => "raw",
            Self::Flac => "flac",
            Self::Mp3 => "mp3",
            Self::Midi => "mid",
            Self::Log => "log",
            Self::Vgm => "vgm",
            Self::Vgz => "vgz",
            Self::Nut => "nut",
            Self::Nsv => "nsv",
            Self::Nhnt => "nhnt",
            Self::Ffmpeg(format) => format.extension,
        }
    }

    pub fn default_codec(self) -> AudioCodec {
        match self {
            // Players misread NSV's PCM.
            Self::Mp3 | Self::Nsv | Self::Nhnt => AudioCodec::Mp3,
            _ => AudioCodec::Pcm,
        }
    }

    /// Whether the format holds what the tune plays or writes, and no samples.
    pub(super) fn is_transcript(self) -> bool {
        matches!(self, Self::Midi | Self::Log) || self.is_vgm()
    }

    pub(super) fn is_vgm(self) -> bool {
        matches!(self, Self::Vgm | Self::Vgz)
    }

    /// Whether one file can hold every stem.
    pub(super) fn has_many_streams(self) -> bool {
        matches!(self, Self::Nut | Self::Midi)
    }

    /// Whether the format has a place for the marks of `--loop-points`.
    pub(super) fn holds_loop(self) -> bool {
        match self {
            Self::Ffmpeg(format) => !format.is_mp4(),
            _ => !matches!(self, Self::Raw | Self::Nhnt | Self::Log),
        }
    }

    fn holds_video(self) -> bool {
        match self {
            Self::Ffmpeg(format) => format.holds_video(),
            _ => matches!(self, Self::Nut | Self::Nsv),
        }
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
    /// In kbit/s, for MP3 and for what ffmpeg encodes.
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

    /// Where a rendered frame lies in the file, whose encoder may have changed the sample rate.
    pub(super) fn frame_in_file(&self, frame: u64) -> u64 {
        let OutputFormat::Ffmpeg(format) = self.format else { return frame };
        let rate = u128::from(format.stream_rate(self.sample_rate));
        (u128::from(frame) * rate / u128::from(self.sample_rate)) as u64
    }

    pub(super) fn is_16_bit_pcm(&self) -> bool {
        (self.codec, self.depth) == (AudioCodec::Pcm, Depth::Int16)
    }

    /// Says which choices do not go together, in the command line's words.
    pub fn check(&self) -> Result<(), String> {
        let has_choice_of_codec = matches!(self.format, OutputFormat::Nut | OutputFormat::Nsv);
        let fault = if self.codec != self.format.default_codec() && !has_choice_of_codec {
            "only nut and nsv have a choice of --codec"
        } else if self.video.is_some() && !self.format.holds_video() {
            "--video needs mp4, mkv, webm, nut or nsv"
        } else if self.format == OutputFormat::Nsv
            && self.video.is_some_and(|size| size.picture_bytes() > NSV_MAX_PICTURE_SIZE)
        {
            "an nsv frame holds a picture of 699050 pixels at most, such as --video 1104x624"
        } else if self.codec == AudioCodec::Mp3 {
            return mp3::check(self);
        } else if let OutputFormat::Ffmpeg(format) = self.format {
            return format.check(self);
        } else if self.bitrate.is_some() {
            "--bitrate is for MP3 audio and the formats that ffmpeg encodes"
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
