//! Opens any container, by its content.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::time::Duration;

use super::input::Input;
use super::nhnt::NhntDemuxer;
use super::nsv::NsvDemuxer;
use super::nut::NutDemuxer;
use super::summary::Tally;
use super::{Demuxer, Error, Header, Media, Packet, TimeBase, nhnt, nsv, nut};

/// Every signature is within this many bytes of the start.
const SIGNATURE_REACH: u64 = 32;
/// How far into a file with no signature to look for a place where a stream can be joined.
const RECOGNITION_REACH: u64 = 4 << 20;

/// The formats that are read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ContainerFormat {
    /// The NUT container of the ffmpeg project.
    Nut,
    /// Nullsoft Video.
    Nsv,
    /// GPAC's list of packets, with their data in a file beside it.
    Nhnt,
}

impl ContainerFormat {
    /// The usual extension, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nut => "nut",
            Self::Nsv => "nsv",
            Self::Nhnt => "nhnt",
        }
    }
}

/// The packets of a container file, from its start or from a chosen time.
pub struct Reader {
    format: ContainerFormat,
    demuxer: Box<dyn Demuxer + Send>,
    start: Option<Duration>,
    /// For each stream, the packets between the demuxer's place and the start.
    to_skip: Vec<u64>,
}

impl fmt::Debug for Reader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}

