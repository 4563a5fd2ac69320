//! The formats that the user's ffmpeg encodes, from NUT on a pipe.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind};
use std::process::{ChildStdin, Command, Stdio};

use famiplay_container::{Header, Muxer, NutMuxer, Packet};

use super::output::{ChildOutput, ChildWriter};
use super::{Encoding, OutputFile};

const PROGRAM: &str = "ffmpeg";

const VORBIS: &str = "-c:a libvorbis";
const OPUS: &str = "-c:a libopus";
const AAC: &str = "-c:a aac";
const H264: &str = "-c:v libx264 -crf 18 -preset fast";
const VP9: &str = "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 -row-mt 1";
/// Unless they are told, players take a large picture's colours for Rec. 709's.
const COLOURS: &str = "-pix_fmt yuv420p -color_range tv -colorspace smpte170m";

/// What ffmpeg is told to make.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct FfmpegFormat {
    pub extension: &'static str,
    muxer: &'static str,
    audio: &'static str,
    /// `None` for a format of sound alone.
    video: Option<&'static str>,
}

impl FfmpegFormat {
    pub const OGG: Self = Self { extension: "ogg", muxer: "ogg", audio: VORBIS, video: None };
    pub const OPUS: Self = Self { extension: "opus", muxer: "opus", audio: OPUS, video: None };
    pub const M4A: Self = Self { extension: "m4a", muxer: "ipod", audio: AAC, video: None };
    pub const MP4: Self = Self { extension: "mp4", muxer: "mp4", audio: AAC, video: Some(H264) };
    pub const MKV: Self = Self { extension: "mkv", muxer: "matroska", ..Self::MP4 };
    pub const WEBM: Self = Self { extension: "webm", muxer: "webm", audio: OPUS, video: Some(VP9) };

    pub(super) fn holds_video(&self) -> bool {
        self.video.is_some()
    }

    /// Says so, in the command line's words, if there is no ffmpeg to run.
    pub(super) fn check_installed(&self) -> Result<(), String> {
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
    fn options(&self, encoding: &Encoding, is_seekable: bool) -> String {
        let quality = match (encoding.bitrate, self.audio) {
            (Some(kilobits), _) => format!("-b:a {kilobits}k"),
            // Vorbis refuses a bitrate that does not suit the sample rate, but no quality.
            (None, VORBIS) => "-q:a 6".into(),
            (None, OPUS) => "-b:a 128k".into(),
            (None, _) => "-b:a 192k".into(),
        };
        let video = encoding.video.and(self.video).map(|codec| format!("{codec} {COLOURS}"));
        // An MP4's index goes first, so that it plays while it downloads.
        let layout = match (self.muxer, is_seekable) {
            ("mp4" | "ipod", true) => "-movflags +faststart",
            ("mp4" | "ipod", false) => "-movflags +empty_moov -frag_duration 2000000",
            _ => "",
        };
        let (video, Self { audio, muxer, .. }) = (video.unwrap_or_default(), self);
        // `bitexact` leaves out random serial numbers.
        format!(
            "-v error -xerror -y -f nut -i pipe:0 -map 0 {audio} {quality} {video} {layout} \
             -fflags +bitexact -f {muxer}"
        )
    }
}

pub(super) struct FfmpegMuxer<'a> {
    output: &'a mut OutputFile,
    ffmpeg: ChildWriter,
    /// `None` once the pipe is closed.
    nut: Option<NutMuxer<BufWriter<ChildStdin>>>,
}

impl<'a> FfmpegMuxer<'a> {
    pub fn new(
        output: &'a mut OutputFile,
        format: &FfmpegFormat,
        encoding: &Encoding,
        header: &Header,
    ) -> io::Result<Self> {
        if header.length.is_some_and(|length| length.is_zero()) {
            return Err(output.error("the length is zero, and ffmpeg cannot write an empty file"));
        }
        let mut command = Command::new(PROGRAM);
        command.args(format.options(encoding, output.is_seekable()).split_whitespace());
        // ffmpeg would copy NUT's spelling of the names. A tag cannot be taken for an option,
        // since it is one argument, begins with its name, and follows an option that needs it.
        for (name, value) in &header.tags {
            command.arg("-metadata").arg(format!("{name}={value}"));
        }
        for (index, chapter) in header.chapters.iter().enumerate() {
            for (name, value) in chapter.tags.iter().filter(|(name, _)| name == "title") {
                command.arg(format!("-metadata:c:{index}")).arg(format!("{name}={value}"));
            }
        }
        match output.for_child()? {
            // With its protocol named, a path is neither an option nor a URL.
            ChildOutput::Path(path) => {
                let url = OsString::from_iter(["file:".as_ref(), path.as_os_str()]);
                command.arg(url).stdout(Stdio::null())
            }
            ChildOutput::Stream(stream) => command.arg("pipe:1").stdout(stream),
        };
        let (ffmpeg, pipe) = ChildWriter::spawn(&mut command)
            .map_err(|error| output.error(format!("cannot run ffmpeg: {error}")))?;
        let mut muxer = Self { output, ffmpeg, nut: None };
        let untagged = Header { tags: Vec::new(), ..header.clone() };
        let nut = NutMuxer::new(BufWriter::new(pipe), &untagged);
        muxer.nut = Some(nut.map_err(|error| muxer.explain(error))?);
        Ok(muxer)
    }

    /// Closes the pipe and waits for ffmpeg.
    fn wait(&mut self) -> io::Result<()> {
        self.nut = None;
        let (status, log) = self.ffmpeg.wait().map_err(|error| self.output.error(error))?;
        // It logs only errors, and after some of them it still claims success.
        match log.lines().next() {
            None if status.success() => Ok(()),
            None => Err(self.output.error(format!("ffmpeg failed ({status})"))),
            Some(_) if !self.output.is_seekable() && log.contains("Broken pipe") => {
                Err(ErrorKind::BrokenPipe.into())
            }
            Some(cause) => Err(self.output.error(format!("ffmpeg failed: {cause}"))),
        }
    }

    /// A write fails because ffmpeg has stopped, and ffmpeg knows why.
    fn explain(&mut self, error: io::Error) -> io::Error {
        self.wait().err().unwrap_or_else(|| self.output.error(error))
    }
}

impl Muxer for FfmpegMuxer<'_> {
    fn write_packet(&mut self, packet: Packet<&[u8]>) -> io::Result<()> {
        let written = self.nut.as_mut().map_or(Ok(()), |nut| nut.write_packet(packet));
        written.map_err(|error| self.explain(error))
    }

    fn finish(&mut self) -> io::Result<()> {
        let written = self.nut.as_mut().map_or(Ok(()), Muxer::finish);
        written.map_err(|error| self.explain(error))?;
        self.wait()
    }
}
