//! Real music, against another player and against itself.

use std::process::Command;
use std::time::Duration;

use famiplay::{Album, Channel, LengthSource, Options, Timing};

use super::{RATE, finish, lasting, start};
use crate::common::suites;

/// Each file's name and album, and its reference track.
fn tunes() -> Vec<(String, Album, usize)> {
    let folder = suites().join("music");
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let tune = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let stem = fields[0].rsplit_once('.').unwrap().0.to_owned();
        (stem, Album::open(folder.join(fields[0])).unwrap(), fields[1].parse().unwrap())
    };
    let tunes: Vec<_> = index.lines().skip(1).map(tune).collect();
    assert!(!tunes.is_empty());
    tunes
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn every_tune_is_like_its_reference() {
    let folder = tempfile::tempdir().unwrap();
    let wav = folder.path().join("tune.wav");
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut unlike = Vec::new();
    for (name, album, track) in tunes() {
        let mut samples = vec![0_i16; 30 * RATE as usize];
        start(&album, track, &lasting(30.0)).render(&mut samples);
        let mut writer = hound::WavWriter::create(&wav, spec).unwrap();
        samples.into_iter().try_for_each(|sample| writer.write_sample(sample)).unwrap();
        writer.finalize().unwrap();

        let mut scorer = Command::new("python3");
        scorer.arg(suites().join("tools/likeness.py")).arg(&wav);
        let output = scorer.arg(suites().join(format!("reference/{name}.npy"))).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let score: f64 = String::from_utf8(output.stdout).unwrap().trim().parse().unwrap();
        println!("{score:.3} {name}");
        unlike.extend((!(0.90..).contains(&score)).then_some(name));
    }
    assert!(unlike.is_empty(), "{unlike:?}");
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn no_track_clips_or_jams() {
    let mut faults = Vec::new();
    for (name, album, _) in tunes() {
        for song in 1..=album.tracks().len() {
            let mut renderer = start(&album, song, &Options::default());
            let peak = crate::common::peak(&finish(&mut renderer));
            println!("{peak:.2} {name} {song}");
            faults.extend(
                renderer.warnings().iter().map(|warning| format!("{name} {song}: {warning}")),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn every_loop_that_is_found_sounds_the_same_twice() {
    let (mut tracks, mut measured, mut unlike) = (0, 0, Vec::new());
    for (name, album, _) in tunes() {
        for track in album.tracks() {
            let timing = Timing::of(&album, track, &Options::default());
            let song = track.song().number();
            tracks += 1;
            measured += usize::from(timing.source != LengthSource::Default);
            let Some(looping) = timing.looping else {
                println!("{name} {song}: {:?} {:.1?}", timing.source, timing.length);
                continue;
            };
            // Each channel alone, because two in unison beat differently on every pass.
            let channels = start(&album, song, &lasting(0.0)).channels().to_vec();
            let pass = |from: Duration| {
                let alone = |channel: &Channel| {
                    let mut options = lasting((from + looping.length).as_secs_f64());
                    options.solo.push(channel.name().into());
                    let mut renderer = start(&album, song, &options);
                    renderer.seek(from);
                    spectrogram(&finish(&mut renderer))
                };
                channels.iter().flat_map(alone).collect::<Vec<_>>()
            };
            let likeness = correlation(&pass(looping.intro), &pass(looping.intro + looping.length));
            println!("{name} {song}: {looping:.2?}, passes alike {likeness:.3}");
            unlike.extend((!(0.95..).contains(&likeness)).then(|| format!("{name} {song}")));
        }
    }
    println!("{measured} of {tracks} tracks have a length");
    assert!(unlike.is_empty(), "{unlike:?}");
    assert!(measured * 100 >= tracks * 95);
}

/// Levels in thirds of an octave from 110 Hz, every 85 ms. Phases, which never repeat, drop out.
fn spectrogram(samples: &[f32]) -> Vec<f64> {
    const WINDOW: usize = 4096;
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(WINDOW);
    let hann = |(n, sample): (usize, &f32)| {
        sample * (std::f32::consts::PI * n as f32 / WINDOW as f32).sin().powi(2)
    };
    let edge = |band: u8| {
        (110.0 * (f64::from(band) / 3.0).exp2() * WINDOW as f64 / f64::from(RATE)) as usize
    };
    let mut levels = Vec::new();
    for chunk in samples.chunks(WINDOW) {
        let (mut input, mut bins) =
            (chunk.iter().enumerate().map(hann).collect::<Vec<_>>(), fft.make_output_vec());
        input.resize(WINDOW, 0.0);
        fft.process(&mut input, &mut bins).unwrap();
        let power = |band| {
            bins[edge(band)..edge(band + 1)]
                .iter()
                .map(|bin| f64::from(bin.norm_sqr()))
                .sum::<f64>()
        };
        levels.extend((0..18).map(|band| power(band).sqrt()));
    }
    levels
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (mean_a, mean_b) = (mean(a), mean(b));
    let (mut product, mut power_a, mut power_b) = (0.0, 0.0, 0.0);
    for (a, b) in a.iter().zip(b).map(|(a, b)| (a - mean_a, b - mean_b)) {
        (product, power_a, power_b) = (product + a * b, power_a + a * a, power_b + b * b);
    }
    product / (power_a * power_b).sqrt()
}
