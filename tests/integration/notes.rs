//! The library's notes, against the demo's scores and against small tunes.

mod midi;
mod score;

use std::collections::BTreeMap;
use std::time::Duration;

use famiplay::{Album, Channel, Note, Options, Timing, Transcriber};

use self::score::{FRAME, Score};
use crate::common::{Tune, asm, chip};

fn demo() -> Album {
    Album::open("roms/demo.nsfe").unwrap()
}

fn transcribe(album: &Album, song: usize, seconds: f64) -> Transcriber {
    let mut transcriber =
        Transcriber::new(album, album.track(song).unwrap(), &Options::default()).unwrap();
    transcriber.advance_to(Duration::from_secs_f64(seconds));
    transcriber
}

/// The notes of the first 60 frames.
fn notes(tune: &Tune) -> Vec<Note> {
    transcribe(&tune.album(), 1, 59.5 * FRAME).notes().cloned().collect()
}

fn keys(tune: &Tune) -> Vec<u8> {
    notes(tune).iter().map(Note::key).collect()
}

/// A4 on pulse 1, with `values` written to `address` in turn, one on each frame.
fn sequence(address: u16, values: &[u8]) -> Tune {
    const LDX_ZERO_PAGE: u8 = 0xA6;
    const LDA_ABSOLUTE_X: u8 = 0xBD;
    let play = [
        vec![LDX_ZERO_PAGE, 0],
        asm::absolute(LDA_ABSOLUTE_X, 0xD000),
        asm::store(address),
        asm::increment(0),
    ];
    let table: Vec<_> = values.iter().copied().cycle().take(256).collect();
    Tune::tone(253).play(play.concat()).at(0xD000, table)
}

#[test]
fn the_demo_comes_out_as_its_scores_on_every_chip() {
    let album = demo();
    // The scores' notes, those that were found, and extra ones.
    let mut chips = BTreeMap::<_, [usize; 3]>::new();
    for track in album.playlist() {
        let (song, timing) =
            (track.song().number(), Timing::of(&album, track, &Options::default()));
        let frames = (timing.length.as_secs_f64() / FRAME) as u32;
        let score = Score::of(song - 1, frames);
        let transcriber = transcribe(&album, song, f64::from(frames) * FRAME);
        for voice in score::compare(&score, &transcriber.notes().collect::<Vec<_>>()) {
            let [all, found, extra] =
                chips.entry(Channel::named(voice.channel)[0].chip_name()).or_default();
            *all += voice.found + voice.missed.len();
            *found += voice.found;
            *extra += voice.extra.len();
        }
        let tempo = midi::File::parse(&transcriber.into_midi(timing)).tempo();
        let fits = |factor: f64| (tempo / score.tempo / factor - 1.0).abs() < 0.005;
        assert!([0.5, 1.0, 2.0].into_iter().any(fits), "song {song}: {tempo}, not {}", score.tempo);
    }
    println!("{chips:?}");
    assert_eq!(chips.len(), 7);
    for (chip, [all, found, extra]) in chips {
        assert!(
            100 * found >= 98 * all && 100 * extra <= 2 * all,
            "{chip}: {all}, {found}, {extra}"
        );
    }
}

#[test]
fn notes_do_not_depend_on_the_steps_or_on_what_is_forgotten() {
    let (album, from) = (demo(), Duration::from_secs(6));
    let mut stepped = transcribe(&album, 10, 0.0);
    for step in 0..=1000 {
        stepped.forget_before(from.min(Duration::from_millis(9 * step)));
        stepped.advance_to(Duration::from_millis(9 * step));
    }
    let late = |it: &Transcriber| -> Vec<_> {
        it.notes().filter(|note| note.start() > from).cloned().collect()
    };
    assert!(late(&stepped).len() > 20 && stepped.notes().all(|note| note.end() >= from));
    assert_eq!(late(&stepped), late(&transcribe(&album, 10, 9.0)));
}

#[test]
fn an_endless_vibrato_is_one_note_in_bounded_memory() {
    let mut transcriber = transcribe(&sequence(0x4002, &[250, 253, 255, 253]).album(), 1, 0.0);
    transcriber.forget_before(Duration::from_secs(29));
    transcriber.advance_to(Duration::from_secs(30));
    let [note] = transcriber.notes().collect::<Vec<_>>()[..] else { panic!("not one note") };
    assert_eq!((note.key(), note.start().as_millis()), (69, 0));
    assert!((60..100).contains(&note.points().len()));
}

