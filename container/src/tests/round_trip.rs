//! Writing and then reading gives back what went in.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

fn any_tags() -> impl Strategy<Value = Tags> {
    let name =
        prop::sample::select(["title", "artist", "album", "comment"].map(String::from).to_vec());
    vec((name, "[ `'\"=a-zé曲\n]{0,12}"), 0..4)
}

fn any_stream() -> impl Strategy<Value = Stream> {
    let float = Codec::Pcm(Pcm::little_endian(SampleKind::Float, 32));
    let kinds = vec![
        Stream::audio(S16, 48000, 1),
        Stream::audio(float, 44100, 2),
        Stream::audio(Codec::Mp3, 22050, 2),
        Stream::video(64, 48, 60),
        Stream::new(Media::Subtitles, Codec::Other(b"UTF8".into()), TimeBase::MILLISECOND),
    ];
    let parts = (prop::sample::select(kinds), vec(any::<u8>(), 0..9), any_tags());
    parts.prop_map(|(stream, config, tags)| Stream { config, tags, ..stream })
}

fn any_chapters() -> impl Strategy<Value = Vec<Chapter>> {
    vec(any_tags(), 0..4).prop_map(|tags| {
        let chapter = |(n, tags)| Chapter {
            start: Duration::from_secs(n),
            end: Duration::from_secs(n + 1),
            tags,
        };
        (0..).zip(tags).map(chapter).collect()
    })
}

prop_compose! {
    /// Steps and sizes lie on both sides of those that need a checksum or have a frame code.
    pub(super) fn any_nut()(
        streams in vec(any_stream(), 1..5),
        tags in any_tags(),
        chapters in any_chapters(),
        steps in vec((
            0..4_usize,
            prop_oneof![Just(0), Just(4000), 0..5000_i64, 0..200_000_i64],
            prop_oneof![Just(0), Just(8000), 0..300_usize, 60_000..70_000_usize],
            any::<(bool, u8)>(),
        ), 0..40),
    ) -> Contents {
        let mut next_pts = vec![0; streams.len()];
        let mut packets = Vec::new();
        for (stream, step, size, (key, filler)) in steps {
            let stream = stream % streams.len();
            next_pts[stream] += step;
            packets.push(packet(stream, next_pts[stream], key, &vec![filler; size]));
        }
        let base = |packet: &Packet| streams[packet.stream].time_base;
        packets.sort_by(|a, b| base(a).compare(a.pts, base(b), b.pts));
        let mut contents = Contents::new(streams, packets);
        (contents.header.tags, contents.header.chapters) = (tags, chapters);
        contents
    }
}

pub(super) fn any_mp3() -> impl Strategy<Value = Contents> {
    vec(1..=9_u8, 1..120).prop_map(|codes| Contents::mp3(&codes))
}

prop_compose! {
    fn any_pcm()(
        bytes in 2..=4_u8,
        channels in 1..=2_u16,
        rate in 8000..=65535_u32,
        packets in vec((1..=Pcm::PACKET_FRAMES, any::<u8>()), 1..30),
    ) -> Contents {
        let codec = Codec::Pcm(Pcm::little_endian(SampleKind::Signed, 8 * bytes));
        let mut contents = Contents::new(vec![Stream::audio(codec, rate, channels)], Vec::new());
        let mut pts = 0;
        for (frames, filler) in packets {
            let size = frames * usize::from(bytes) * usize::from(channels);
            contents.packets.push(packet(0, pts, true, &vec![filler; size]));
            pts += frames as i64;
        }
        contents
    }
}

prop_compose! {
    pub(super) fn any_nsv()(
        mut contents in prop_oneof![any_mp3(), any_pcm()],
        tags in any_tags(),
        millis in 1..9000_u64,
    ) -> Contents {
        contents.header.tags = tags;
        contents.header.length = Some(Duration::from_millis(millis));
        contents
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn nut_gives_back_what_went_in(contents in any_nut()) {
        prop_assert_eq!(Contents::from_nut(&contents.to_nut()).without_eors(), contents);
    }

    #[test]
    fn nsv_gives_back_what_went_in(contents in any_nsv()) {
        prop_assert_eq!(&Contents::from_nsv(&contents.to_nsv()), &contents);
        let mut piped = Vec::new();
        contents.write(NsvMuxer::for_pipe(&mut piped, &contents.header).unwrap());
        prop_assert_eq!(Contents::from_nsv(&piped), contents);
    }

    #[test]
    fn nhnt_gives_back_what_went_in(mut contents in any_mp3(), shift in 0..34_u32) {
        for packet in &mut contents.packets {
            packet.pts += (1 << shift) - 1;
        }
        let (index, media) = contents.to_nhnt();
        prop_assert_eq!(Contents::from_nhnt(&index, &media), contents);
    }

    #[test]
    fn a_nut_seek_passes_no_needed_key_packet(
        contents in any_nut(),
        target: prop::sample::Index,
        has_index: bool,
    ) {
        prop_assume!(!contents.packets.is_empty());
        let streams = &contents.header.streams;
        let time_of = |packet: &Packet| streams[packet.stream].time_base.duration(packet.pts);
        let time = time_of(target.get(&contents.packets));
        let mut bytes = contents.to_nut();
        if !has_index {
            super::nut::remove_index(&mut bytes);
        }
        let mut demuxer = NutDemuxer::new(input(&bytes)).unwrap();
        demuxer.seek(time).unwrap();
        let mut rest = Contents::read(&mut demuxer).packets;
        rest.truncate(rest.len() - contents.eor_count());
        prop_assert!(contents.packets.ends_with(&rest));
        for stream in 0..streams.len() {
            let is_due = |it: &Packet| it.stream == stream && it.key && time_of(it) <= time;
            prop_assert_eq!(contents.packets.iter().any(is_due), rest.iter().any(is_due));
        }
    }
}
