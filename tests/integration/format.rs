//! NSFe, NSF and NSF2 files through the library, and the commands that read and write them.

mod nsf;
mod nsfe;
mod rescue;

use famiplay::{Album, Track};

fn load(bytes: &[u8]) -> Album {
    Album::from_bytes(bytes).unwrap()
}

fn playlist(album: &Album) -> Vec<usize> {
    album.playlist().map(|track| track.song().number()).collect()
}

fn titles(album: &Album) -> Vec<Option<&str>> {
    album.tracks().iter().map(Track::title).collect()
}

#[track_caller]
fn assert_warns(album: &Album, phrase: &str) {
    let warnings = album.warnings();
    assert!(warnings.iter().any(|text| text.contains(phrase)), "{warnings:?}");
}
