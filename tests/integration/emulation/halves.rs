//! The halves of a renderer give what it would have, however the passages are cut.

use std::time::Duration;

use famiplay::{Passage, Renderer, Silence, Stems, Warning};

use super::{demo, finish, lasting, start};
use crate::common::{Tune, peak};

/// The rest of the track and its warnings. It is all recorded before any of it is mixed.
fn in_halves(renderer: Renderer, most_frames: usize) -> (Vec<f32>, Vec<Warning>) {
    let (mut recorder, mut mixdown) = renderer.split();
    let (mut passages, mut passage) = (Vec::new(), Passage::default());
    while let frames @ 1.. = recorder.record(&mut passage, most_frames) {
        assert!(frames <= most_frames);
        passages.push((frames, std::mem::take(&mut passage)));
    }
    let (mut samples, mut mix) = (Vec::new(), Vec::new());
    for (frames, mut passage) in passages {
        mixdown.render(&mut passage, &mut mix, &mut []);
        assert_eq!(mix.len(), frames);
        samples.extend_from_slice(&mix);
    }
    (samples, [recorder.warnings(), mixdown.warnings()].concat())
}

#[test]
fn every_chip_sounds_the_same_in_passages_of_any_length() {
    let album = demo();
    for song in 1..=10 {
        let expected = finish(&mut start(&album, song, &lasting(4.0)));
        assert!(peak(&expected) > 0.05);
        for most_frames in [97, 10_000, usize::MAX] {
            let (samples, _) = in_halves(start(&album, song, &lasting(4.0)), most_frames);
            assert!(samples == expected, "song {song} by {most_frames}");
        }
    }
}

#[test]
fn every_chip_sounds_the_same_without_preallocation() {
    let (album, mut options) = (demo(), lasting(4.0));
    options.preallocate = false;
    for song in 1..=10 {
        let expected = finish(&mut start(&album, song, &lasting(4.0)));
        assert!(finish(&mut start(&album, song, &options)) == expected, "song {song}");
        assert!(in_halves(start(&album, song, &options), 10_000).0 == expected, "song {song}");
    }
}

#[test]
fn the_halves_go_on_from_a_seek_a_mute_and_a_change_of_speed() {
    let [mut whole, to_split] = [(); 2].map(|()| {
        let mut renderer = start(&demo(), 10, &lasting(20.0));
        renderer.seek(Duration::from_millis(7_003));
        renderer.set_speed(2.0);
        renderer.set_muted(renderer.channels()[0], true);
        renderer
    });
    assert!(in_halves(to_split, 5000).0 == finish(&mut whole));
}

#[test]
fn a_track_that_is_past_its_end_has_no_passage() {
    let mut renderer = start(&demo(), 1, &lasting(1.0));
    renderer.set_endless(true);
    renderer.seek(Duration::from_secs(2));
    renderer.set_endless(false);
    assert_eq!(in_halves(renderer, 1000), (Vec::new(), Vec::new()));
}

#[test]
fn a_passage_of_an_endless_track_ends() {
    let mut renderer = start(&Tune::new().album(), 1, &lasting(1.0));
    renderer.set_endless(true);
    let frames = renderer.split().0.record(&mut Passage::default(), usize::MAX);
    assert!((48_000..10_000_000).contains(&frames), "{frames}");
}

#[test]
fn stems_come_from_a_passage_that_was_recorded_over() {
    let mut options = lasting(2.0);
    options.stems = Some(Stems::AsMixed);
    let mut passage = Passage::default();
    start(&demo(), 1, &options).split().0.record(&mut passage, 5000);

    let mut renderer = start(&demo(), 10, &options);
    let (mut recorder, mut mixdown) = start(&demo(), 10, &options).split();
    let mut expected = (vec![0_i16; 2000], vec![Vec::new(); renderer.channels().len()]);
    let mut found = expected.clone();
    while recorder.record(&mut passage, 2000) > 0 {
        renderer.render_stems(&mut expected.0, &mut expected.1);
        mixdown.render(&mut passage, &mut found.0, &mut found.1);
        assert!(found == expected && found.1.iter().all(|stem| stem.len() == 2000));
    }
    assert_eq!(renderer.position().as_secs(), 2);
}

#[test]
fn the_halves_have_the_warnings_between_them() {
    const JAM: u8 = 0x02;
    let mut options = lasting(1.0);
    options.gain_db = 40.0;
    let warnings = |tune: Tune| in_halves(start(&tune.album(), 1, &options), 5000).1;
    let found = warnings(Tune::tone(253).play([JAM]));
    assert!(matches!(found[..], [Warning::Jammed(_), Warning::Clipped(_)]), "{found:?}");
    assert_eq!(warnings(Tune::new()), [Warning::Silent(Silence::Blank)]);
}

#[test]
#[should_panic(expected = "passages must be rendered in order")]
fn a_skipped_passage_is_noticed() {
    let (mut recorder, mut mixdown) = start(&demo(), 1, &lasting(1.0)).split();
    let mut passage = Passage::default();
    recorder.record(&mut passage, 100);
    recorder.record(&mut passage, 100);
    mixdown.render::<f32>(&mut passage, &mut Vec::new(), &mut []);
}
