//! NUT against its specification, on files that are spelt out byte by byte.

use super::*;

pub(super) const MAIN: &[u8] = &0x4E4D_7A56_1F5F_04AD_u64.to_be_bytes();
const STREAM: &[u8] = &0x4E53_1140_5BF2_F9DB_u64.to_be_bytes();
pub(super) const SYNCPOINT: &[u8] = &0x4E4B_E4AD_EECA_4569_u64.to_be_bytes();
const INDEX: &[u8] = &0x4E58_DD67_2F23_E64E_u64.to_be_bytes();
const INFO: &[u8] = &0x4E49_AB68_B596_BA78_u64.to_be_bytes();
pub(super) const STARTCODES: [&[u8]; 5] = [MAIN, STREAM, SYNCPOINT, INDEX, INFO];

const KEY: u64 = 1;
const EOR: u64 = 2;
const CODED_PTS: u64 = 8;
const STREAM_ID: u64 = 16;
const SIZE_MSB: u64 = 32;
const CHECKSUM: u64 = 64;
const RESERVED: u64 = 128;
const SIDE_DATA: u64 = 256;
const HEADER_INDEX: u64 = 1024;
const MATCH_TIME: u64 = 2048;
const CODED: u64 = 4096;

fn crc(bytes: &[u8]) -> [u8; 4] {
    let step = |crc: u32, _| (crc << 1) ^ ((crc >> 31) * 0x04C1_1DB7);
    let add = |crc, &byte: &u8| (0..8).fold(crc ^ (u32::from(byte) << 24), step);
    bytes.iter().fold(0, add).to_be_bytes()
}

/// Numbers of type `v`.
fn v(values: &[u64]) -> Vec<u8> {
    let one = |&value: &u64| {
        let groups = (0..10).rev().filter(move |n| *n == 0 || value >> (7 * n) > 0);
        groups.map(move |n| (value >> (7 * n)) as u8 & 0x7F | u8::from(n > 0) << 7)
    };
    values.iter().flat_map(one).collect()
}

pub(super) fn seal(startcode: &[u8], body: &[u8]) -> Vec<u8> {
    let mut header = [startcode, &v(&[body.len() as u64 + 4])].concat();
    if body.len() + 4 > 4096 {
        header.extend(crc(&header));
    }
    [&header, body, &crc(body)].concat()
}

pub(super) fn remove_index(bytes: &mut Vec<u8>) {
    let size = u64::from_be_bytes(*bytes[bytes.len() - 12..].first_chunk().unwrap());
    bytes.truncate(bytes.len() - size as usize);
    assert!(offsets_of(bytes, INDEX).is_empty());
}

/// A file with a video stream, a stream of a reserved class and a subtitle stream, whose
/// headers all end in reserved bytes. Frame code 0 takes its flags from the frame. Code `n`
/// is a key frame of `n` bytes, 2 ticks on, with elision header `ab` and a reserved field.
fn file(version: &[u64], rest: &[Vec<u8>]) -> Vec<u8> {
    let main = [
        v(version),
        v(&[3, 32768, 1, 1, 25]),
        v(&[CODED, 0]),
        v(&[KEY, 9, 3, 1, 0, 1, 1, 254, 0, 1, 77]),
        [&[2, 2], &b"ab"[..], &[3], b"xyz", &[0], b"later"].concat(),
    ];
    let stream = |id, class| {
        let fields = v(&[0, 8, 1000, 1, 0, 0, 64, 48, 0, 0, 0, 99]);
        seal(STREAM, &[&[id, class, 4], &b"TEST"[..], &fields].concat())
    };
    let headers = [
        b"nut/multimedia container\0".to_vec(),
        seal(MAIN, &main.concat()),
        seal(b"NUNKNOWN", b"?"),
        stream(0, 0),
        stream(1, 9),
        stream(2, 2),
    ];
    [&headers, rest].concat().concat()
}

fn syncpoint(pts: u64) -> Vec<u8> {
    seal(SYNCPOINT, &v(&[pts, 0, 55]))
}

fn frame(flags: u64, fields: &[u64], data: &[u8]) -> Vec<u8> {
    [&[0], &v(&[flags])[..], &v(fields), data].concat()
}

#[track_caller]
fn assert_packets(version: &[u64], rest: &[Vec<u8>], expected: &[Packet]) {
    let read = Contents::from_nut(&file(version, rest));
    assert_eq!(read.warnings, [""; 0]);
    assert_eq!(read.packets, expected);
}

#[test]
fn elision_headers_lead_frames_of_up_to_4096_bytes() {
    let frames = [
        syncpoint(10),
        b"\x03\x7Fc".to_vec(),
        frame(SIZE_MSB | HEADER_INDEX, &[4096, 2], &[7; 4093]),
        frame(SIZE_MSB | HEADER_INDEX, &[4097, 2], &[7; 4097]),
    ];
    let expected = [
        packet(0, 12, true, b"abc"),
        packet(0, 12, false, &[b"xyz", &[7; 4093][..]].concat()),
        packet(0, 12, false, &[7; 4097]),
    ];
    assert_packets(&[3], &frames, &expected);
}

#[test]
fn frame_codes_step_over_the_letter_n() {
    let frames = [syncpoint(0), [&b"O\0"[..], &[7; 76]].concat()];
    let data = [b"ab", &[7; 76][..]].concat();
    assert_packets(&[3], &frames, &[packet(0, 2, true, &data)]);
}

