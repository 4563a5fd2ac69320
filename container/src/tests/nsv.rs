//! NSV against its description, on files that are spelt out byte by byte.

use super::*;

const BEEF: &[u8] = b"\xEF\xBE";

fn sync(codecs: &[u8], rate_code: u8, audio_offset_ms: i16) -> Vec<u8> {
    let (size, offset) = ([64, 0, 48, 0, rate_code], audio_offset_ms.to_le_bytes());
    [b"NSVs", codecs, &size, &offset].concat()
}

fn frame(marker: &[u8], auxiliary: &[&[u8]], video: &[u8], audio: &[u8]) -> Vec<u8> {
    let chunk = |data: &&[u8]| [&(data.len() as u16).to_le_bytes()[..], b"SUBT", data].concat();
    let chunks: Vec<u8> = auxiliary.iter().flat_map(chunk).collect();
    let packed = ((chunks.len() + video.len()) << 4 | auxiliary.len()).to_le_bytes();
    let audio_size = (audio.len() as u16).to_le_bytes();
    [marker, &packed[..3], &audio_size, &chunks, video, audio].concat()
}

fn word(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(*bytes[offset..].first_chunk().unwrap()) as usize
}

#[test]
fn auxiliary_chunks_are_counted_in_the_video_but_are_no_part_of_it() {
    let frames = [
        frame(&sync(b"VP31PCM ", 25, 40), &[b"one", b""], b"key", b"\x10\x01\x40\x1Fabcd"),
        frame(BEEF, &[b"only"], b"", b""),
        frame(BEEF, &[], b"delta", b"\x10\x01\x40\x1Fef"),
    ];
    let read = Contents::from_nsv(&frames.concat());
    let expected = [
        packet(0, 0, true, b"key"),
        packet(1, 320, true, b"abcd"),
        packet(0, 2, false, b"delta"),
        packet(1, 322, true, b"ef"),
    ];
    assert_eq!(read.packets, expected);
    assert_eq!(read.header.streams[1], Stream::audio(S16, 8000, 1));
    assert_eq!(read.warnings, [""; 0]);
}

#[test]
fn frame_rates_from_128_on_are_fractions() {
    let rates = [(0x0F, 15.0), (0x81, 29.97), (0x85, 14.985), (0x83, 23.976), (0xC6, 50.0)];
    for (code, rate) in rates {
        let read = Contents::from_nsv(&frame(&sync(b"VP31NONE", code, 0), &[], b"key", b""));
        let period = read.header.streams[0].time_base.duration(1).as_secs_f64();
        assert!((1.0 / period - rate).abs() < 0.001, "{code:#X}");
    }
}

#[test]
fn any_character_quotes_a_tag() {
    let text = b"TITLE=\x01a `b`=c\x01 ASPECT='1.125'  Author=xCaf\xE9x";
    let fields = [28 + text.len() as u32, u32::MAX, u32::MAX, text.len() as u32, 0, 0];
    let first = frame(&sync(b"VP31NONE", 25, 0), &[], b"key", b"");
    let bytes = [b"NSVf", fields.map(u32::to_le_bytes).as_flattened(), text, &first].concat();
    let header = Contents::from_nsv(&bytes).header;
    let expected = [("title", "a `b`=c"), ("aspect", "1.125"), ("author", "Café")];
    assert_eq!((header.tags, header.length), (tags(&expected), None));
}

#[test]
fn a_stream_is_joined_at_its_first_true_sync_frame() {
    let contents = Contents::pcm(3);
    let decoy = frame(&sync(b"NONEPCM ", 12, 0), &[], b"", b"decoy");
    let read = Contents::from_nsv(&[b"?", &decoy[..], &contents.to_nsv()[5000..]].concat());
    assert!(read.data() == contents.data()[12..]);
    read.assert_warns("first sync frame");
}

#[test]
fn mp3_frames_are_timed_wherever_the_chunks_cut_them() {
    let mp3 = Contents::mp3(&[1; 4]).data().concat();
    let frames = [
        frame(&sync(b"NONEMP3 ", 30, 0), &[], b"", &mp3[..98]),
        frame(BEEF, &[], b"", &mp3[98..288]),
        frame(BEEF, &[], b"", &mp3[288..]),
    ];
    let read = Contents::from_nsv(&frames.concat());
    assert_eq!(read.header.streams, [Stream::audio(Codec::Mp3, 48000, 1)]);
    assert_eq!(read.packets[2].pts, 3 * 1152);
}

#[test]
fn the_table_lists_each_sync_frame_and_its_number() {
    let bytes = Contents::pcm(3).to_nsv();
    let header_size = word(&bytes, 4);
    let fields = [8, 12, 16, 20, 24].map(|offset| word(&bytes, offset));
    assert_eq!(fields, [bytes.len(), 3000, 0, 7, 3]);
    let offsets = [28, 32, 36].map(|offset| header_size + word(&bytes, offset));
    assert_eq!(offsets_of(&bytes, b"NSVs"), offsets);
    assert_eq!(&bytes[40..44], b"TOC2");
    let rate = usize::from(bytes[header_size + 16]);
    assert_eq!([44, 48, 52].map(|offset| word(&bytes, offset)), [0, rate, 2 * rate]);
    assert_eq!(bytes[header_size + 24..][..4], [16, 1, 0x80, 0xBB]);
}

#[test]
fn pcm_that_the_chunk_header_cannot_describe_is_refused() {
    let float = Codec::Pcm(Pcm::little_endian(SampleKind::Float, 32));
    for stream in [Stream::audio(S16, 96000, 1), Stream::audio(float, 48000, 1)] {
        let header = Contents::new(vec![stream], Vec::new()).header;
        assert!(NsvMuxer::for_pipe(io::sink(), &header).is_err());
    }
}
