use famiplay::{Album, Chip, LoadErrorKind, Region};

use super::{assert_warns, load, playlist, titles};
use crate::common::{Tune, chip, chunk};

const INFO: [u8; 12] = [0, 0x80, 0, 0x80, 0, 0x80, 0, 0, 3, 0, 0xFF, 0xFF];

fn file(chunks: &[(&str, &[u8])]) -> Vec<u8> {
    let chunks = chunks.iter().flat_map(|(id, payload)| chunk(id, payload));
    b"NSFE".iter().copied().chain(chunks).collect()
}

fn refusal(bytes: &[u8]) -> (LoadErrorKind, Option<usize>) {
    let error = Album::from_bytes(bytes).unwrap_err();
    (error.kind(), error.offset())
}

#[test]
fn info_may_have_9_bytes_or_12() {
    for length in [9, 12] {
        let album = load(&file(&[("INFO", &INFO[..length]), ("DATA", &[]), ("NEND", &[])]));
        assert_eq!(playlist(&album), [1, 2, 3]);
        assert_eq!(album.title(), None);
        assert!(album.warnings().is_empty());
    }
}

#[test]
fn info_of_8_bytes_is_malformed() {
    let bytes = file(&[("INFO", &INFO[..8]), ("DATA", &[]), ("NEND", &[])]);
    assert_eq!(refusal(&bytes), (LoadErrorKind::Malformed, Some(4)));
}

#[test]
fn info_and_data_come_once_and_in_order() {
    let (info, data, end) = (("INFO", &INFO[..]), ("DATA", &[0x60][..]), ("NEND", &[][..]));
    let faults: [(&[_], _); 5] = [
        (&[data, info, end], 4),
        (&[info, end, data], 24),
        (&[info, info, data], 24),
        (&[info, data, data], 33),
        (&[], 4),
    ];
    for (chunks, offset) in faults {
        assert_eq!(refusal(&file(chunks)), (LoadErrorKind::Malformed, Some(offset)));
    }
}

#[test]
fn every_other_chunk_may_be_empty() {
    let ids = "BANK RATE NSF2 VRC7 plst psfx time fade tlbl taut auth text mixe regn";
    let tune = ids.split(' ').fold(Tune::new(), |tune, id| tune.chunk(id, []));
    assert_eq!(playlist(&tune.album()), [1]);
    assert!(tune.album().warnings().is_empty());
}

#[test]
fn metadata_may_come_before_info() {
    let album = load(&file(&[("tlbl", b"A\0B"), ("regn", &[2]), ("INFO", &INFO), ("DATA", &[])]));
    assert_eq!(titles(&album), [Some("A"), Some("B"), None]);
    assert_eq!(album.regions(), [Region::Pal]);
}

#[test]
fn an_unknown_chunk_is_mandatory_if_it_starts_with_a_capital() {
    let with = |id| file(&[("INFO", &INFO), ("DATA", &[]), (id, &[1]), ("NEND", &[])]);
    assert_eq!(refusal(&with("What")), (LoadErrorKind::Unsupported, Some(32)));
    for id in ["wHAT", "1234", "[AT]"] {
        assert!(load(&with(id)).warnings().is_empty());
    }
}

#[test]
fn nothing_after_nend_is_read() {
    let album = load(&[Tune::new().nsfe(), chunk("WHAT", []), vec![0xFF; 3]].concat());
    assert!(album.warnings().is_empty());
}

#[test]
fn a_file_without_nend_loads_with_a_warning() {
    let bytes = Tune::new().nsfe();
    assert_warns(&load(&bytes[..bytes.len() - 8]), "NEND");
}

#[test]
fn a_file_may_be_cut_off_only_after_its_mandatory_chunks() {
    let bytes = file(&[("INFO", &INFO), ("DATA", &[0; 9]), ("tlbl", b"A\0B\0"), ("NEND", &[])]);
    let end_of_data = 4 + 20 + 17;
    for length in 4..end_of_data {
        assert_eq!(refusal(&bytes[..length]).0, LoadErrorKind::Malformed);
    }
    for length in end_of_data..bytes.len() {
        assert_eq!(load(&bytes[..length]).warnings().len(), 1);
    }
}