impl Reader {
    /// Opens a file in any of the formats, whatever its name. NHNT's other files must be beside it.
    ///
    /// # Errors
    ///
    /// [`Error::Unrecognised`] or [`Error::NotAFile`] if `path` is no container, and others if its
    /// headers cannot be read.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut input = open_file(path)?;
        if !nhnt::has_signature(input.up_to(0, SIGNATURE_REACH)?) {
            return Self::nut_or_nsv(input);
        }
        let media = open_companion(path, "media")?;
        let has_info = path.with_extension("info").exists();
        let info = has_info.then(|| open_companion(path, "info")).transpose()?;
        Ok(Self::over(ContainerFormat::Nhnt, NhntDemuxer::new(input, media, info)?))
    }

    /// Reads NUT or NSV from any source.
    ///
    /// # Errors
    ///
    /// [`Error::Unrecognised`] if it is neither, and others if its headers cannot be read.
    pub fn new(source: impl Read + Seek + Send + 'static) -> Result<Self, Error> {
        Self::nut_or_nsv(Input::new(source)?)
    }

    /// Reads an NHNT set from any sources: its `.nhnt`, its `.media` and, if it has one, its `.info`.
    ///
    /// # Errors
    ///
    /// If the header of `index` cannot be read.
    pub fn nhnt<R>(index: R, media: R, info: Option<R>) -> Result<Self, Error>
    where
        R: Read + Seek + Send + 'static,
    {
        let info = info.map(Input::new).transpose()?;
        let demuxer = NhntDemuxer::new(Input::new(index)?, Input::new(media)?, info)?;
        Ok(Self::over(ContainerFormat::Nhnt, demuxer))
    }

    fn nut_or_nsv(mut input: Input<impl Read + Seek + Send + 'static>) -> Result<Self, Error> {
        let start = input.up_to(0, SIGNATURE_REACH)?;
        let (is_nsv, is_nut) = (nsv::has_signature(start), nut::has_signature(start));
        if is_nut || !is_nsv && nut::has_startcode(&mut input, RECOGNITION_REACH)? {
            Ok(Self::over(ContainerFormat::Nut, NutDemuxer::new(input)?))
        } else if is_nsv || nsv::has_sync_frame(&mut input, RECOGNITION_REACH)? {
            Ok(Self::over(ContainerFormat::Nsv, NsvDemuxer::new(input)?))
        } else {
            Err(Error::Unrecognised)
        }
    }

    fn over(format: ContainerFormat, demuxer: impl Demuxer + Send + 'static) -> Self {
        let to_skip = vec![0; demuxer.header().streams.len()];
        Self { format, demuxer: Box::new(demuxer), start: None, to_skip }
    }

    /// Which of the formats the file is in.
    pub fn format(&self) -> ContainerFormat {
        self.format
    }

    /// The file's streams, tags and chapters. Text is as the file has it, control characters included.
    pub fn header(&self) -> &Header {
        self.demuxer.header()
    }

    /// What has been found missing or damaged so far.
    pub fn warnings(&self) -> &[String] {
        self.demuxer.damage().messages()
    }

    /// The kinds of intact data, in words, that have been stepped over so far.
    pub fn skipped(&self) -> impl Iterator<Item = &'static str> {
        self.demuxer.damage().skipped.iter().copied()
    }

    /// Starts each stream at its last key packet at or before `time`, and PCM at that very sample.
    ///
    /// # Errors
    ///
    /// If the disk fails, or nothing is left after `time`.
    pub fn start_at(&mut self, time: Duration) -> Result<(), Error> {
        let streams = self.header().streams.clone();
        let mut tallies = vec![Tally::default(); streams.len()];
        let mut first_packets = vec![None; streams.len()];
        let mut settled = vec![false; streams.len()];

        // A key packet is known to be the right one only when the next is seen, so read twice.
        self.demuxer.seek(time)?;
        while settled.contains(&false)
            && let Some(packet) = self.demuxer.read_packet()?
        {
            let (index, stream) = (packet.stream, &streams[packet.stream]);
            if packet.key && !settled[index] {
                settled[index] = stream.time_base.duration(packet.pts) > time;
                if !settled[index] || first_packets[index].is_none() {
                    first_packets[index] = Some(tallies[index].packets);
                }
            }
            tallies[index].add(stream, &packet);
        }
        self.demuxer.seek(time)?;

        let mut length = Duration::ZERO;
        for (index, stream) in streams.iter().enumerate() {
            let end = tallies[index].end(stream);
            length = length.max(end);
            let first_packet = first_packets[index].filter(|_| end > time);
            self.to_skip[index] = first_packet.unwrap_or(u64::MAX);
        }
        if length <= time {
            let length = length.as_secs_f64();
            return Err(Error::StartPastEnd { length });
        }
        self.start = Some(time);
        Ok(())
    }

    /// The next intact packet, in decoding order, or `None` at the end.
    ///
    /// # Errors
    ///
    /// If the disk fails. Damage is no error: it is stepped over and added to the
    /// [warnings](Self::warnings).
    pub fn read_packet(&mut self) -> io::Result<Option<Packet>> {
        while let Some(mut packet) = self.demuxer.read_packet()? {
            if self.to_skip[packet.stream] == 0 {
                self.trim_to_start(&mut packet);
                return Ok(Some(packet));
            }
            self.to_skip[packet.stream] -= 1;
        }
        Ok(None)
    }

    fn trim_to_start(&self, packet: &mut Packet) {
        let stream = &self.header().streams[packet.stream];
        if let (Some(start), Some(frame_size)) = (self.start, stream.pcm_frame_size())
            && let Media::Audio { sample_rate, .. } = stream.media
        {
            let sample = TimeBase::per_second(sample_rate);
            let first_frame = stream.time_base.convert(packet.pts, sample);
            let early = sample.ticks(start).saturating_sub(first_frame);
            if early > 0 {
                let frames = early.min((packet.data.len() / frame_size) as i64);
                packet.data.drain(..frames as usize * frame_size);
                packet.pts = stream.time_base.ticks(start);
            }
        }
    }
}

fn open_file(path: &Path) -> Result<Input<File>, Error> {
    // Opening a FIFO would wait for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(Error::NotAFile);
    }
    Ok(Input::new(File::open(path)?)?)
}

fn open_companion(path: &Path, extension: &str) -> Result<Input<File>, Error> {
    let path = path.with_extension(extension);
    open_file(&path).map_err(|cause| Error::Companion { path, cause: Box::new(cause) })
}
