use famiplay::{Album, LoadErrorKind, Region};

use super::{assert_warns, load, playlist, titles};
use crate::common::{Tune, nsf2, suites};

#[test]
fn header_strings_may_fill_their_fields_or_be_padded() {
    let title = "T".repeat(32);
    let album = load(&Tune::new().credits(&title, "Name\0rubbish", "  1987   ").nsf());
    assert_eq!(album.title(), Some(&*title));
    assert_eq!(album.artist(), Some("Name"));
    assert_eq!(album.copyright(), Some("1987"));
}

#[test]
fn header_strings_may_be_in_shift_jis() {
    let album = load(&Tune::new().credits(b"\x83\x5C\x83\x89", "", "").nsf());
    assert_eq!(album.title(), Some("ソラ"));
}

#[test]
fn a_start_song_out_of_range_leaves_every_song_reachable() {
    for start in [0, 4] {
        let album = load(&Tune::new().songs(3).start(start).nsf());
        assert_eq!(playlist(&album), [1, 2, 3]);
        assert_warns(&album, "starting song");
    }
}

#[test]
fn the_region_byte_gives_support_and_preference() {
    use Region::{Ntsc, Pal};
    let cases: [(&[_], _); 4] =
        [(&[Ntsc], Ntsc), (&[Pal], Pal), (&[Ntsc, Pal], Ntsc), (&[Ntsc, Pal], Pal)];
    for (byte, expected) in (0..).zip(cases) {
        let album = load(&Tune::new().region(byte).nsf());
        assert_eq!((album.regions(), album.region()), expected);
    }
}

#[test]
fn a_file_with_nothing_to_run_is_malformed() {
    let files = [
        Tune::new().nsf()[..100].to_vec(),
        Tune::new().nsf()[..128].to_vec(),
        Tune::new().songs(0).nsf(),
        Tune::new().program(0x5000, 0x5000, 0x5000, [0x60]).nsf(),
        Tune::new().nsf2(0).chunk("text", "x").nsf()[..200].to_vec(),
    ];
    for file in files {
        assert_eq!(Album::from_bytes(&file).unwrap_err().kind(), LoadErrorKind::Malformed);
    }
}

#[test]
fn metadata_overrides_the_header_in_both_versions() {
    let tune =
        Tune::new().credits("Short", "Name", "").strings("auth", &["Long"]).strings("tlbl", &["A"]);
    for tune in [tune.clone(), tune.nsf2(0)] {
        let album = load(&tune.nsf());
        assert_eq!((album.title(), album.artist()), (Some("Long"), Some("Name")));
        assert_eq!(titles(&album), [Some("A")]);
    }
}

#[test]
fn unreadable_metadata_is_fatal_only_if_flagged_mandatory() {
    for id in ["WHAT", "BANK"] {
        let tune = Tune::new().chunk(id, []).strings("tlbl", &["A"]);
        let album = load(&tune.clone().nsf2(0).nsf());
        assert_warns(&album, id);
        assert_eq!(titles(&album), [Some("A")]);
        assert!(Album::from_bytes(&tune.nsf2(nsf2::MANDATORY_METADATA).nsf()).is_err());
    }
}

#[test]
fn version_1_disregards_the_nsf2_flags() {
    let mut file = Tune::new().chunk("WHAT", []).nsf();
    file[0x7C] = nsf2::MANDATORY_METADATA;
    assert_warns(&load(&file), "WHAT");
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn a_real_shift_jis_title_is_read() {
    let album = Album::open(suites().join("music/2a03-shift-jis-kaeru.nsf")).unwrap();
    assert_eq!(album.title(), Some("かえるの合唱"));
}
