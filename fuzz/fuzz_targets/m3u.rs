#![no_main]

use std::sync::LazyLock;

use famiplay::{Album, Options, Timing};

static ALBUM: LazyLock<Album> =
    LazyLock::new(|| Album::from_bytes(include_bytes!("../../roms/demo.nsfe")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for track in famiplay::fuzz_playlist(bytes, ALBUM.clone()).tracks() {
        Timing::stated(track, &Options::default()).total();
    }
});
