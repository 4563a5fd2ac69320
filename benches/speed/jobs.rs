//! What a user waits for, against the least that it could cost.

use std::fs;
use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use famiplay::{Album, Options, Renderer, Scan};

use crate::tune::Tune;
use crate::{LENGTH, Result, race, summarise};

pub fn report(tunes: &[Tune]) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut columns: [Vec<f64>; 3] = Default::default();
    println!("\n{:<32}     FLAC    size    scan", "cost against the reference");
    for (index, tune) in tunes.iter().enumerate() {
        let [flac, size] = flac_costs(tune, folder.path())?;
        let is_new_album = index == 0 || tunes[index - 1].path != tune.path;
        let scan = is_new_album.then(|| scan_cost(&tune.album)).transpose()?;
        print!("{:<33}", tune.name);
        for (column, cost) in columns.iter_mut().zip([flac, size].into_iter().chain(scan)) {
            print!("{cost:>8.2}");
            column.push(cost);
        }
        println!();
    }
    let labels = [
        "FLAC: against WAV and then flac -5",
        "size: of those two FLAC files",
        "scan: a whole album, against rendering 100 s of each track",
    ];
    for (label, column) in labels.iter().zip(&columns) {
        summarise(label, column);
    }
    Ok(())
}

/// Runs the program into a pipe, and reads all that comes.
pub fn pipe(tune: &Tune) -> Result<()> {
    let mut command = render(tune);
    command.args(["--format", "raw", "-o", "-"]);
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let (mut output, mut buffer) = (child.stdout.take().ok_or("no pipe")?, vec![0; 1 << 18]);
    while output.read(&mut buffer)? > 0 {}
    if child.wait()?.success() { Ok(()) } else { Err("famiplay failed".into()) }
}

fn flac_costs(tune: &Tune, folder: &Path) -> Result<[f64; 2]> {
    let [ours, wav, theirs] =
        ["ours.flac", "plain.wav", "theirs.flac"].map(|name| folder.join(name));
    let write = |path: &Path| run(render(tune).args(["--force", "-o"]).arg(path));
    let mut in_two_steps = || {
        write(&wav)?;
        run(Command::new("flac")
            .args(["-5", "--silent", "--force", "-o"])
            .args([&theirs, &wav])
            .stderr(Stdio::null()))
    };
    let [direct, reference] = race(2, [&mut || write(&ours), &mut in_two_steps])?;
    Ok([direct / reference, fs::metadata(ours)?.len() as f64 / fs::metadata(theirs)?.len() as f64])
}

fn scan_cost(album: &Album) -> Result<f64> {
    let mut options = Options::default();
    (options.length, options.fade) = (Some(Duration::from_secs(100)), Some(Duration::ZERO));
    let mut scan = || {
        for track in album.tracks() {
            black_box(Scan::run(album, track, &options, |_| true));
        }
        Ok(())
    };
    let mut render = || {
        for track in album.tracks() {
            let mut renderer = Renderer::new(album, track, &options)?;
            while renderer.render(black_box(&mut [0_i16; 8192])) > 0 {}
        }
        Ok(())
    };
    let [scan, render] = race(2, [&mut scan, &mut render])?;
    Ok(scan / render)
}

fn render(tune: &Tune) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_famiplay"));
    command.arg("render").arg(&tune.path).args(["--quiet", "--no-m3u", "--channels=2", "--fade=0"]);
    command.arg(format!("--track={}", tune.track.song().number()));
    command.arg(format!("--length={}", LENGTH.as_secs())).stderr(Stdio::null());
    command
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().map_err(|error| format!("{command:?}: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?}: {status}").into()) }
}
