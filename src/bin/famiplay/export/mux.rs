//! Feeds sound and pictures to the muxers of NUT, NSV and NHNT, and to ffmpeg.

mod packets;
mod pictures;

use std::io;
use std::path::{Path, PathBuf};

use famiplay::Channel;
use famiplay_container::{
    Chapter, Codec, Header, Mp3Frame, Muxer, NhntMuxer, NsvMuxer, NutMuxer, Packet, Pcm,
    SampleKind, Stream, Tags,
};

use super::ffmpeg::FfmpegMuxer;
use super::{
    AudioCodec, Depth, Encoder, Excerpt, ExportSettings, OutputFile, OutputFormat, Samples,
    TrackTags, video,
};
use packets::Packets;
use pictures::Pictures;

/// The index and the media of an NHNT set.
pub(super) fn nhnt_pair(path: &Path) -> [PathBuf; 2] {
    ["nhnt", "media"].map(|extension| path.with_extension(extension))
}

/// Describes the picture, if any, then each of `stems` or else the mix.
pub(super) fn header(
    settings: &ExportSettings,
    excerpts: &[Excerpt],
    stems: &[Channel],
    tags: &TrackTags,
) -> Header {
    let encoding = &settings.encoding;
    let kind = match encoding.depth {
        Depth::Float => SampleKind::Float,
        Depth::Int16 | Depth::Int24 => SampleKind::Signed,
    };
    let codec = match encoding.codec {
        AudioCodec::Pcm => Codec::Pcm(Pcm::little_endian(kind, encoding.depth.bits())),
        AudioCodec::Mp3 => Codec::Mp3,
    };
    let audio = Stream::audio(codec, encoding.sample_rate, encoding.channels);
    let mut streams = Vec::from_iter(encoding.video.map(video::Size::stream));
    streams.extend(stems.iter().map(|stem| {
        Stream {
            // NUT asks for a disposition wherever there are several streams of a kind.
            tags: [("title", stem.name()), ("disposition", "original")]
                .map(|(name, value)| (name.to_owned(), value.to_owned()))
                .into(),
            ..audio.clone()
        }
    }));
    if stems.is_empty() {
        streams.push(audio);
    }

    let mut chapters = Vec::new();
    let mut end = 0_u64;
    for excerpt in excerpts {
        let start = end;
        end = end.saturating_add(excerpt.frame_count());
        let untitled = || format!("Track {}", excerpt.entry.track.song().number());
        let mut tags = TrackTags::default();
        tags.title = Some(excerpt.tags.title.clone().unwrap_or_else(untitled));
        tags.artist.clone_from(&excerpt.tags.artist);
        chapters.extend(settings.join.then(|| Chapter {
            start: encoding.duration_of(start),
            end: encoding.duration_of(end),
            tags: container_tags(&tags),
        }));
    }
    Header {
        streams,
        tags: container_tags(tags),
        chapters,
        length: Some(encoding.duration_of(end)),
    }
}

fn container_tags(tags: &TrackTags) -> Tags {
    let pairs = tags.pairs();
    pairs.map(|(name, value)| (name.to_owned(), value)).collect()
}

pub(super) struct ContainerEncoder<'a> {
    muxer: Box<dyn Muxer + Send + 'a>,
    pictures: Option<Pictures<'a>>,
    audio: Vec<Packets>,
    /// Whether an MP3 frame that needs earlier ones is no key frame. So it is in NUT, while MP4,
    /// which NHNT feeds, counts every frame of sound as one.
    marks_reservoir: bool,
    /// The sample frames that the muxer has of each audio stream.
    position: u64,
}

impl<'a> ContainerEncoder<'a> {
    /// `files` is one file, or an NHNT pair.
    pub fn new(
        files: &'a mut [OutputFile],
        header: &Header,
        settings: &'a ExportSettings,
        excerpts: &'a [Excerpt],
    ) -> io::Result<Self> {
        let encoding = &settings.encoding;
        let (file, others) = files.split_at_mut(1);
        let file = &mut file[0];
        let muxer: Box<dyn Muxer + Send> = match encoding.format {
            OutputFormat::Nhnt => Box::new(NhntMuxer::new(file, &mut others[0], header)?),
            OutputFormat::Ffmpeg(format) => {
                Box::new(FfmpegMuxer::new(file, format, encoding, header)?)
            }
            OutputFormat::Nsv if file.is_seekable() => Box::new(NsvMuxer::new(file, header)?),
            OutputFormat::Nsv => Box::new(NsvMuxer::for_pipe(file, header)?),
            _ => Box::new(NutMuxer::new(file, header)?),
        };
        let pictures = (encoding.video).map(|size| Pictures::new(size, settings, excerpts));
        let audio_streams = usize::from(pictures.is_some())..header.streams.len();
        let audio = audio_streams.map(|_| Packets::new(encoding));
        Ok(Self {
            muxer,
            pictures,
            audio: audio.collect::<io::Result<_>>()?,
            marks_reservoir: (encoding.format, encoding.codec)
                == (OutputFormat::Nut, AudioCodec::Mp3),
            position: 0,
        })
    }

    /// Packets must go in order of time, so each waits until every stream has its own.
    fn write_ready_packets(&mut self) -> io::Result<()> {
        let first_stream = usize::from(self.pictures.is_some());
        while self.audio.iter().all(|stream| stream.next().is_some()) {
            self.write_pictures_before(self.position + 1)?;
            let pts = self.position as i64;
            for (index, stream) in self.audio.iter_mut().enumerate() {
                let Some((data, frames)) = stream.next() else {
                    continue;
                };
                let key = !self.marks_reservoir || Mp3Frame::stands_alone(data);
                self.muxer.write_packet(Packet { stream: first_stream + index, pts, key, data })?;
                self.position = pts as u64 + frames;
                stream.remove(data.len());
            }
        }
        Ok(())
    }

    fn write_pictures_before(&mut self, frame: u64) -> io::Result<()> {
        if let Some(pictures) = &mut self.pictures {
            while let Some(packet) = pictures.next_before(frame)? {
                self.muxer.write_packet(packet)?;
            }
        }
        Ok(())
    }
}

impl Encoder for ContainerEncoder<'_> {
    fn write(&mut self, streams: &[Samples]) -> io::Result<()> {
        for (stream, &samples) in self.audio.iter_mut().zip(streams) {
            stream.push(samples)?;
        }
        self.write_ready_packets()
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.audio.iter_mut().try_for_each(Packets::end)?;
        self.write_ready_packets()?;
        self.write_pictures_before(u64::MAX)?;
        self.muxer.finish()
    }
}
