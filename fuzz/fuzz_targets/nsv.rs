#![no_main]

#[path = "../../src/bin/famiplay"]
mod program {
    pub mod container;
}
use program::container;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| container::fuzz::nsv(bytes));
