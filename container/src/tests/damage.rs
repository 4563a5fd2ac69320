//! Cut, damaged and hostile files.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::nut::{MAIN, SYNCPOINT, seal};
use super::round_trip::{any_mp3, any_nsv, any_nut};
use super::*;
use crate::summary::Tally;

/// Overwrites, removes or adds bytes, mostly near the start, where the headers are.
fn any_edits() -> impl Strategy<Value = Vec<(Index, bool, usize, Vec<u8>)>> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(0xFF)];
    vec((any::<Index>(), any::<bool>(), 0..9_usize, vec(byte, 0..9)), 1..6)
}

fn edited(mut bytes: Vec<u8>, edits: &[(Index, bool, usize, Vec<u8>)]) -> Vec<u8> {
    for (place, is_early, removed, added) in edits {
        let reach = if *is_early { 200 } else { usize::MAX };
        let start = place.index(bytes.len().min(reach) + 1);
        let removed = if *removed < 6 { added.len() } else { *removed };
        bytes.splice(start..bytes.len().min(start + removed), added.iter().copied());
    }
    bytes
}

/// Reads all packets, then seeks among them.
fn exercise(demuxer: Result<impl Demuxer, Error>) {
    let Ok(mut demuxer) = demuxer else { return };
    let streams = demuxer.header().streams.clone();
    let mut tallies = vec![Tally::default(); streams.len()];
    while let Some(packet) = demuxer.read_packet().unwrap() {
        tallies[packet.stream].add(&streams[packet.stream], &packet);
    }
    let end = tallies.iter().zip(&streams).map(|(tally, stream)| tally.end(stream)).max();
    for time in [Duration::ZERO, end.unwrap_or_default() / 2, Duration::MAX] {
        demuxer.seek(time).unwrap();
        demuxer.read_packet().unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_edit_of_a_nut_file_panics(contents in any_nut(), edits in any_edits()) {
        exercise(NutDemuxer::new(input(&edited(contents.to_nut(), &edits))));
    }

    #[test]
    fn no_edit_under_a_valid_checksum_panics(
        contents in any_nut(),
        edits in any_edits(),
        target: Index,
    ) {
        let mut bytes = contents.to_nut();
        let small_packets: Vec<usize> = (super::nut::STARTCODES.iter())
            .flat_map(|startcode| offsets_of(&bytes[..], startcode).into_iter().take(2))
            .filter(|&at| bytes[at + 8] < 128)
            .collect();
        let start = *target.get(&small_packets);
        let end = start + 9 + usize::from(bytes[start + 8]);
        let body = edited(bytes[start + 9..end - 4].to_vec(), &edits);
        let packet = seal(&bytes[start..start + 8], &body);
        bytes.splice(start..end, packet);
        exercise(NutDemuxer::new(input(&bytes)));
    }

    #[test]
    fn no_edit_of_an_nsv_file_panics(contents in any_nsv(), edits in any_edits()) {
        exercise(NsvDemuxer::new(input(&edited(contents.to_nsv(), &edits))));
    }

    #[test]
    fn no_edit_of_an_nhnt_file_panics(contents in any_mp3(), edits in any_edits()) {
        let bytes = edited(contents.to_nhnt().0, &edits);
        let info = input(&bytes[bytes.len().saturating_sub(8)..]);
        exercise(NhntDemuxer::new(input(&bytes), input(&bytes), Some(info)));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_cut_file_gives_its_whole_packets_and_a_message(cut in 200..190_000_usize) {
        let contents = Contents::pcm(2);
        let (nut, nsv) = (contents.to_nut(), contents.to_nsv());
        let results = [Contents::from_nut(&nut[..cut]), Contents::from_nsv(&nsv[..cut.max(9000)])];
        for (read, bytes) in results.into_iter().zip([&nut[..cut], &nsv[..cut.max(9000)]]) {
            let is_whole = |packet: &&Packet| {
                let start = offsets_of(bytes, &packet.data[..16]);
                start.first().is_some_and(|start| start + packet.data.len() <= bytes.len())
            };
            let whole = contents.packets.iter().take_while(is_whole).count();
            prop_assert!(read.packets == contents.packets[..whole]);
            read.assert_warns("cut short");
        }
    }
}

#[test]
fn a_file_cut_between_two_packets_is_known_by_its_stated_length() {
    let contents = Contents::pcm(3);
    let (nut, nsv) = (contents.to_nut(), contents.to_nsv());
    Contents::from_nut(&nut[..offsets_of(&nut, SYNCPOINT)[1]]).assert_warns("cut short");
    Contents::from_nsv(&nsv[..offsets_of(&nsv, b"NSVs")[1]]).assert_warns("cut short");
}

#[test]
fn nut_resumes_at_the_next_syncpoint_and_says_what_was_lost() {
    let mut contents = Contents::pcm(3);
    let mut bytes = contents.to_nut();
    // Four packets of 1/12 s follow each syncpoint.
    let syncpoint = offsets_of(&bytes, SYNCPOINT)[1];
    bytes[syncpoint + 10] ^= 1;
    let read = Contents::from_nut(&bytes);
    contents.packets.drain(4..8);
    assert!(read.packets == contents.packets);
    read.assert_warns(&format!("damaged at byte {syncpoint}: a checksum is wrong"));
    read.assert_warns("between 0.250 s and 0.667 s is lost");
}

#[test]
fn a_syncpoint_that_a_shortened_frame_swallowed_is_found_again() {
    let contents = Contents::pcm(3);
    let mut bytes = contents.to_nut();
    let syncpoint = offsets_of(&bytes, SYNCPOINT)[2];
    bytes.drain(syncpoint - 500..syncpoint - 100);
    let read = Contents::from_nut(&bytes);
    assert!(read.packets.ends_with(&contents.packets[8..]));
    read.assert_warns("resumed");
}

#[test]
fn nut_is_read_from_backup_headers() {
    let mut contents = Contents::pcm(3);
    contents.header.tags = tags(&[("title", "Kept")]);
    let bytes = contents.to_nut();
    for offset in offsets_of(&bytes, MAIN)[0]..offsets_of(&bytes, SYNCPOINT)[0] {
        let mut bytes = bytes.clone();
        bytes[offset] ^= 0x10;
        let read = Contents::from_nut(&bytes);
        assert!(read.packets == contents.packets, "byte {offset}");
        assert_eq!(read.header.streams, contents.header.streams);
    }

    let read = Contents::from_nut(&bytes[5000..]);
    assert_eq!(read.header, contents.header);
    assert!(read.packets == contents.packets[4..]);
    read.assert_warns("(0.333 s)");
}

#[test]
fn nsv_resumes_at_the_next_frame() {
    let mut contents = Contents::pcm(3);
    let mut bytes = contents.to_nsv();
    let second = offsets_of(&bytes, b"NSVs")[1];
    bytes[second] = 0;
    let read = Contents::from_nsv(&bytes);
    contents.packets.remove(12);
    assert!(read.data() == contents.data());
    read.assert_warns(&format!("damaged at byte {second} (1.000 s)"));
}

#[test]
fn an_nsv_frame_whose_length_runs_into_others_is_dropped() {
    let contents = Contents::mp3(&[1; 200]);
    let mut bytes = contents.to_nsv();
    let syncs = offsets_of(&bytes, b"NSVs");
    bytes[syncs[1] + 23] = (syncs[2] - syncs[1]).div_ceil(256) as u8;
    let read = Contents::from_nsv(&bytes);
    assert!(read.data().iter().all(|data| contents.data().contains(data)));
    read.assert_warns("runs into the next");
}

#[test]
fn a_cut_nhnt_set_gives_its_whole_packets_and_a_message() {
    let contents = Contents::mp3(&[1; 10]);
    let (index, media) = contents.to_nhnt();
    let read = Contents::from_nhnt(&index[..24 + 16 * 3 + 5], &media);
    assert_eq!(read.packets, contents.packets[..3]);
    read.assert_warns("cut short after 3 records");
    let read = Contents::from_nhnt(&index, &media[..96 * 6 + 5]);
    assert_eq!(read.packets, contents.packets[..6]);
    read.assert_warns("lost in all: 4");
}

#[test]
fn endless_damage_gives_few_messages() {
    let mut bytes = Contents::pcm(1).to_nut();
    for _ in 0..1000 {
        bytes.extend(seal(SYNCPOINT, &[0, 0]));
        bytes.push(0);
    }
    let read = Contents::from_nut(&bytes);
    assert!(read.warnings.len() < 25);
    read.assert_warns("more damage than is listed");
}

#[test]
fn false_nsv_markers_do_not_make_the_file_be_read_again_and_again() {
    /// Fails once it has given its allowance of bytes.
    struct FailingReader(Cursor<Vec<u8>>, usize);
    impl io::Read for FailingReader {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = self.1.checked_sub(buffer.len()).ok_or(io::ErrorKind::QuotaExceeded)?;
            self.0.read(buffer)
        }
    }
    impl io::Seek for FailingReader {
        fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }

    let bytes = [Contents::pcm(1).to_nsv(), [0xEF, 0xBE].repeat(500_000)].concat();
    let allowance = 20 * bytes.len();
    let input =
        super::super::input::Input::new(FailingReader(Cursor::new(bytes), allowance)).unwrap();
    assert_eq!(Contents::read(&mut NsvDemuxer::new(input).unwrap()).packets.len(), 12);
}

#[test]
fn nhnt_records_cannot_multiply_their_media_without_end() {
    let media = vec![0; 1 << 20];
    let (mut index, _) = Contents::mp3(&[]).to_nhnt();
    index.extend([0x10, 0, 0, 0xE0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0].repeat(100_000));
    let mut demuxer = NhntDemuxer::new(input(&index), input(&media), None).unwrap();
    let count = std::iter::from_fn(|| demuxer.read_packet().unwrap()).count();
    assert!(count < 100, "{count}");
    assert!(demuxer.damage().messages()[0].contains("over the limit"));
}
