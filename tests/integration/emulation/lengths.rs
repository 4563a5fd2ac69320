//! Finding the ends and loops of tunes that are built with known ones.

use std::time::Duration;

use famiplay::{LengthSource, Options, Scan, Timing};

use crate::common::asm;
use crate::common::{Tune, assert_near};

/// Fifty frames a second.
const FRAME: f64 = 0.02;
const REST: u8 = 0;

/// A driver that steps through `notes` (pulse periods), and then goes back to note `loop_to`.
/// It writes only when a note begins, which is when a 16-bit sum of `tempo` passes `threshold`.
struct Score {
    notes: Vec<u8>,
    loop_to: usize,
    tempo: u16,
    threshold: u16,
    every_frame: Vec<u8>,
}

impl Score {
    fn new(intro: &[u8], body: &[u8], frames_per_note: u16) -> Self {
        Self {
            notes: [intro, body].concat(),
            loop_to: intro.len(),
            tempo: 1,
            threshold: frames_per_note,
            every_frame: Vec::new(),
        }
    }

    #[rustfmt::skip]
    fn tune(&self) -> Tune {
        const NOTES: u16 = 0x9000;
        let [tempo_low, tempo_high] = self.tempo.to_le_bytes();
        let [threshold_low, threshold_high] = self.threshold.to_le_bytes();
        let [end_low, end_high] = (NOTES + self.notes.len() as u16).to_le_bytes();
        let [loop_low, loop_high] = (NOTES + self.loop_to as u16).to_le_bytes();
        let go_back = asm::writes(&[(0, loop_low), (1, loop_high)]);
        let note = [
            vec![0xA0, 0, 0xB1, 0], // LDA (note),Y
            asm::if_a_is(REST, &asm::silence(), &[asm::store(0x4002), asm::write(0x4000, 0xBF)].concat()),
            vec![0xE6, 0, 0xD0, 2, 0xE6, 1], // note += 1
            asm::load(0),
            asm::if_a_is(end_low, &[asm::load(1), asm::if_a_is(end_high, &go_back, &[])].concat(), &[]),
            vec![0x18, 0xA5, 2, 0x69, threshold_low, 0x85, 2, 0xA5, 3, 0x69, threshold_high, 0x85, 3], // wait += threshold
        ].concat();
        let play = [
            self.every_frame.clone(),
            vec![0x38, 0xA5, 2, 0xE9, tempo_low, 0x85, 2, 0xA5, 3, 0xE9, tempo_high, 0x85, 3], // wait -= tempo
            vec![0xB0, note.len() as u8], // BCS past the note
            note,
        ];
        let init = [asm::tone(0), asm::write(1, (NOTES >> 8) as u8)].concat();
        Tune::new().periods(20_000, 0).init(init).play(play.concat()).at(NOTES, &self.notes)
    }

    fn timing(&self) -> Timing {
        timing(&self.tune(), &Options::default())
    }

    #[track_caller]
    fn assert_loops(&self, intro: f64, length: f64, tolerance: f64) {
        let looping = self.timing().looping.expect("no loop was found");
        assert_near(looping.intro.as_secs_f64(), intro, tolerance);
        assert_near(looping.length.as_secs_f64(), length, tolerance);
    }
}

fn timing(tune: &Tune, options: &Options) -> Timing {
    let album = tune.album();
    Timing::of(&album, &album.tracks()[0], options)
}

/// Notes that never repeat as a phrase, each well apart from the last.
fn melody(seed: u32, length: usize) -> Vec<u8> {
    let mut state = seed;
    let note = |index: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        [60, 150][index % 2] + (state >> 26) as u8
    };
    (0..length).map(note).collect()
}

#[test]
fn intro_and_loop_are_found_to_the_frame() {
    let score = Score::new(&melody(1, 14), &melody(2, 46), 7);
    score.assert_loops(14.0 * 7.0 * FRAME, 46.0 * 7.0 * FRAME, FRAME / 2.0);
    let Timing { length, fade, source, .. } = score.timing();
    assert_eq!(
        (length, fade, source),
        (Duration::from_millis(14_840), Duration::from_secs(8), LengthSource::Loop)
    );
}

#[test]
fn five_minute_loop_is_found() {
    Score::new(&melody(1, 100), &melody(2, 1500), 10).assert_loops(20.0, 300.0, FRAME / 2.0);
}

#[test]
fn phrase_that_comes_four_times_is_not_the_loop() {
    for phrase in [20, 300] {
        let body = [melody(1, phrase).repeat(4), melody(2, 50)].concat();
        Score::new(&[], &body, 10).assert_loops(0.0, body.len() as f64 * 0.2, FRAME / 2.0);
    }
}

#[test]
fn loop_that_opens_with_a_long_riff_is_not_cut_short_by_a_bar() {
    let body = [melody(1, 4).repeat(50), melody(2, 150)].concat();
    Score::new(&[], &body, 5).assert_loops(0.0, 35.0, FRAME / 2.0);
}

