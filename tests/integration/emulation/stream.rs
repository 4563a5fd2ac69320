//! The renderer's promises: exact lengths, the same samples however they are asked for, seeking.

use std::time::Duration;

use famiplay::{Filter, Options, Renderer, Warning};

use super::{RATE, demo, finish, lasting, render, start};
use crate::common::{Tune, assert_near, peak, rms, span};

#[test]
fn going_back_a_short_way_is_exact_even_after_a_change_of_speed() {
    let mut renderer = start(&demo(), 10, &lasting(20.0));
    renderer.render(&mut vec![0.0_f32; 20_000]);
    renderer.set_speed(2.0);
    let mut queued = vec![0.0_f32; 48_000];
    for block in queued.chunks_mut(480) {
        renderer.keep_recent(Duration::from_millis(500));
        renderer.render(block);
    }
    for milliseconds in [30, 170, 310, 450] {
        let mut again = vec![0.0_f32; 48 * milliseconds];
        let back = Duration::from_millis(milliseconds as u64);
        renderer.seek(renderer.position().saturating_sub(back));
        renderer.render(&mut again);
        assert!(again == queued[48_000 - again.len()..], "{milliseconds} ms");
    }
}

#[test]
fn samples_do_not_depend_on_buffer_sizes() {
    let (album, mut options) = (demo(), lasting(2.0));
    (options.fade, options.stereo, options.pan) =
        (options.length, true, vec![("vrc7".into(), 0.5)]);
    for song in [3, 10] {
        let whole = finish(&mut start(&album, song, &options));
        let (mut renderer, mut pieces) = (start(&album, song, &options), Vec::<f32>::new());
        for size in [2, 3, 14, 1000, 30_001].into_iter().cycle() {
            let mut buffer = vec![0.0; size];
            match renderer.render(&mut buffer) {
                0 => break,
                written => pieces.extend(&buffer[..written]),
            }
        }
        assert!(whole == pieces && peak(&whole) > 0.05);
    }
}

#[test]
fn length_is_the_rounded_sum_of_time_and_fade() {
    let album = Tune::tone(253).times(&[1001]).fades(&[333]).album();
    for (rate, frames) in [(8000, 10_672), (44_100, 58_829), (192_000, 256_128)] {
        let mut options = Options::default();
        options.sample_rate = rate;
        assert_eq!(render(&album, &options).len(), frames);
    }
}

#[test]
fn fade_is_a_straight_line_from_the_stated_time() {
    let samples =
        render(&Tune::tone(253).times(&[1000]).fades(&[2000]).album(), &Options::default());
    let level = |time: f64| rms(span(&samples, RATE, time - 0.025, time + 0.025));
    for (time, gain) in [(0.95, 1.0), (2.0, 0.5), (2.8, 0.1)] {
        assert_near(level(time) / level(0.5), gain, 0.01);
    }
}

#[test]
fn endless_track_passes_its_end_at_full_level() {
    let mut renderer =
        start(&Tune::tone(253).times(&[100]).fades(&[100]).album(), 1, &Options::default());
    renderer.set_endless(true);
    let mut samples = vec![0.0; RATE as usize];
    assert_eq!(renderer.render(&mut samples), samples.len());
    assert!(rms(span(&samples, RATE, 0.9, 1.0)) > 0.069);
}

#[test]
fn seek_lands_on_the_samples_that_playing_gives() {
    let album = demo();
    for song in 1..=10 {
        let mut options = lasting(30.0);
        options.filter = [Filter::Famicom, Filter::Nes, Filter::None][song % 3];
        options.n163_multiplex = song == 10;
        let mut played = vec![0_i16; 30 * RATE as usize];
        start(&album, song, &options).render(&mut played);
        let mut renderer = start(&album, song, &options);
        for milliseconds in [21_337, 4_000, 4_150, 28_001, 50, 0] {
            renderer.seek(Duration::from_millis(milliseconds));
            let mut sought = [0_i16; 4800];
            renderer.render(&mut sought);
            let expected = &played[milliseconds as usize * 48..];
            let worst = sought.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
            assert!(worst <= 2, "song {song} at {milliseconds} ms is off by {worst}");
        }
    }
}

#[test]
fn seek_past_the_end_stops_at_the_end() {
    let mut renderer = start(&Tune::tone(253).album(), 1, &lasting(1.0));
    renderer.seek(Duration::MAX);
    assert_eq!((renderer.position(), finish(&mut renderer).len()), (Duration::from_secs(1), 0));
}

#[test]
fn muting_fades_a_channel_out_within_40_ms() {
    let mut renderer = start(&Tune::tone(253).album(), 1, &lasting(1.0));
    renderer.render(&mut vec![0.0; 9600]);
    renderer.set_muted(renderer.channels()[0], true);
    let samples = finish(&mut renderer);
    // A wave is 109 samples long.
    let levels: Vec<_> = samples.chunks(109).map(rms).collect();
    assert!(levels.windows(2).all(|pair| pair[1] > pair[0] - 0.03), "{:?}", &levels[..10]);
    assert!(peak(span(&samples, RATE, 0.04, 0.8)) < 0.005);
}

#[test]
fn clipped_samples_are_saturated_and_counted() {
    let mut options = lasting(1.0);
    options.gain_db = 40.0;
    let mut renderer = start(&Tune::tone(253).album(), 1, &options);
    let samples = finish(&mut renderer);
    let saturated = samples.iter().filter(|sample| sample.abs() == 1.0).count() as u64;
    assert_eq!((peak(&samples), renderer.warnings()), (1.0, vec![Warning::Clipped(saturated)]));
}

#[test]
fn renderer_can_move_to_another_thread() {
    let mut renderer: Renderer = start(&demo(), 1, &lasting(0.5));
    assert_eq!(std::thread::spawn(move || finish(&mut renderer).len()).join().unwrap(), 24_000);
}