#[test]
fn a_chunk_length_of_4_gib_is_a_cut_off_file() {
    let bytes = [file(&[("INFO", &INFO)]), b"\xFF\xFF\xFF\xFFDATA".to_vec()].concat();
    assert_eq!(refusal(&bytes), (LoadErrorKind::Malformed, Some(24)));
}

#[test]
fn the_playlist_may_repeat_and_omit_songs() {
    let album = Tune::new().songs(3).chunk("plst", [2, 0, 2]).album();
    assert_eq!(playlist(&album), [3, 1, 3]);
    assert_eq!(album.tracks().len(), 3);
}

#[test]
fn a_playlist_entry_past_the_count_is_skipped_with_a_warning() {
    let album = Tune::new().songs(2).chunk("plst", [1, 2, 0]).album();
    assert_eq!(playlist(&album), [2, 1]);
    assert_warns(&album, "song 3 of 2");
}

#[test]
fn sound_effects_are_left_out_unless_the_playlist_has_them() {
    let tune = Tune::new().songs(3).chunk("psfx", [1, 1]);
    assert!(tune.album().track(2).unwrap().is_sound_effect());
    assert_eq!(playlist(&tune.album()), [1, 3]);
    assert_eq!(playlist(&tune.chunk("plst", [1]).album()), [2]);
}

#[test]
fn label_lists_may_be_short_or_long() {
    let tune = Tune::new().songs(2).strings("tlbl", &["", "B", "C"]).strings("taut", &["X"]);
    let album = tune.strings("auth", &["Game", "<?>"]).album();
    assert_eq!(titles(&album), [None, Some("B")]);
    assert_eq!(album.track(1).unwrap().artist(), Some("X"));
    assert_eq!(album.track(2).unwrap().artist(), None);
    assert_eq!((album.title(), album.artist(), album.ripper()), (Some("Game"), None, None));
}

#[test]
fn chunks_may_be_in_windows_1252() {
    let album = Tune::new().credits(b"Pok\xE9mon", b"Andr\xE9", b"\xA91990").album();
    assert_eq!(album.title(), Some("Pokémon"));
    assert_eq!(album.artist(), Some("André"));
    assert_eq!(album.copyright(), Some("©1990"));
}

#[test]
fn text_may_have_either_line_end() {
    let album = Tune::new().chunk("text", "one\r\ntwo\nthree\0rubbish").album();
    assert_eq!(album.text(), Some("one\ntwo\nthree"));
}

#[test]
fn regn_overrides_the_region_in_info() {
    let album = Tune::new().region(1).chunk("regn", [0b101, 2]).album();
    assert_eq!(album.regions(), [Region::Ntsc, Region::Dendy]);
    assert_eq!(album.region(), Region::Dendy);
}

#[test]
fn an_unsupported_region_cannot_be_preferred() {
    let album = Tune::new().chunk("regn", [0b010, 2]).album();
    assert_eq!(album.region(), Region::Pal);
    assert_warns(&album, "regn");
}

#[test]
fn chips_follow_the_header_bits() {
    let album = Tune::new().chips(chip::VRC7 | chip::N163 | chip::VT02 | 0x80).album();
    assert_eq!(album.chips(), [Chip::Vrc7, Chip::N163, Chip::Vt02]);
    assert_warns(&album, "unknown chip");
}

#[test]
fn an_unknown_stand_in_for_the_vrc7_is_unsupported() {
    let bytes = Tune::new().chunk("VRC7", [2]).nsfe();
    assert_eq!(refusal(&bytes).0, LoadErrorKind::Unsupported);
}

#[test]
fn an_error_from_a_file_has_its_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("missing.nsfe");
    let error = Album::open(&path).unwrap_err();
    assert_eq!((error.kind(), error.path()), (LoadErrorKind::Io, Some(&*path)));
}

#[test]
fn a_music_file_may_have_16_mib() {
    let mut bytes = Tune::new().nsfe();
    bytes.resize(16 << 20, 0);
    assert_eq!(playlist(&load(&bytes)), [1]);
    bytes.push(0);
    assert_eq!(refusal(&bytes), (LoadErrorKind::TooLarge, None));
}

#[test]
#[should_panic(expected = "a listing has no program to write")]
fn listing_cannot_be_written_as_a_file_with_no_music() {
    Tune::tone(253).album().into_listing().to_nsfe();
}