#[test]
fn rewriting_every_register_on_every_frame_makes_no_new_note() {
    assert_eq!(keys(&Tune::new().play(asm::tone(253))), [69]);
}

#[test]
fn a_volume_envelope_is_one_note_and_its_return_another() {
    let envelope = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 6, 5, 5, 5, 4].map(|volume| 0xB0 | volume);
    let starts = notes(&sequence(0x4000, &envelope))
        .into_iter()
        .map(|note| (note.start().as_secs_f64() / FRAME).round());
    assert_eq!(starts.collect::<Vec<_>>(), [0.0, 15.0, 30.0, 45.0]);
}

#[test]
fn a_slide_is_one_note_and_an_arpeggio_is_its_notes() {
    let slide: Vec<_> =
        (0..=255).map(|frame: u8| 253 - 6 * frame.saturating_sub(10).min(21)).collect();
    let slid = notes(&sequence(0x4002, &slide));
    assert_eq!(
        (slid.len(), slid[0].key(), slid[0].points().last().unwrap().pitch.round()),
        (1, 69, 81.0)
    );
    assert_eq!(keys(&sequence(0x4002, &[253, 201, 169])), [69, 73, 76].repeat(20));
}

#[test]
fn the_length_counter_ends_a_note_between_writes() {
    // 20 half frames.
    let tune = Tune::new().init(asm::writes(&[(0x4000, 0x9F), (0x4002, 253), (0x4003, 0x10)]));
    assert!((160..175).contains(&notes(&tune)[0].end().as_millis()));
}

#[test]
fn the_triangle_is_an_octave_below_a_pulse_and_starts_with_its_write() {
    let triangle =
        notes(&Tune::new().init(asm::writes(&[(0x4008, 0xFF), (0x400A, 253), (0x400B, 0)])));
    assert_eq!((triangle[0].key(), triangle[0].start().as_millis()), (57, 0));
}

#[test]
fn an_fds_wave_of_two_periods_is_an_octave_higher() {
    let key = |half_period: u16| {
        let wave: Vec<_> =
            (0..64).map(|index| (0x4040 + index, 63 * (index / half_period % 2) as u8)).collect();
        let note = [(0x4089, 0), (0x4080, 0xA0), (0x4082, 0x07), (0x4083, 0x04)];
        keys(
            &Tune::new()
                .chips(chip::FDS)
                .init(asm::writes(&[&[(0x4089, 0x80)], &wave[..], &note].concat())),
        )
    };
    assert_eq!([key(32), key(16)], [[69], [81]]);
}

#[test]
fn the_vrc7s_multipliers_set_the_pitch() {
    let key = |modulator: u8, carrier: u8| {
        let registers = [
            (0, 0x20 | modulator),
            (1, 0x20 | carrier),
            (2, 0x10),
            (4, 0xF0),
            (5, 0xF0),
            (0x10, 0x22),
            (0x20, 0x19),
        ];
        let writes = registers.map(|(register, value)| [(0x9010, register), (0x9030, value)]);
        keys(&Tune::new().chips(chip::VRC7).init(asm::writes(writes.as_flattened())))
    };
    assert_eq!([key(1, 1), key(2, 4), key(3, 2), key(0, 0)], [[69], [81], [69], [57]]);
}

#[test]
fn a_read_of_the_n163s_data_port_moves_on_to_the_next_register() {
    let ram = |address: u8, values: &[u8]| {
        let data = values.iter().map(|&value| asm::write(0x4800, value));
        [asm::write(0xF800, 0x80 | address), data.collect::<Vec<_>>().concat()].concat()
    };
    // One channel plays a square of four samples. Twice a second, PLAY reads a byte and then
    // writes the next, which changes nothing.
    let notes_after_reading = |address: u8| {
        let access = [ram(address, &[]), asm::load(0x4800), asm::write(0x4800, 0)].concat();
        let every_30_frames = asm::if_a_is(30, &[access, asm::write(0, 0)].concat(), &[]);
        let tune = Tune::new()
            .chips(chip::N163)
            .init([ram(0, &[0xFF, 0]), ram(0x78, &[0, 0, 4, 0, 0xFC, 0, 0, 15])].concat())
            .play([asm::increment(0), asm::load(0), every_30_frames].concat());
        transcribe(&tune.album(), 1, 1.25).notes().count()
    };
    // $78 is the low byte of the pitch, so writing it repeats the note. $79 is a byte of the phase.
    assert_eq!([notes_after_reading(0x77), notes_after_reading(0x78)], [3, 1]);
}
