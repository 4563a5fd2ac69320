//! The formats that ffmpeg is asked for, and the options that make each.

use std::process::{Command, Stdio};

use super::PROGRAM;
use super::audio::AudioEncoder::{self, Aac, Opus, Vorbis};
use crate::export::Encoding;

// `benches/video.rs` measures these presets against slower ones. A coarser search for motion (`subq`)
// saves a third of `veryfast`'s time on flat pictures, and the last two options win back its bytes.
const H264: &str = "-c:v libx264 -crf 18 -preset veryfast -subq 1 -refs 2 -rc-lookahead 20";
const VP9: &str = "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 -row-mt 1";
/// Unless they are told, players take a large picture's colours for Rec. 709's.
const COLOURS: &str = "-pix_fmt yuv420p -color_range tv -colorspace smpte170m";

/// What ffmpeg is told to make.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct FfmpegFormat {
    pub extension: &'static str,
    muxer: &'static str,
    audio: AudioEncoder,
    /// `None` for a format of sound alone.
    video: Option<&'static str>,
}

impl FfmpegFormat {
    pub const OGG: Self = Self { extension: "ogg", muxer: "ogg", audio: Vorbis, video: None };
    pub const OPUS: Self = Self { extension: "opus", muxer: "opus", audio: Opus, video: None };
    pub const M4A: Self = Self { extension: "m4a", muxer: "ipod", audio: Aac, video: None };
    pub const MP4: Self = Self { extension: "mp4", muxer: "mp4", audio: Aac, video: Some(H264) };
    pub const MKV: Self = Self { extension: "mkv", muxer: "matroska", ..Self::MP4 };
    pub const WEBM: Self = Self { extension: "webm", muxer: "webm", audio: Opus, video: Some(VP9) };

    pub fn holds_video(&self) -> bool {
        self.video.is_some()
    }

    /// Whether the container is MP4, which keeps only the tags that it has names for.
    pub fn is_mp4(&self) -> bool {
        matches!(self.muxer, "mp4" | "ipod")
    }

    /// Whether the container is Ogg, which keeps its tags and its chapters as Vorbis comments.
    pub(super) fn is_ogg(&self) -> bool {
        matches!(self.muxer, "ogg" | "opus")
    }

    /// The sample rate that the file has when it is made from sound at `rate`.
    pub fn stream_rate(&self, rate: u32) -> u32 {
        self.audio.stream_rate(rate)
    }

    /// Says, in the command line's words, if the bitrate is out of range or there is no ffmpeg.
    pub fn check(&self, encoding: &Encoding) -> Result<(), String> {
        self.audio.check_bitrate(encoding)?;
        let run = Command::new(PROGRAM).arg("-version").stdin(Stdio::null()).output();
        run.map(drop).map_err(|error| {
            format!(
                "{} is encoded by ffmpeg, which cannot be run: {error}; install it, or choose \
                 wav, flac, mp3 or nut",
                self.extension
            )
        })
    }

    /// The options that are all our own words, separated by spaces.
    pub(super) fn options(&self, encoding: &Encoding, is_seekable: bool) -> String {
        let audio = self.audio.options(encoding.bitrate);
        let video = encoding.video.and(self.video).map(|codec| format!("{codec} {COLOURS}"));
        // An MP4's index goes first, so that it plays while it downloads.
        let layout = match (self.is_mp4(), is_seekable) {
            (true, true) => "-movflags +faststart",
            (true, false) => "-movflags +empty_moov -frag_duration 2000000",
            (false, _) => "",
        };
        let (video, muxer) = (video.unwrap_or_default(), self.muxer);
        // `bitexact` leaves out random serial numbers.
        format!(
            "-v error -xerror -y -f nut -i pipe:0 -map 0 {audio} {video} {layout} \
             -fflags +bitexact -f {muxer}"
        )
    }
}
