//! The formats that the user's ffmpeg encodes, from NUT on a pipe.

mod audio;
mod format;
mod tags;

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind};
use std::process::{ChildStdin, Command, Stdio};

use famiplay_container::{Header, Muxer, NutMuxer, Packet};

pub(crate) use self::format::FfmpegFormat;
use super::output::{ChildOutput, ChildWriter};
use super::{Encoding, OutputFile};

const PROGRAM: &str = "ffmpeg";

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
        command.args(tags::arguments(format, header));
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
