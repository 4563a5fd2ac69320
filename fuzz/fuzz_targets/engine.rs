#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| famiplay_test_support::arbitrary::exercise(bytes));
