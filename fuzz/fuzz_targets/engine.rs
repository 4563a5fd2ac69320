#![no_main]

#[path = "../../tests/integration/emulation/arbitrary.rs"]
mod arbitrary;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arbitrary::exercise(bytes));
