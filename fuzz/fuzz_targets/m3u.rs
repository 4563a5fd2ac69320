#![no_main]

use std::sync::LazyLock;

use famiplay::{Album, Charset, Options, Playlist, Timing};

static ALBUM: LazyLock<Album> =
    LazyLock::new(|| Album::from_bytes(include_bytes!("../../roms/demo.nsfe")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Playlist::is_recognised(bytes, Charset::default());
    let Ok(playlist) = Playlist::from_bytes(bytes, Charset::default()) else { return };
    let mut album = ALBUM.clone();
    album.apply_credits(&playlist);
    album.apply_lines(playlist.lines());
    for track in album.tracks() {
        Timing::stated(track, &Options::default()).total();
    }
});
