//! Times the program on a large collection: 2,500 7z sets of 25 tracks, and then ten times as many.
//!
//!     cargo bench --bench collection
//!
//! It needs Linux, `7z`, GNU `time`, `script`, `pulseaudio` and `parec`.

mod listing;
mod screen;
mod sets;

const SETS: usize = 2500;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let [small, large] = [SETS, 10 * SETS].map(|count| sets::make(folder.path(), count));
    listing::report(&small, &large);
    screen::report(&small, SETS);
    screen::report(&large, 10 * SETS);
}
