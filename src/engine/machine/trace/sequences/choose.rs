//! Chooses the sequences that get a handler of their own.
//!
//! ```sh
//! FAMIPLAY_TUNES=FOLDER cargo test --lib choose_sequences -- --ignored --show-output
//! ```
//!
//! This plays the music in FOLDER and prints a list to paste into `handlers!`. Choose on one set of
//! files, and run the benchmark on another. The tool is a test so that it can reach the machine.
//!
//! It works as byte-pair encoding does. Each round finds the two handlers that most often run one
//! after the other, and joins them into a new sequence.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use famiplay_apu::{BLOCK_CYCLES, Detail, Recording};

use super::super::MOST_INSTRUCTIONS;
use super::super::op::Op;
use super::{HANDLERS, JMP_I, Kind, NAMES};
use crate::engine::machine::observer::Reports;
use crate::engine::machine::{Machine, bus};
use crate::engine::{Options, setup};
use crate::format::Album;

/// More sequences gain little, and each adds to the code and to the time of a build.
const SEQUENCES: usize = 170;
const LONGEST_SEQUENCE: usize = 6;
/// A sequence that fewer files run belongs to one driver, and would not help other music.
const FEWEST_FILES: usize = 4;
/// Each file plays for this many blocks, about ten seconds.
const BLOCKS: usize = 600;
/// A path with a smaller share of its file's ops is left out, to save time.
const SMALLEST_SHARE: f64 = 5e-4;

/// The ops that run between entering a trace and leaving it.
struct Path {
    kinds: Vec<Kind>,
    file: usize,
    /// How often the path ran, for each op that its file ran. Every file thus counts the same.
    weight: f64,
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES, or FAMIPLAY_TUNES"]
fn choose_sequences() {
    let folder = std::env::var_os("FAMIPLAY_TUNES").map_or_else(
        || PathBuf::from(std::env::var_os("FAMIPLAY_SUITES").expect("a folder")).join("music"),
        PathBuf::from,
    );
    let files: BTreeSet<_> = folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    let albums = files.iter().filter_map(|path| Album::open(path).ok());
    let paths: Vec<_> = albums.enumerate().flat_map(|(file, album)| paths(file, &album)).collect();

    let mut chosen = BTreeSet::new();
    while chosen.len() < SEQUENCES
        && let Some(sequence) = best_addition(&paths, &chosen)
    {
        chosen.insert(sequence);
    }
    let names = |kinds: &&[Kind]| kinds.iter().filter_map(|&kind| name(kind)).collect();
    let list: BTreeSet<Vec<_>> = chosen.iter().map(names).collect();
    println!("{}", list.iter().map(|names| names.join(" ") + ", ").collect::<String>());

    let present = jumps(&paths, &HANDLERS.iter().map(|&(kinds, _)| kinds).collect());
    println!(
        "Jumps for each op: {:.3}, and {present:.3} with today's list",
        jumps(&paths, &chosen)
    );
    assert!(present < 0.75, "today's list should save a quarter of the jumps on any music");
}

fn name(kind: Kind) -> Option<&'static str> {
    NAMES.iter().find(|&&(named, _)| named == kind).map(|&(_, name)| name)
}

/// Plays the album's first track on the ordinary core, and cuts its ops where a trace would be left.
fn paths(file: usize, album: &Album) -> Vec<Path> {
    let options = Options::default();
    let setup = setup::hardware(&album.program, &options);
    let song = album.playlist().next().unwrap().song;
    let mut machine = Machine::new(&album.program, song, &options, &setup);
    let reports = &mut Reports { recording: &mut Recording::soundless(&setup), observer: None };
    let mut first_kinds = HashMap::new();
    let mut counts = BTreeMap::<Vec<Kind>, usize>::new();
    let mut path = Vec::new();
    for _ in 0..BLOCKS {
        machine.run_into(Detail::Outline, BLOCK_CYCLES, reports, |cpu, board, reports, _| {
            let address = cpu.pc;
            let code =
                [0, 1, 2].map(|at| board.memory.bytes[usize::from(address.wrapping_add(at))]);
            bus::step(cpu, board, reports);
            let Some((kind, _)) = Op::decode(address, code, cpu.pc, &mut 0) else { return };
            // A branch leaves its trace if it does not go the way that it first went.
            let recorded = *first_kinds.entry((address, code)).or_insert(kind);
            let has_handler = name(kind).is_some();
            path.extend(has_handler.then_some(recorded));
            if !has_handler || recorded != kind || kind == JMP_I || path.len() == MOST_INSTRUCTIONS
            {
                *counts.entry(std::mem::take(&mut path)).or_default() += 1;
            }
        });
    }
    let ops: usize = counts.iter().map(|(kinds, count)| kinds.len() * count).sum();
    let path = |(kinds, count)| Path { kinds, file, weight: count as f64 / ops as f64 };
    let is_common = |path: &Path| path.weight * path.kinds.len() as f64 >= SMALLEST_SHARE;
    counts.into_iter().map(path).filter(is_common).collect()
}

/// Returns how many ops each handler of a path runs. A handler is the longest sequence that fits.
fn handler_lengths(mut kinds: &[Kind], chosen: &BTreeSet<&[Kind]>) -> Vec<usize> {
    let mut lengths = Vec::new();
    while !kinds.is_empty() {
        let mut longest_first = (2..=kinds.len().min(LONGEST_SEQUENCE)).rev();
        let length = longest_first.find(|&length| chosen.contains(&kinds[..length])).unwrap_or(1);
        lengths.push(length);
        kinds = &kinds[length..];
    }
    lengths
}

/// Returns the pair of handlers whose joining saves the most jumps.
fn best_addition<'a>(paths: &'a [Path], chosen: &BTreeSet<&[Kind]>) -> Option<&'a [Kind]> {
    let mut pairs = BTreeMap::<&[Kind], (f64, BTreeSet<usize>)>::new();
    for path in paths {
        let mut start = 0;
        for pair in handler_lengths(&path.kinds, chosen).windows(2) {
            let (saving, files) =
                pairs.entry(&path.kinds[start..start + pair[0] + pair[1]]).or_default();
            *saving += path.weight;
            files.insert(path.file);
            start += pair[0];
        }
    }
    pairs
        .retain(|kinds, (_, files)| kinds.len() <= LONGEST_SEQUENCE && files.len() >= FEWEST_FILES);
    pairs.into_iter().max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0)).map(|(kinds, _)| kinds)
}

/// Returns the number of handlers that run for each op.
fn jumps(paths: &[Path], chosen: &BTreeSet<&[Kind]>) -> f64 {
    let total = |count: &dyn Fn(&Path) -> usize| -> f64 {
        paths.iter().map(|path| path.weight * count(path) as f64).sum()
    };
    total(&|path| handler_lengths(&path.kinds, chosen).len()) / total(&|path| path.kinds.len())
}
