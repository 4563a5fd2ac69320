//! Holds the lengths that scans find against those that people set by ear, and measures the cost.
//!
//!     cargo run --release --example lengths -- LIST FOLDER
//!
//! LIST has a heading, and then a line for each file in FOLDER. Its last two columns, which tabs
//! separate, are the file's path and its times, as in `1:17 2:6.5`: song 1 lasts for 17 seconds.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use famiplay::{Album, Options, Renderer, Scan, Timing, Track};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [list, folder] = &arguments[..] else { return Err("usage: lengths LIST FOLDER".into()) };
    let (mut songs, mut far, mut near) = (0, 0, 0);
    for line in std::fs::read_to_string(list)?.lines().skip(1) {
        let mut columns = line.rsplit('\t');
        let (times, path) = columns.next().zip(columns.next()).ok_or("a line has no tab")?;
        let name = Path::new(path).file_name().ok_or("a line names no file")?;
        println!("{}", name.display());
        let lengths = scan_album(&Album::open(Path::new(folder).join(name))?)?;
        for pair in times.split_whitespace() {
            let (song, wanted) = pair.split_once(':').ok_or("a time is not SONG:SECONDS")?;
            let (song, wanted): (usize, f64) = (song.parse()?, wanted.parse()?);
            let found = *lengths.get(song.wrapping_sub(1)).ok_or("the file has no such song")?;
            let is_within = |low, high| found.is_some_and(|found| (low..=high).contains(&found));
            songs += 1;
            near += usize::from(is_within(wanted * 0.9 - 2.0, wanted * 1.1 + 2.0));
            if !is_within(wanted * 0.4 - 10.0, wanted * 2.5 + 10.0) {
                far += 1;
                println!("  song {song} is far: {found:.1?} for {wanted} s");
            }
        }
    }
    println!("Of {songs} songs, {far} are far, and {near} are within 10% and 2 s.");
    Ok(())
}

/// The length in seconds that a scan finds for each song, whatever the file states.
fn scan_album(album: &Album) -> Result<Vec<Option<f64>>, Box<dyn Error>> {
    let (mut lengths, mut emulated) = (Vec::new(), Duration::ZERO);
    let (mut scanning, mut rendering) = (Duration::ZERO, Duration::ZERO);
    for track in album.tracks() {
        let (began, mut reached) = (Instant::now(), Duration::ZERO);
        let scan = Scan::run(album, track, &Options::default(), |now| {
            reached = now;
            true
        });
        scanning += began.elapsed();
        emulated += reached;
        rendering += time_to_render(album, track)?;
        let scan = scan.unwrap_or_default();
        let two_passes = scan.looping().map(|looping| looping.intro + looping.length * 2);
        lengths.push(two_passes.or(scan.end()).map(|length| length.as_secs_f64()));
    }
    println!(
        "  {} tracks, {:.0} s emulated for each, at {:.2} times the cost of rendering 100 s",
        lengths.len(),
        emulated.as_secs_f64() / lengths.len() as f64,
        scanning.div_duration_f64(rendering),
    );
    Ok(lengths)
}

fn time_to_render(album: &Album, track: &Track) -> Result<Duration, Box<dyn Error>> {
    let mut options = Options::default();
    (options.length, options.fade) = (Some(Duration::from_secs(100)), Some(Duration::ZERO));
    let began = Instant::now();
    let mut renderer =
        Renderer::with_timing(album, track, &options, Timing::stated(track, &options))?;
    while renderer.render(&mut [0_i16; 4096]) > 0 {}
    Ok(began.elapsed())
}
