//! Tests that need to see packets. Those of the commands are among famiplay's integration tests.

mod damage;
mod ffmpeg;
mod nhnt;
mod nsv;
mod nut;
mod round_trip;

use std::io::Cursor;

use proptest::test_runner::{Config, RngSeed};

use super::input::Input;
use super::nhnt::NhntDemuxer;
use super::nsv::NsvDemuxer;
use super::nut::NutDemuxer;
use super::*;

const S16: Codec = Codec::Pcm(Pcm::little_endian(SampleKind::Signed, 16));

/// All that a file holds.
#[derive(Clone, Debug, Default, PartialEq)]
struct Contents {
    header: Header,
    packets: Vec<Packet>,
    warnings: Vec<String>,
}

impl Contents {
    fn new(streams: Vec<Stream>, packets: Vec<Packet>) -> Self {
        let mut contents = Self::default();
        (contents.header.streams, contents.packets) = (streams, packets);
        contents
    }

    /// Mono 16-bit noise at 48 kHz, in packets of the usual size.
    fn pcm(seconds: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seconds);
        let starts = (0..48000 * seconds as i64).step_by(Pcm::PACKET_FRAMES);
        let packets = starts.map(|pts| {
            let mut data = vec![0; 2 * Pcm::PACKET_FRAMES];
            random.fill(&mut data);
            packet(0, pts, true, &data)
        });
        let mut contents = Self::new(vec![Stream::audio(S16, 48000, 1)], packets.collect());
        contents.header.length = Some(Duration::from_secs(seconds));
        contents
    }

    /// One MP3 frame for each of `bit_rate_codes`.
    fn mp3(bit_rate_codes: &[u8]) -> Self {
        let frames = (0..).zip(bit_rate_codes);
        let packets = frames.map(|(n, &code)| packet(0, n * 1152, true, &mp3_frame(code, n as u8)));
        Self::new(vec![Stream::audio(Codec::Mp3, 48000, 1)], packets.collect())
    }

    fn read(demuxer: &mut impl Demuxer) -> Self {
        Self {
            packets: std::iter::from_fn(|| demuxer.read_packet().unwrap()).collect(),
            header: demuxer.header().clone(),
            warnings: demuxer.damage().messages().to_vec(),
        }
    }

    fn from_nut(bytes: &[u8]) -> Self {
        Self::read(&mut NutDemuxer::new(input(bytes)).unwrap())
    }

    fn from_nsv(bytes: &[u8]) -> Self {
        Self::read(&mut NsvDemuxer::new(input(bytes)).unwrap())
    }

    fn from_nhnt(index: &[u8], media: &[u8]) -> Self {
        Self::read(&mut NhntDemuxer::new(input(index), input(media), None).unwrap())
    }

    fn write(&self, mut muxer: impl Muxer) {
        for packet in &self.packets {
            let borrowed = Packet {
                data: &packet.data[..],
                stream: packet.stream,
                pts: packet.pts,
                key: packet.key,
            };
            muxer.write_packet(borrowed).unwrap();
        }
        muxer.finish().unwrap();
    }

    fn to_nut(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(NutMuxer::new(&mut bytes, &self.header).unwrap());
        bytes
    }

    fn to_nsv(&self) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        self.write(NsvMuxer::new(&mut bytes, &self.header).unwrap());
        bytes.into_inner()
    }

    fn to_nhnt(&self) -> (Vec<u8>, Vec<u8>) {
        let (mut index, mut media) = (Vec::new(), Vec::new());
        self.write(NhntMuxer::new(&mut index, &mut media, &self.header).unwrap());
        (index, media)
    }

    /// NUT's muxer adds one to each video stream that has a packet.
    fn eor_count(&self) -> usize {
        let has_eor = |(index, stream): &(usize, &Stream)| {
            stream.codec == Codec::I420 && self.packets.iter().any(|it| it.stream == *index)
        };
        self.header.streams.iter().enumerate().filter(has_eor).count()
    }

    fn without_eors(mut self) -> Self {
        let eors = self.packets.split_off(self.packets.len() - self.eor_count());
        assert!(eors.iter().all(|eor| eor.key && eor.data.is_empty()));
        self
    }

    fn data(&self) -> Vec<&[u8]> {
        self.packets.iter().map(|packet| &packet.data[..]).collect()
    }

    #[track_caller]
    fn assert_warns(&self, phrase: &str) {
        let warnings = &self.warnings;
        assert!(warnings.concat().contains(phrase), "{warnings:?}");
    }
}

fn input(bytes: &[u8]) -> Input<Cursor<&[u8]>> {
    Input::new(Cursor::new(bytes)).unwrap()
}

fn packet(stream: usize, pts: i64, key: bool, data: &[u8]) -> Packet {
    Packet { stream, pts, key, data: data.to_vec() }
}

fn tags(pairs: &[(&str, &str)]) -> Tags {
    let owned = |&(name, value): &(&str, &str)| (name.into(), value.into());
    pairs.iter().map(owned).collect()
}

/// A mono MPEG-1 frame at 48 kHz, which has 3 bytes for each kbit/s.
fn mp3_frame(bit_rate_code: u8, filler: u8) -> Vec<u8> {
    let kilobits = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128][usize::from(bit_rate_code)];
    let mut frame = vec![0xFF, 0xFB, bit_rate_code << 4 | 4, 0xC0];
    frame.resize(3 * kilobits, filler);
    frame
}

fn offsets_of(bytes: &[u8], pattern: &[u8]) -> Vec<usize> {
    let offsets = 0..bytes.len();
    offsets.filter(|&at| bytes[at..].starts_with(pattern)).collect()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
