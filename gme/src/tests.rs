//! The emulator's behaviour. `tests/programs` tests the boundary, through C.

#[path = "../tests/programs/tunes.rs"]
mod tunes;

use std::io::Write;

use famiplay::LengthSource;

use crate::effects::Equaliser;
use crate::emulator::{Emulator, FrameFormat, Unit};

const RATE: usize = 16_000;

fn loaded(file: &[u8], is_multi_channel: bool) -> Emulator {
    let output = FrameFormat::new(RATE as i32, is_multi_channel).unwrap();
    let mut emulator = Emulator::new(file.starts_with(b"NSFE"), Some(output));
    emulator.load(Ok(file)).unwrap();
    emulator
}

fn started(file: &[u8]) -> Emulator {
    let mut emulator = loaded(file, false);
    emulator.start(0).unwrap();
    emulator
}

fn demo() -> Vec<u8> {
    std::fs::read(tunes::DEMO).unwrap()
}

fn play(emulator: &mut Emulator, milliseconds: usize) -> Vec<i16> {
    let width = if emulator.is_multi_channel() { 16 } else { 2 };
    let mut out = vec![1; milliseconds * RATE / 1000 * width];
    emulator.play(&mut out);
    out
}

/// When the track ends, to the next tenth of a second, if that is within a minute.
fn end(emulator: &mut Emulator) -> Option<i32> {
    (0..600).find_map(|_| {
        play(emulator, 100);
        emulator.has_ended().then(|| emulator.tell(Unit::Milliseconds))
    })
}

fn peak<'a>(samples: impl IntoIterator<Item = &'a i16>) -> u16 {
    samples.into_iter().map(|sample| sample.unsigned_abs()).max().unwrap()
}

/// The level of one frequency in the left channel, in decibels.
fn level_at(samples: &[i16], hertz: f64) -> f64 {
    let turn = std::f64::consts::TAU * hertz / RATE as f64;
    let sum = |wave: fn(f64) -> f64| -> f64 {
        let left = samples.iter().step_by(2).enumerate();
        left.map(|(index, &sample)| f64::from(sample) * wave(turn * index as f64)).sum()
    };
    20.0 * sum(f64::sin).hypot(sum(f64::cos)).log10()
}

#[test]
fn a_loop_fades_after_two_passes_unless_the_limit_is_off() {
    let mut emulator = started(&tunes::looping());
    let timing = emulator.describe(0).unwrap().2;
    assert_eq!(timing.looping.unwrap().length.as_millis() / 10, 425);
    let late = end(&mut emulator).unwrap() - timing.total().as_millis() as i32;
    assert!((0..=100).contains(&late), "{late}");
    assert_eq!(peak(&play(&mut emulator, 100)), 0);

    emulator.change(|settings| settings.stops_at_length = false);
    emulator.start(0).unwrap();
    assert_eq!(end(&mut emulator), None);
}

#[test]
fn a_callers_fade_replaces_the_tracks_and_outlasts_a_seek() {
    let mut emulator = started(&tunes::looping());
    emulator.set_fade(20_000, Some(1050));
    assert_eq!(end(&mut emulator), Some(21_100));
    emulator.seek(19_000, Unit::Milliseconds).unwrap();
    assert!(peak(&play(&mut emulator, 1800)) > 3 * peak(&play(&mut emulator, 100)));
    assert_eq!(end(&mut emulator), Some(21_100));

    emulator.start(0).unwrap();
    emulator.set_fade(-1, None);
    assert_eq!(end(&mut emulator), None);
}

#[test]
fn a_fade_at_the_stated_length_takes_the_stated_time() {
    let mut emulator = started(&demo());
    emulator.set_fade(41_530, None);
    emulator.seek(41_000, Unit::Milliseconds).unwrap();
    assert_eq!(end(&mut emulator), Some(47_600));
}

#[test]
fn silence_ends_a_track_unless_it_is_ignored_or_only_muting() {
    let mut emulator = loaded(&tunes::ending(), false);
    emulator.change(|settings| settings.stops_at_length = false);
    emulator.start(0).unwrap();
    assert_eq!(end(&mut emulator), Some(3200));

    emulator.change(|it| (it.ignores_silence, it.stops_at_length) = (true, true));
    emulator.start(0).unwrap();
    assert_eq!(end(&mut emulator), None);

    let mut emulator = started(&tunes::steady());
    emulator.change(|settings| settings.muted = -1);
    assert_eq!(end(&mut emulator), None);
    assert_eq!(peak(&play(&mut emulator, 100)), 0);
}

#[test]
fn opening_silence_is_skipped_unless_silence_is_ignored() {
    // INC $00; LDA $00; CMP #60; BNE past the note
    let note = tunes::stores(&[(0, 0xBF), (2, 0xFD), (3, 0)]);
    let file = tunes::nsf(&[], &[&[0xE6, 0, 0xA5, 0, 0xC9, 60, 0xD0, 15], &note[..]].concat());
    let mut emulator = started(&file);
    assert!(peak(&play(&mut emulator, 100)) > 1000);
    emulator.change(|settings| settings.ignores_silence = true);
    emulator.start(0).unwrap();
    assert_eq!(peak(&play(&mut emulator, 900)), 0);
}

