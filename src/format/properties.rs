//! What holds for every file.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::chunk::write_chunk;
use super::{Album, Charset, FileFormat, Playlist};

const METADATA_IDS: [&[u8; 4]; 13] = [
    b"RATE", b"plst", b"psfx", b"time", b"fade", b"tlbl", b"taut", b"auth", b"text", b"mixe",
    b"regn", b"xtra", b"1234",
];

/// Often small enough to be a song, a device or a NUL.
fn byte() -> impl Strategy<Value = u8> {
    prop_oneof![0..4u8, any::<u8>()]
}

/// Chunks that are whole, but hold anything.
fn metadata() -> impl Strategy<Value = Vec<u8>> {
    let any_chunk = (select(&METADATA_IDS), vec(byte(), 0..40));
    let vrc7 = (0..2u8, vec(any::<u8>(), 120..160))
        .prop_map(|(variant, patches)| (b"VRC7", [vec![variant], patches].concat()));
    vec(prop_oneof![12 => any_chunk, 1 => vrc7], 0..16).prop_map(|chunks| {
        let mut bytes = Vec::new();
        for (id, payload) in chunks {
            write_chunk(&mut bytes, id, &payload);
        }
        bytes
    })
}

fn nsfe() -> impl Strategy<Value = Vec<u8>> {
    let parts =
        (any::<[u8; 10]>(), any::<Option<[u8; 8]>>(), byte(), vec(byte(), 0..64), metadata());
    parts.prop_map(|(mut info, banks, flags, data, metadata)| {
        info[1] |= 0x80; // The load address.
        info[8] |= 1; // The song count.
        let mut file = b"NSFE".to_vec();
        write_chunk(&mut file, b"INFO", &info);
        if let Some(banks) = banks {
            write_chunk(&mut file, b"BANK", &banks);
        }
        write_chunk(&mut file, b"NSF2", &[flags]);
        write_chunk(&mut file, b"DATA", &data);
        [file, metadata].concat()
    })
}

fn nsf() -> impl Strategy<Value = Vec<u8>> {
    (vec(byte(), 0x80), vec(byte(), 1..64), metadata()).prop_map(|(mut header, data, metadata)| {
        header[..5].copy_from_slice(b"NESM\x1A");
        header[0x06] |= 1;
        header[0x09] |= 0x80;
        header[0x7C] &= 0x7F;
        header[0x7D..].copy_from_slice(&[data.len() as u8, 0, 0]);
        [header, data, metadata].concat()
    })
}

fn playlist() -> impl Strategy<Value = Vec<u8>> {
    let field = r"|-|\$[0-9A-F]{1,2}|[0-9]{1,11}|[0-9:.'-]{1,8}|[\\a-zソé ]{1,6}";
    let entry = vec(field, 0..8).prop_map(|fields| format!("a.nsf::NSF,{}", fields.join(",")));
    let line = prop_oneof![4 => entry, 1 => "# ?(@DATE |@TITLE|Game:).{0,6}", 1 => ".{0,12}"];
    vec(line, 0..12).prop_map(|lines| lines.join("\n").into_bytes())
}

/// A file with some bytes changed and, perhaps, its end missing.
fn damaged(file: impl Strategy<Value = Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let changes = vec((any::<Index>(), byte()), 0..6);
    (file, changes, any::<Option<Index>>()).prop_map(|(mut file, changes, end)| {
        if !file.is_empty() {
            for (place, byte) in changes {
                *place.get_mut(&mut file) = byte;
            }
            file.truncate(end.map_or(usize::MAX, |end| end.index(file.len())));
        }
        file
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(0x2A03),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_album_written_as_nsfe_reads_back_equal(file in prop_oneof![nsfe(), nsf()]) {
        let mut album = Album::from_bytes(&file).unwrap();
        let mut copy = Album::from_bytes(&album.to_nsfe()).unwrap();
        // A frame's period may be stated or left to the player.
        for Album { program, .. } in [&mut album, &mut copy] {
            for (period, frame) in program.play_periods.iter_mut().zip(super::writer::FRAME_PERIODS) {
                period.get_or_insert(frame);
            }
        }
        prop_assert_eq!(copy, Album { format: FileFormat::Nsfe, warnings: Vec::new(), ..album });
    }

    #[test]
    fn a_damaged_file_is_refused_or_has_tracks_to_play(
        file in prop_oneof![damaged(nsfe()), damaged(nsf()), vec(byte(), 0..200)],
    ) {
        match Album::from_bytes(&file) {
            Ok(album) => {
                prop_assert!(album.playlist().next().is_some());
                prop_assert!(album.regions().contains(&album.region()));
            }
            Err(error) => prop_assert!(error.offset().is_none_or(|offset| offset <= file.len())),
        }
    }

    #[test]
    fn a_damaged_playlist_leaves_every_song_in_place(
        playlist in prop_oneof![playlist(), damaged(playlist()), vec(byte(), 0..200)],
        file in nsfe(),
    ) {
        let playlist = Playlist::from_bytes(&playlist, Charset::default()).unwrap();
        let mut album = Album::from_bytes(&file).unwrap();
        album.apply_credits(&playlist);
        album.apply_lines(playlist.lines());
        prop_assert!(album.playlist().next().is_some());
        for (number, track) in (1..).zip(album.tracks()) {
            prop_assert_eq!(track.song().number(), number);
        }
    }

    #[test]
    fn utf8_is_never_taken_for_another_encoding(text in "[^\u{FEFF}]*") {
        prop_assert_eq!(Charset::default().decode(text.as_bytes()), text.as_str());
    }
}
