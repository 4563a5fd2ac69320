//! Opens any container, by its content.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use super::input::Input;
use super::nhnt::NhntDemuxer;
use super::nsv::NsvDemuxer;
use super::nut::NutDemuxer;
use super::summary::Tally;
use super::{Demuxer, Error, Header, Media, Packet, TimeBase, nhnt, nsv, nut};

/// How far into a file with no signature to look for a place where a stream can be joined.
const RECOGNITION_REACH: u64 = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContainerFormat {
    Nut,
    Nsv,
    Nhnt,
}

impl ContainerFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nut => "nut",
            Self::Nsv => "nsv",
            Self::Nhnt => "nhnt",
        }
    }

    fn of(input: &mut Input<File>) -> io::Result<Option<Self>> {
        let start = input.up_to(0, 32)?;
        Ok(if nhnt::has_signature(start) {
            Some(Self::Nhnt)
        } else if nsv::has_signature(start) {
            Some(Self::Nsv)
        } else if nut::has_signature(start) || nut::has_startcode(input, RECOGNITION_REACH)? {
            Some(Self::Nut)
        } else {
            nsv::has_sync_frame(input, RECOGNITION_REACH)?.then_some(Self::Nsv)
        })
    }
}

/// The packets of a container file, from its start or from a chosen time.
pub(crate) struct Reader {
    format: ContainerFormat,
    demuxer: Box<dyn Demuxer>,
    start: Option<Duration>,
    /// For each stream, the packets between the demuxer's place and the start.
    to_skip: Vec<u64>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut input = open_file(path)?;
        let format = ContainerFormat::of(&mut input)?.ok_or(Error::Unrecognised)?;
        let demuxer: Box<dyn Demuxer> = match format {
            ContainerFormat::Nut => Box::new(NutDemuxer::new(input)?),
            ContainerFormat::Nsv => Box::new(NsvDemuxer::new(input)?),
            ContainerFormat::Nhnt => {
                let media = open_companion(path, "media")?;
                let has_info = path.with_extension("info").exists();
                let info = has_info.then(|| open_companion(path, "info")).transpose()?;
                Box::new(NhntDemuxer::new(input, media, info)?)
            }
        };
        Ok(Self { format, to_skip: vec![0; demuxer.header().streams.len()], demuxer, start: None })
    }

    pub fn format(&self) -> ContainerFormat {
        self.format
    }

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
