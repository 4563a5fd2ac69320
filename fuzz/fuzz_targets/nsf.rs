#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = famiplay::Album::from_bytes(&[b"NESM\x1A", bytes].concat());
});