#[test]
fn reserved_fields_packets_and_streams_and_stuffing_are_ignored() {
    let frames = [
        syncpoint(0),
        frame(SIZE_MSB | MATCH_TIME | RESERVED, &[1, 5, 2, 300, 300], b"a"),
        seal(b"NUNKNOWN", &[0; 5000]),
        frame(STREAM_ID | SIZE_MSB, &[1, 1], b"b"),
        frame(STREAM_ID | SIZE_MSB, &[2], b"\x80\x80\x01c"),
    ];
    let expected = [packet(0, 0, false, b"a"), packet(1, 0, false, b"c")];
    assert_packets(&[3], &frames, &expected);
}

#[test]
fn an_eor_frame_is_an_empty_key_packet() {
    let frames = [syncpoint(0), frame(KEY | EOR | STREAM_ID | CODED_PTS, &[2, 9], b"")];
    assert_packets(&[3], &frames, &[packet(1, 9, true, b"")]);
}

#[test]
fn low_bits_of_reordered_timestamps_count_from_the_last_frame() {
    let coded = [256 + 257, 255, 0, 4, 2, 3].map(|pts| frame(CODED_PTS, &[pts], b""));
    let expected = [257, 255, 256, 260, 258, 259].map(|pts| packet(0, pts, false, b""));
    assert_packets(&[3], &[syncpoint(0), coded.concat()], &expected);
}

#[test]
fn version_4_side_data_is_not_a_part_of_the_packet() {
    let stored = b"\x02\x01w\x09\x01p\x04\x03bin\x02..\x01\x01t\x02\x02hidata";
    let size = stored.len() as u64;
    let frames = [syncpoint(0), frame(SIZE_MSB | SIDE_DATA, &[size], stored)];
    assert_packets(&[4, 7], &frames, &[packet(0, 0, false, b"data")]);
}

#[test]
fn other_versions_are_refused() {
    let error = NutDemuxer::new(input(&file(&[5, 0], &[]))).err().unwrap();
    assert!(error.to_string().contains("version 5"), "{error}");
}

#[test]
fn a_frame_that_claims_a_terabyte_is_damage() {
    let mut huge = frame(SIZE_MSB | CHECKSUM, &[1 << 40], b"");
    huge.extend(crc(&huge));
    let frames = [syncpoint(0), huge, syncpoint(5), b"\x02\0".to_vec()];
    let read = Contents::from_nut(&file(&[3], &frames));
    assert_eq!(read.packets, [packet(0, 7, true, b"ab")]);
    read.assert_warns("resumed");
}

#[test]
fn tags_past_the_limit_are_left_out_and_the_packets_are_still_read() {
    let size = 5 << 20;
    let body = [b"\0\0\0\0\x01\x01a\x02".to_vec(), v(&[size]), vec![1; size as usize]];
    let rest = [seal(INFO, &body.concat()), syncpoint(0), b"\x02\0".to_vec()];
    let read = Contents::from_nut(&file(&[3], &rest));
    assert_eq!((read.header.tags.len(), read.packets.len()), (0, 1));
    read.assert_warns("4 MiB of tags");
}

#[test]
fn info_has_values_of_every_type_and_the_last_packet_counts() {
    let values = b"\x06\x06Author\x02\x02Me\x01v\x0D\x01s\x06\x04\x01t\x08\x32\x01r\x0E\x03\
                   \x05Cover\x04\x03PNG\x02..";
    let infos = [
        seal(INFO, b"\0\0\0\0\x01\x05Title\x02\x03Old"),
        seal(INFO, &[&[0; 4], &values[..]].concat()),
        seal(INFO, b"\0\x01\x19\x32\0"),
        seal(INFO, b"\0\x02\x19\x32\0"),
    ];
    let header = Contents::from_nut(&file(&[3], &infos)).header;
    let expected = [
        ("artist", "Me"),
        ("v", "7"),
        ("s", "-2"),
        ("t", "2 s"),
        ("r", "2/3"),
        ("cover", "PNG, 2 bytes"),
    ];
    assert_eq!(header.tags, tags(&expected));
    let spans = header.chapters.iter().map(|it| (it.start.as_secs(), it.end.as_secs()));
    assert_eq!(spans.collect::<Vec<_>>(), [(1, 3)]);
}

#[test]
fn headers_stand_three_times_and_startcodes_within_max_distance() {
    for seconds in [0, 1, 12] {
        let bytes = Contents::pcm(seconds).to_nut();
        assert!(offsets_of(&bytes, MAIN).len() >= 3);
        let mut starts = STARTCODES.map(|code| offsets_of(&bytes, code)).concat();
        starts.sort_unstable();
        assert!(starts.is_sorted_by(|a, b| b - a <= 32768));
    }
}

#[test]
fn overhead_on_audio_is_under_a_fifth_of_a_percent() {
    let size = Contents::pcm(10).to_nut().len();
    assert!(size < 960_000 + 960_000 / 500, "{size}");
}

#[test]
fn a_seek_lands_within_two_syncpoints_with_or_without_the_index() {
    let indexed = Contents::pcm(12).to_nut();
    let mut plain = indexed.clone();
    remove_index(&mut plain);
    // The index leads to the syncpoint before the time, and a back pointer to the one before that.
    for (bytes, spans_back) in [(indexed, 0), (plain, 1)] {
        let mut demuxer = NutDemuxer::new(input(&bytes)).unwrap();
        demuxer.seek(Duration::from_millis(7100)).unwrap();
        let early = 7100 * 48 - demuxer.read_packet().unwrap().unwrap().pts;
        assert_eq!(early.div_euclid(4 * Pcm::PACKET_FRAMES as i64), spans_back);
    }
}

#[test]
fn packets_out_of_order_are_refused() {
    let mut muxer = NutMuxer::new(io::sink(), &Contents::pcm(0).header).unwrap();
    let at = |pts| Packet { stream: 0, pts, key: true, data: &[0, 0][..] };
    muxer.write_packet(at(5)).unwrap();
    assert!(muxer.write_packet(at(4)).is_err());
}
