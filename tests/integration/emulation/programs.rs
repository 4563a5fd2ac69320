//! The public test programs that are NSF files, through the whole engine.

use famiplay::Album;

use super::{RATE, lasting, render};
use crate::common::{amplitude_at, assert_near, decibels, largest, pitch, rms, span, suites};

fn listen(name: &str, seconds: f64) -> Vec<f32> {
    let path = suites().join("suites/nes-audio-tests").join(name);
    render(&Album::open(path).unwrap(), &lasting(seconds))
}

/// The strongest partial within 2% of `hz`, in decibels of full scale.
fn level_near(samples: &[f32], hz: f64) -> f64 {
    let level = |step| amplitude_at(samples, RATE, hz * (1.0 + f64::from(step) / 1000.0));
    decibels(largest((-20..=20).map(level)))
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn triangle_is_a_fifth_of_a_decibel_below_the_square() {
    let samples = listen("db_apu.nsf", 6.0);
    let (square, triangle) =
        (rms(span(&samples, RATE, 1.8, 2.8)), rms(span(&samples, RATE, 4.8, 5.8)));
    assert_near(decibels(triangle / square), -0.2, 0.2);
    assert_near(decibels(square), -23.0, 0.2);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn irq_timer_plays_a_melody_that_play_does_not_block() {
    let samples = listen("nsf2_irq.nsf", 3.0);
    let opening = span(&samples, RATE, 0.2, 0.9);
    assert_near(pitch(opening, RATE), 450.0, 2.0);
    for unwanted in [1100.0, 450.0 + 60.0] {
        assert!(level_near(opening, unwanted) < level_near(opening, 450.0) - 30.0);
    }
    assert!((pitch(span(&samples, RATE, 2.2, 2.9), RATE) - 450.0).abs() > 10.0);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn non_returning_init_is_interrupted_by_play_unless_that_is_suppressed() {
    for (name, plays) in [("nsf2_init_play.nsf", true), ("nsf2_init_no_play.nsf", false)] {
        let samples = listen(name, 2.0);
        let samples = span(&samples, RATE, 0.5, 2.0);
        let init = level_near(samples, 250.0);
        assert!(init > -40.0, "{name}");
        assert_eq!(level_near(samples, 100.0) > init - 20.0, plays, "{name}");
        // The 100 Hz square has an eleventh harmonic of its own, 21 dB down.
        assert!(
            level_near(samples, 1100.0) < level_near(samples, 100.0).max(init) - 18.0,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn dmc_irq_plays_the_saw_song() {
    let samples = listen("nsf2_saw_song.nsf", 8.0);
    let mut notes: Vec<_> = samples[4800..]
        .chunks(4800)
        .map(|note| (12.0 * pitch(note, RATE).log2()).round() as i32)
        .collect();
    notes.sort_unstable();
    notes.dedup();
    assert!(notes.len() >= 5, "{notes:?}");
    assert!(samples[4800..].chunks(RATE as usize).all(|second| decibels(rms(second)) > -40.0));
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn y_is_zero_at_init() {
    let samples = listen("nsf_init_y.nsf", 10.0);
    let beeps: Vec<_> = samples.chunks(4800).filter(|part| rms(part) > 0.03).collect();
    assert!(beeps.len() >= 8);
    // A 1 bit would be a 300 Hz tone, with nothing at 100 Hz.
    assert!(beeps.iter().all(|beep| level_near(beep, 100.0) > level_near(beep, 300.0) - 3.0));
}
