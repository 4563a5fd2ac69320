//! Times famiplay against libgme: `cargo bench --bench speed [-- FOLDER_OR_FILE...]`.

mod gme;

use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use famiplay::{Album, Options, OptionsError, Renderer, Track};

use self::gme::Gme;

const LENGTH: Duration = Duration::from_mins(2);
const SAMPLE_RATE: u32 = 48_000;
const SAMPLES: usize = 2 * SAMPLE_RATE as usize * LENGTH.as_secs() as usize;
/// The players take turns, and each one's best time counts.
const ROUNDS: usize = 5;

struct Tune {
    name: String,
    file: Vec<u8>,
    album: Album,
    track: Track,
}

impl Tune {
    fn ours(&self, muted: &[&str]) -> Result<Renderer, OptionsError> {
        let mut options = Options::default();
        (options.sample_rate, options.stereo) = (SAMPLE_RATE, true);
        (options.length, options.fade) = (Some(LENGTH), Some(Duration::ZERO));
        options.mute = muted.iter().map(ToString::to_string).collect();
        Renderer::new(&self.album, &self.track, &options)
    }

    fn theirs<'a>(&self, gme: &'a Result<Gme, String>) -> Result<gme::Song<'a>, String> {
        gme.as_ref()?.start(&self.file, self.track.song().number() - 1, SAMPLE_RATE)
    }
}

/// In times real time.
struct Speeds {
    render: f64,
    seek: f64,
    /// Or why libgme does not count.
    peer: Result<f64, String>,
    mostly_silent: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut inputs: Vec<PathBuf> =
        std::env::args_os().skip(1).filter(|word| word != "--bench").map(Into::into).collect();
    if inputs.is_empty() {
        inputs.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("roms/demo.nsfe"));
    }
    let gme = Gme::load();
    let mut buffer = vec![1; SAMPLES];
    let (mut speeds, mut ratios) = (Vec::new(), Vec::new());
    println!(
        "{:<32} {:>9} {:>9} {:>7} {:>9}",
        "times real time", "famiplay", "libgme", "ratio", "no sound"
    );
    for input in &inputs {
        for tune in tunes(input)? {
            let Speeds { render, seek, peer, mostly_silent } = measure(&tune, &gme, &mut buffer)?;
            let (columns, note) = match &peer {
                Ok(peer) => (format!("{peer:>9.0} {:>7.2}", render / peer), ""),
                Err(reason) => (format!("{:>9} {:>7}", "-", "-"), reason.as_str()),
            };
            let note = if mostly_silent { "mostly silence: not in the means" } else { note };
            println!(
                "{}",
                format!("{:<32} {render:>9.0} {columns} {seek:>9.0}  {note}", tune.name).trim_end()
            );
            if !mostly_silent {
                speeds.push(render);
                ratios.extend(peer.map(|peer| render / peer));
            }
        }
    }
    for (label, values) in [("speed", speeds), ("ratio", ratios)] {
        if !values.is_empty() {
            let mean =
                (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp();
            println!("geometric mean {label} of {} tunes: {mean:.2}", values.len());
        }
    }
    Ok(())
}

/// Every track on a file's playlist, or one track of each file in a folder: the one that the
/// second column of `index.tsv` gives, else the first.
fn tunes(input: &Path) -> Result<Vec<Tune>, Box<dyn Error>> {
    let tune = |path: &Path, album: &Album, track: &Track| {
        let name =
            format!("{} {}", path.file_stem().unwrap_or_default().display(), track.song().number());
        std::fs::read(path).map(|file| Tune {
            name,
            file,
            album: album.clone(),
            track: track.clone(),
        })
    };
    if !input.is_dir() {
        let album = Album::open(input)?;
        return Ok(album
            .playlist()
            .map(|track| tune(input, &album, track))
            .collect::<Result<_, _>>()?);
    }
    let index = std::fs::read_to_string(input.join("index.tsv")).unwrap_or_default();
    let mut paths: Vec<_> = input.read_dir()?.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let mut tunes = Vec::new();
    for (path, album) in paths.iter().filter_map(|path| Some((path, Album::open(path).ok()?))) {
        let listed = index.lines().find_map(|line| {
            let mut fields = line.split('\t');
            path.ends_with(fields.next()?).then(|| album.track(fields.next()?.parse().ok()?))?
        });
        if let Some(track) = listed.or(album.playlist().next()) {
            tunes.push(tune(path, &album, track)?);
        }
    }
    Ok(tunes)
}

fn measure(
    tune: &Tune,
    gme: &Result<Gme, String>,
    buffer: &mut [i16],
) -> Result<Speeds, Box<dyn Error>> {
    let speed_since = |start: Instant| LENGTH.div_duration_f64(start.elapsed());
    let mut speeds = Speeds {
        render: 0.0,
        seek: 0.0,
        peer: check_peer(tune, gme, buffer).map(|()| 0.0),
        mostly_silent: false,
    };
    for _ in 0..ROUNDS {
        let start = Instant::now();
        tune.ours(&[])?.render(black_box(&mut *buffer));
        speeds.render = speeds.render.max(speed_since(start));
        speeds.mostly_silent = seconds_of_sound(buffer) < LENGTH.as_secs() as usize / 2;

        let start = Instant::now();
        tune.ours(&[])?.seek(LENGTH);
        speeds.seek = speeds.seek.max(speed_since(start));

        speeds.peer = speeds.peer.and_then(|best| {
            let start = Instant::now();
            tune.theirs(gme)?.render(black_box(&mut *buffer))?;
            Ok(best.max(speed_since(start)))
        });
    }
    Ok(speeds)
}

/// A peer counts only if it has every chip, and sounds for about as long, with the APU and without.
fn check_peer(tune: &Tune, gme: &Result<Gme, String>, buffer: &mut [i16]) -> Result<(), String> {
    for muted in [&[][..], &["apu"]] {
        let mut ours = tune.ours(muted).map_err(|error| error.to_string())?;
        let mut theirs = tune.theirs(gme)?;
        if theirs.voice_count() < ours.channels().len() {
            return Err("this libgme lacks one of the chips".into());
        } else if !muted.is_empty() {
            theirs.mute_apu();
        }
        ours.render(buffer);
        let expected = seconds_of_sound(buffer);
        theirs.render(buffer)?;
        if seconds_of_sound(buffer) < expected / 2 {
            return Err("libgme leaves chips silent".into());
        }
    }
    Ok(())
}

fn seconds_of_sound(samples: &[i16]) -> usize {
    let sounds = |second: &&[i16]| second.iter().any(|sample| sample.unsigned_abs() > 8);
    samples.chunks(2 * SAMPLE_RATE as usize).filter(sounds).count()
}