#[test]
fn pause_is_not_the_end_but_lasting_silence_is() {
    let music = [melody(1, 20), vec![REST; 10], melody(2, 20)].concat();
    let Timing { length, fade, source, .. } = Score::new(&music, &[REST], 10).timing();
    assert_eq!((fade, source), (Duration::ZERO, LengthSource::Silence));
    assert_near(length.as_secs_f64(), 10.1, 0.05);
}

#[test]
fn lengths_are_judged_on_the_full_mix() {
    let (tune, mut options) = (Score::new(&[], &melody(1, 60), 10).tune(), Options::default());
    options.solo.push("noise".into());
    assert_eq!(timing(&tune, &options).length, Duration::from_secs(24));
}

#[test]
fn free_running_counter_does_not_hide_the_loop() {
    let counter = vec![0xE6, 0x10, 0xD0, 2, 0xE6, 0x11];
    // It even reaches a register, of a silent channel.
    let written = [counter.clone(), asm::load(0x11), asm::store(0x4006)].concat();
    for every_frame in [counter, written] {
        Score { every_frame, ..Score::new(&melody(1, 10), &melody(2, 50), 9) }.assert_loops(
            1.8,
            9.0,
            1.5 * FRAME,
        );
    }
}

#[test]
fn tempo_with_a_fraction_of_a_frame_does_not_hide_the_loop() {
    // The writes repeat exactly after 1, 7 and 997 passes.
    for (tempo, threshold, notes) in [(2, 13, 60), (7, 45, 200), (997, 6400, 200)] {
        let note = f64::from(threshold) / f64::from(tempo) * FRAME;
        let score = Score { tempo, ..Score::new(&melody(1, 10), &melody(2, notes), threshold) };
        score.assert_loops(10.0 * note, notes as f64 * note, 1.5 * FRAME);
    }
}

#[test]
fn scan_stops_soon_after_one_pass_though_a_counter_runs_free() {
    let score = Score::new(&melody(1, 10), &melody(2, 200), 6400);
    let album = Score { tempo: 997, every_frame: asm::increment(0x10), ..score }.tune().album();
    let mut reached = Duration::ZERO;
    let scan = Scan::run(&album, &album.tracks()[0], &Options::default(), |now| {
        reached = now;
        true
    });
    assert_near(scan.unwrap().looping().unwrap().length.as_secs_f64(), 25.68, FRAME);
    assert!(reached.as_secs() < 50, "{reached:?}");
}

/// Plays `notes` round and round on the triangle, each for 8 frames, counting in $20 and $21.
fn with_bass(score: Score, notes: &[u8]) -> Tune {
    const BASS: u16 = 0xA000;
    let note = [
        vec![0xA6, 0x21],          // LDX position
        asm::absolute(0xBD, BASS), // LDA BASS,X
        asm::store(0x400A),
        asm::writes(&[(0x4015, 0x0F), (0x4008, 0xFF), (0x400B, 0), (0x20, 0)]),
        asm::increment(0x21),
        asm::load(0x21),
        asm::if_a_is(notes.len() as u8, &asm::write(0x21, 0), &[]),
    ];
    let step = [asm::increment(0x20), asm::load(0x20), asm::if_a_is(8, &note.concat(), &[])];
    Score { every_frame: step.concat(), ..score }.tune().at(BASS, notes)
}

fn exact_loop(tune: &Tune) -> Option<f64> {
    let album = tune.album();
    let scan = Scan::run_exact(&album, &album.tracks()[0], &Options::default(), |_| true);
    Some(scan?.looping()?.length.as_secs_f64())
}

#[test]
fn channels_that_loop_apart_give_the_longest_loop_and_their_multiple_is_the_exact_one() {
    for (bass_notes, heard, exact) in [(80, 16.0, Some(64.0)), (98, 16.0, None), (102, 16.32, None)]
    {
        let tune = with_bass(Score::new(&[], &melody(1, 100), 8), &melody(2, bass_notes));
        let looping = timing(&tune, &Options::default()).looping.unwrap();
        assert_near(looping.length.as_secs_f64(), heard, FRAME / 2.0);
        assert_eq!(exact_loop(&tune).map(f64::round), exact);
    }
}

#[test]
fn phrase_that_a_counter_repeats_is_not_the_loop() {
    // The phrase is 100 bytes long. At its end the tune goes back, three times out of four.
    let again = [asm::increment(0x10), asm::load(0x10)].concat();
    let again = [again, asm::if_a_is(4, &asm::write(0x10, 0), &asm::write(0, 0))].concat();
    let at_end = [asm::load(2), asm::if_a_is(0, &again, &[])].concat();
    let every_frame = [asm::load(0), asm::if_a_is(100, &at_end, &[])].concat();
    Score { every_frame, ..Score::new(&[], &melody(1, 150), 10) }.assert_loops(0.0, 90.0, FRAME);
}

