//! A description of a container file, from a walk through all of its packets.

use std::path::Path;
use std::time::Duration;

use super::mp3::Mp3Counter;
use super::{Codec, ContainerFormat, Error, Header, Media, Packet, Reader, Stream, TimeBase};

pub(crate) struct Summary {
    pub format: ContainerFormat,
    /// Its text is as the file has it, control characters included.
    pub header: Header,
    /// One for each stream.
    pub tallies: Vec<Tally>,
    /// As stated, unless the file is damaged or states none.
    pub length: Duration,
    pub warnings: Vec<String>,
}

/// Fails with [`Error::Unrecognised`] or [`Error::NotAFile`] if `path` is no container.
pub(crate) fn describe(path: &Path) -> Result<Summary, Error> {
    let mut reader = Reader::open(path)?;
    let header = reader.header().clone();
    let mut tallies = vec![Tally::default(); header.streams.len()];
    while let Some(packet) = reader.read_packet()? {
        tallies[packet.stream].add(&header.streams[packet.stream], &packet);
    }
    let warnings = reader.warnings().to_vec();
    let stated = header.length.filter(|_| warnings.is_empty());
    let ends = tallies.iter().zip(&header.streams);
    let measured = ends.map(|(tally, stream)| tally.end(stream)).max();
    Ok(Summary {
        format: reader.format(),
        length: stated.or(measured).unwrap_or_default(),
        header,
        tallies,
        warnings,
    })
}

/// What one stream's packets add up to.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    pub packets: u64,
    pub bytes: u64,
    /// The timestamps of the two packets that are presented last.
    last_pts: Option<i64>,
    previous_pts: Option<i64>,
    /// How long the last one lasts, where its bytes tell.
    last_length: Option<Duration>,
    mp3: Mp3Counter,
}

impl Tally {
    pub(super) fn add(&mut self, stream: &Stream, packet: &Packet) {
        self.packets += 1;
        self.bytes += packet.data.len() as u64;
        let length = self.length_of(stream, &packet.data);
        let pts = Some(packet.pts);
        if pts >= self.last_pts {
            self.previous_pts = self.last_pts;
            (self.last_pts, self.last_length) = (pts, length);
        } else {
            self.previous_pts = self.previous_pts.max(pts);
        }
    }

    /// When the stream ends. A last packet of unknown length lasts as long as the one before.
    pub fn end(&self, stream: &Stream) -> Duration {
        let Some(last_pts) = self.last_pts else {
            return Duration::ZERO;
        };
        let start = stream.time_base.duration(last_pts);
        let step = self.previous_pts.map_or(1, |previous| last_pts.saturating_sub(previous));
        let length = self.last_length.unwrap_or(stream.time_base.duration(step));
        start.saturating_add(length)
    }

    fn length_of(&mut self, stream: &Stream, data: &[u8]) -> Option<Duration> {
        // An empty packet marks the end of what went before, and a subtitle is only an instant.
        if data.is_empty() || matches!(stream.media, Media::Subtitles | Media::Data) {
            return Some(Duration::ZERO);
        }
        let Media::Audio { sample_rate: sample_rate @ 1.., .. } = stream.media else {
            return None;
        };
        let samples = match stream.codec {
            Codec::Mp3 => self.mp3.count(data),
            _ => (data.len() / stream.pcm_frame_size()?) as u64,
        };
        Some(TimeBase::per_second(sample_rate).duration(samples as i64))
    }
}