#[test]
fn a_seek_gives_the_samples_that_playing_does() {
    let mut emulator = started(&demo());
    let played = play(&mut emulator, 3000);
    for (position, unit) in [(2000, Unit::Milliseconds), (4 * RATE as i32, Unit::Samples)] {
        emulator.seek(position, unit).unwrap();
        let again = play(&mut emulator, 1000);
        assert!(again.iter().zip(&played[4 * RATE..]).all(|(a, b)| a.abs_diff(*b) <= 4));
    }
}

#[test]
fn tempo_moves_the_tunes_clock_and_the_end_but_not_the_callers_clock() {
    let mut emulator = started(&tunes::ending());
    play(&mut emulator, 500);
    emulator.set_tempo(2.0);
    play(&mut emulator, 500);
    let clocks = |it: &Emulator| (it.tell(Unit::Milliseconds), it.tell(Unit::TuneMilliseconds));
    assert_eq!(clocks(&emulator), (1000, 1500));
    assert_eq!(end(&mut emulator), Some(1400));
    emulator.seek(1000, Unit::TuneMilliseconds).unwrap();
    assert_eq!(clocks(&emulator), (500, 1000));
}

#[test]
fn every_channel_is_a_voice() {
    let mut file = tunes::steady();
    file[0x7B] = 0x7F;
    let channels = famiplay::Album::from_bytes(&file).unwrap().channels();
    assert_eq!(loaded(&file, false).voice_count(), channels.len());
}

#[test]
fn multi_channel_output_has_a_voice_in_each_pair() {
    let mut emulator = loaded(&demo(), true);
    emulator.mute_voice(1, true);
    emulator.start(0).unwrap();
    let out = play(&mut emulator, 10_000);
    let sounds = |pair: usize| peak(out.iter().skip(2 * pair).step_by(16)) > 100;
    assert_eq!([0, 1, 2, 3, 5].map(sounds), [true, false, true, true, false]);
    assert_eq!(emulator.tell(Unit::Milliseconds), 10_000);
}

#[test]
fn stereo_depth_parts_the_sides_in_mid_track() {
    let mut emulator = started(&demo());
    let differences = [0.0, 0.3, 1.0, 0.0].map(|depth| {
        emulator.seek(4000, Unit::Milliseconds).unwrap();
        emulator.set_stereo_depth(depth);
        play(&mut emulator, 1000).chunks(2).map(|it| it[0].abs_diff(it[1])).max().unwrap()
    });
    assert!(
        matches!(differences, [0, some, most, 0] if some > 100 && most > 2 * some),
        "{differences:?}"
    );
}

#[test]
fn the_equaliser_cuts_bass_and_treble() {
    let levels = |equaliser| {
        let mut emulator = started(&tunes::steady());
        emulator.set_equaliser(equaliser);
        let out = play(&mut emulator, 500);
        [1.0, 11.0].map(|harmonic| level_at(&out, 440.4 * harmonic))
    };
    let [low, high] = levels(Equaliser::CONSOLE);
    let thin = levels(Equaliser { treble: 0.0, bass: 440.0 });
    assert!((low - thin[0] - 3.0).abs() < 0.2 && (high - thin[1]).abs() < 0.2, "{thin:?}");
    let dull = levels(Equaliser { treble: -20.0, bass: 37.0 });
    assert!(low - dull[0] < 0.5 && (10.0..16.0).contains(&(high - dull[1])), "{dull:?}");
}

#[test]
fn slow_scans_are_stopped_once_the_files_time_is_spent() {
    // INIT never returns, and writes a counter to the DMC: INX; STX $4011; JMP $8000
    let file = tunes::nsf(&[0xE8, 0x8E, 0x11, 0x40, 0x4C, 0, 0x80], &[]);
    let album = famiplay::Album::from_bytes(&file).unwrap();
    let mut lengths = crate::lengths::Lengths::exhausted();
    for track in album.tracks() {
        lengths.find_for_listing(&album, track);
        assert!(lengths.gave_up_on(track));
        assert_eq!(lengths.timing(track).source, LengthSource::Default);
    }
}

#[test]
fn a_gzipped_file_loads() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&tunes::steady()).unwrap();
    assert_eq!(loaded(&packer.finish().unwrap(), false).track_count(), 3);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn no_reference_tune_clips() {
    let music = std::path::Path::new(&std::env::var("FAMIPLAY_SUITES").unwrap()).join("music");
    let index = std::fs::read_to_string(music.join("index.tsv")).unwrap();
    for name in index.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let file = std::fs::read(music.join(name)).unwrap();
        let mut emulator =
            Emulator::new(file.starts_with(b"NSFE"), FrameFormat::new(48_000, false).ok());
        emulator.load(Ok(&file)).unwrap();
        for track in 0..emulator.track_count() {
            emulator.start(track as i32).unwrap();
            while !emulator.has_ended() {
                assert!(peak(&play(&mut emulator, 1000)) < 32_767, "{name}, track {track}");
            }
        }
    }
}
