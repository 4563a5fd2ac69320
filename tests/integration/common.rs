//! What the integration tests share.

// The program's tests alone use some of it.
#![cfg_attr(not(feature = "mp3"), allow(dead_code, unused_imports))]

mod meter;
#[cfg(feature = "cli")]
mod program;
mod wav;

use std::path::PathBuf;

pub use famiplay_test_support::{Tune, asm, chip, chunk, nsf2};
pub use meter::{
    amplitude_at, assert_near, assert_pitch, decibels, largest, peak, pitch, rms, span,
    steepest_step,
};
#[cfg(feature = "cli")]
pub use program::{Outcome, Sandbox, famiplay};
pub use wav::Wav;

/// The CPU clocks, in Hz.
pub const NTSC_CLOCK: f64 = 236_250_000.0 / 11.0 / 12.0;
pub const PAL_CLOCK: f64 = 26_601_712.5 / 16.0;
pub const DENDY_CLOCK: f64 = 26_601_712.5 / 15.0;

/// The pitch of a pulse channel on NTSC: 440.4 Hz for period 253, 880.8 Hz for 126.
pub fn pulse_hz(period: u16) -> f64 {
    NTSC_CLOCK / (16.0 * (f64::from(period) + 1.0))
}

/// The folder of public test programs and music that `FAMIPLAY_SUITES` names.
pub fn suites() -> PathBuf {
    let folder = std::env::var_os("FAMIPLAY_SUITES").expect("FAMIPLAY_SUITES is not set");
    std::fs::canonicalize(folder).expect("FAMIPLAY_SUITES names no folder")
}
