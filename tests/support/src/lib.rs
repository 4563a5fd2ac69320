//! The tunes that the tests, the benchmarks and the fuzzers build.

#![forbid(unsafe_code)]

pub mod arbitrary;
pub mod asm;
mod tune;

pub use tune::{Tune, chip, chunk, nsf2};
