//! `famiplay render`, checked with ffmpeg and flac.

mod batch;
mod ffmpeg;
mod flac;
mod loop_points;
mod loudness;
#[cfg(feature = "mp3")]
mod mp3;
mod names;
mod readers;
#[cfg(unix)]
mod safety;
mod stems;
mod tags;
#[cfg(target_os = "linux")]
mod terminal;
mod usage;
mod wav;
mod writes;

use crate::common::{Sandbox, Tune};

/// The pulse periods of the album's three songs.
const PERIODS: [u16; 3] = [253, 126, 189];

/// Songs of 0.3, 0.2 and 0.3 s, fades included.
fn album() -> Tune {
    Tune::tones(&PERIODS)
        .credits("Album", "Composer", "1987 Maker")
        .strings("tlbl", &["One", "Two", "Three"])
        .times(&[200, 200, 300])
        .fades(&[100, 0, 0])
}

/// A folder that holds `tune` as `a.nsfe`.
fn sandbox_with(tune: &Tune) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", tune.nsfe());
    sandbox
}

/// Runs `famiplay render a.nsfe` with more arguments, and returns its standard output.
#[track_caller]
fn render(sandbox: &Sandbox, arguments: &str) -> Vec<u8> {
    let outcome = sandbox.run(&format!("render a.nsfe {arguments}"));
    outcome.succeeds().stdout
}
