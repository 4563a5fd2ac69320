//! Times the program on a large collection: 2,500 7z sets of 25 tracks, and then ten times as many.
//!
//!     cargo bench --bench collection
//!
//! It needs Linux, `7z` and GNU `time`.

mod listing;
mod sets;

const SETS: usize = 2500;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let [small, large] = [SETS, 10 * SETS].map(|count| sets::make(folder.path(), count));
    listing::report(&small, &large);
}
