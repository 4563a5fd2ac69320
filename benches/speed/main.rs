//! Times famiplay against libgme, and its whole jobs against their parts:
//! `cargo bench --bench speed [-- FOLDER_OR_FILE...]`. Every figure is a ratio within one run.

mod gme;
mod jobs;
mod synthesis;
mod tune;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use self::gme::Gme;
use self::tune::Tune;

const LENGTH: Duration = Duration::from_mins(2);
const SAMPLE_RATE: u32 = 48_000;
/// The contestants take turns this often, and each one's best time counts.
const ROUNDS: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Contestant<'a> = &'a mut dyn FnMut() -> Result<()>;

fn main() -> Result<()> {
    let mut inputs: Vec<PathBuf> =
        std::env::args_os().skip(1).filter(|word| word != "--bench").map(Into::into).collect();
    if inputs.is_empty() {
        inputs.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("roms/demo.nsfe"));
    }
    let mut tunes = Vec::new();
    for input in &inputs {
        tunes.extend(Tune::all_in(input)?);
    }
    synthesis::report(&tunes, &Gme::load(), &Gme::build_ours()?)?;
    jobs::report(&tunes)
}

/// The best time of each, in seconds.
fn race<const N: usize>(rounds: usize, mut contestants: [Contestant; N]) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (best, contestant) in best.iter_mut().zip(&mut contestants) {
            let start = Instant::now();
            contestant()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

fn summarise(label: &str, values: &[f64]) {
    if values.is_empty() {
        return;
    }
    let mean = (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp();
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = values.iter().copied().fold(0.0, f64::max);
    let count = values.len();
    println!("{label}: geometric mean {mean:.2} of {count}, from {lowest:.2} to {highest:.2}");
}
