//! A description of a container file, from a walk through all of its packets.

use std::time::Duration;

use super::mp3::Mp3Counter;
use super::{Codec, ContainerFormat, Error, Header, Media, Packet, Reader, Stream, TimeBase};

/// What a container holds, as [`Reader::summarize`] finds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Which of the three formats the file is in.
    pub format: ContainerFormat,
    /// Its text is as the file has it, control characters included.
    pub header: Header,
    /// One for each stream.
    pub totals: Vec<StreamTotals>,
    /// The stated length, or the measured one if the file is damaged or states none.
    pub length: Duration,
    /// What is missing or damaged.
    pub warnings: Vec<String>,
}

/// What one stream's packets add up to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StreamTotals {
    /// How many packets are intact.
    pub packets: u64,
    /// The size of their data.
    pub bytes: u64,
    /// When the last packet ends.
    pub length: Duration,
}

impl Reader {
    /// Reads every packet that is left, and adds them up.
    ///
    /// # Errors
    ///
    /// If the disk fails.
    pub fn summarize(mut self) -> Result<Summary, Error> {
        let header = self.header().clone();
        let mut tallies = vec![Tally::default(); header.streams.len()];
        while let Some(packet) = self.read_packet()? {
            tallies[packet.stream].add(&header.streams[packet.stream], &packet);
        }
        let totals: Vec<_> = (tallies.iter().zip(&header.streams))
            .map(|(tally, stream)| StreamTotals {
                packets: tally.packets,
                bytes: tally.bytes,
                length: tally.end(stream),
            })
            .collect();
        let warnings = self.warnings().to_vec();
        let stated = header.length.filter(|_| warnings.is_empty());
        let measured = totals.iter().map(|stream| stream.length).max();
        let length = stated.or(measured).unwrap_or_default();
        Ok(Summary { format: self.format(), header, totals, length, warnings })
    }
}

/// A running count of one stream's packets.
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
    pub fn add(&mut self, stream: &Stream, packet: &Packet) {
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
