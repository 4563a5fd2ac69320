//! Names several songs in one short line.

use famiplay::{Silence, Warning};

/// `1,4-6`, as `--track` takes it.
pub(super) fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs = numbers.chunk_by(|a, b| a + 1 == *b);
    runs.map(range).collect::<Vec<_>>().join(",")
}

/// One warning for each cause among an album's silent songs, which are given by number.
pub(super) fn silence_warnings(mut songs: Vec<(usize, Silence)>) -> Vec<String> {
    songs.sort_by_key(|&(number, _)| number);
    songs.dedup();
    let mut warnings = Vec::new();
    while let Some(&(_, cause)) = songs.first() {
        let alike = songs.extract_if(.., |(_, other)| *other == cause);
        let numbers: Vec<_> = alike.map(|(number, _)| number).collect();
        let noun = if numbers.len() == 1 { "track" } else { "tracks" };
        warnings.push(format!("{noun} {}: {}", ranges(&numbers), Warning::Silent(cause)));
    }
    warnings
}
