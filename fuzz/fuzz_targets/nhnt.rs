#![no_main]

use std::io::Cursor;

use famiplay_container::Reader;

// The same bytes serve as all three files of the set.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = |start: usize| Cursor::new(bytes[start..].to_vec());
    let info_start = bytes.len().saturating_sub(8);
    famiplay_fuzz::read_and_seek(|| Reader::nhnt(file(0), file(0), Some(file(info_start))));
});
