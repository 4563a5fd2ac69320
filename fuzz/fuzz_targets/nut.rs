#![no_main]

use std::io::Cursor;

use famiplay_container::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    famiplay_fuzz::read_and_seek(|| Reader::new(Cursor::new([b"nut/multimedia container\0", bytes].concat())));
});