#[test]
fn channel_that_waits_for_a_frame_counter_belongs_to_the_tune() {
    // The triangle comes in when a 16-bit count of frames reaches $1000, and stays.
    let enter = asm::writes(&[(0x4015, 0x0F), (0x4008, 0xFF), (0x400A, 200), (0x400B, 0)]);
    let count = vec![0xE6, 0x10, 0xD0, 2, 0xE6, 0x11];
    let every_frame = [count, asm::load(0x11), asm::if_a_is(0x10, &enter, &[])].concat();
    let looping = Score { every_frame, ..Score::new(&[], &melody(1, 40), 10) }.timing().looping;
    assert!(looping.unwrap().intro.as_secs() >= 81, "{looping:?}");
}

#[test]
fn jingle_that_ends_on_a_wavering_note_ends_soon_after() {
    let wavering = (0..20_000_u32).map(|step| 200 + (step.pow(2) % 20_011 % 2) as u8);
    let jingle = melody(1, 40).into_iter().flat_map(|note| [note; 5]);
    let notes: Vec<_> = jingle.chain(wavering).collect();
    assert_near(Score::new(&[], &notes, 2).timing().length.as_secs_f64(), 12.0, 2.0);
}

#[test]
fn unheard_write_in_the_first_pass_does_not_lengthen_the_intro() {
    // At note 100, the first time alone, the silent second pulse gets a pitch.
    let once = [asm::load(0x10), asm::if_a_is(0, &asm::writes(&[(0x4006, 1), (0x10, 1)]), &[])];
    let every_frame = [asm::load(0), asm::if_a_is(100, &once.concat(), &[])].concat();
    let score = Score { every_frame, ..Score::new(&melody(1, 10), &melody(3, 150), 10) };
    score.assert_loops(2.0, 30.0, 1.5 * FRAME);
}

#[test]
fn writes_that_repeat_in_silence_are_no_loop() {
    // The counter wraps, and so silences the tone again every 256 frames.
    let play = [asm::increment(0), asm::load(0), asm::if_a_is(61, &asm::silence(), &[])];
    let timing = timing(&Tune::tone(253).play(play.concat()), &Options::default());
    assert_eq!((timing.source, timing.length.as_secs()), (LengthSource::Silence, 1));
}

#[test]
fn long_pause_is_not_the_end() {
    let music = [melody(1, 20), vec![REST; 125], melody(2, 20)].concat();
    assert_near(Score::new(&music, &[REST], 10).timing().length.as_secs_f64(), 33.1, 0.05);
}

#[test]
fn tune_that_neither_ends_nor_repeats_gets_the_default() {
    for timing in [
        Score::new(&[], &melody(1, 5000), 10).timing(),
        timing(&Tune::tone(253), &Options::default()),
    ] {
        assert_eq!(
            (timing.length, timing.source),
            (Duration::from_secs(150), LengthSource::Default)
        );
    }
}

#[test]
fn options_beat_the_file_and_the_file_beats_detection() {
    let (tune, mut options) = (Score::new(&[], &melody(1, 20), 10).tune(), Options::default());
    (options.loops, options.speed) = (Some(3), 2.0);
    assert_eq!(timing(&tune, &options).length, Duration::from_secs(6));
    let tune = tune.times(&[0]).fades(&[500]);
    assert_eq!(timing(&tune, &options).total(), Duration::from_millis(500));
    options.length = Some(Duration::from_secs(7));
    assert_eq!(timing(&tune, &options).total(), Duration::from_millis(7500));
}

#[test]
fn a_tune_whose_init_waits_for_play_gets_its_loop_promptly() {
    let notes: Vec<u8> = (100..150).collect();
    let init = [asm::tone(0), asm::write(1, 0x90), asm::forever(&asm::load(0x40))].concat();
    let album = Score::new(&[], &notes, 10).tune().init(init).album();
    let within_a_minute = |reached: Duration| reached.as_secs() < 60;
    let scan = Scan::run(&album, &album.tracks()[0], &Options::default(), within_a_minute);
    assert_near(scan.unwrap().looping().unwrap().length.as_secs_f64(), 10.0, FRAME);
}

#[test]
fn an_effect_that_never_stops_gets_a_short_loop() {
    let noise = asm::writes(&[(0x400C, 0x36), (0x400E, 6), (0x400F, 0x20)]);
    let sample = asm::writes(&[(0x4010, 0x46), (0x4013, 1), (0x4015, 0x1F)]);
    for tune in [
        Tune::new().play(noise),
        Tune::new().play(asm::tone(253)),
        Tune::new().init(sample).at(0xC000, [0xF0; 17]),
    ] {
        let timing = timing(&tune, &Options::default());
        assert!(timing.source == LengthSource::Loop && timing.length.as_secs() < 5, "{timing:?}");
    }
}

#[test]
fn a_beep_that_is_dropped_once_a_minute_is_no_loop_of_a_minute() {
    let mut notes = [[100, REST]; 128].concat();
    notes[2] = REST;
    let looping = Score::new(&[], &notes, 12).timing().looping.unwrap();
    assert!(looping.length.as_secs() < 4, "{looping:?}");
}
