//! Tempo, bars and notation.

use super::{File, MidiOptions, Tune, asm, demo, timing, transcribe};
use crate::common::Sandbox;

/// The periods of C5, E5, G5, F5, A5, D5 and B4.
const C: u8 = 213;
const E: u8 = 169;
const G: u8 = 142;
const F: u8 = 159;
const A: u8 = 126;
const D: u8 = 189;
const B: u8 = 225;

/// A note's period, its frames and its volume.
type Written = (u8, usize, u8);

/// Plays the notes once, each but those of a single frame with a frame of silence at its end.
fn melody(notes: &[Written]) -> Tune {
    let frames = notes.iter().flat_map(|&(period, frames, volume)| {
        (1..=frames)
            .flat_map(move |at| [0xB0 | if at == frames && at > 1 { 0 } else { volume }, period])
    });
    let silence = [0xA9, 0xB0, 0x8D, 0x00, 0x40];
    // INIT points $00 at the table, and PLAY writes two of its bytes and moves the pointer on.
    let (init, play) = (
        [0xA9, 0x00, 0x85, 0x00, 0xA9, 0xA0, 0x85, 0x01],
        [
            0xA0, 0x00, 0xB1, 0x00, 0x8D, 0x00, 0x40, 0xC8, 0xB1, 0x00, 0x8D, 0x02, 0x40, 0xE6,
            0x00, 0xE6, 0x00, 0xD0, 0x02, 0xE6, 0x01,
        ],
    );
    Tune::new()
        .init([&asm::tone(253)[..], &silence, &init].concat())
        .play(play)
        .at(0xA000, frames.collect::<Vec<_>>())
}

/// Bars of C, F, G and C, each with a long note and then short ones.
fn bars(count: usize, step: usize, long: usize, short: usize) -> Vec<Written> {
    let chords = [[C, E, G], [F, A, C], [G, B, D], [C, G, E]].into_iter().cycle().take(count);
    let bar = |chord: [u8; 3]| {
        let rest = (0..short).map(move |at| (chord[1 + at % 2], step, 9));
        [(chord[0], long * step, 12)].into_iter().chain(rest)
    };
    chords.flat_map(bar).collect()
}

fn file_of(notes: &[Written], quantize: bool) -> File {
    let seconds = notes.iter().map(|note| note.1 as u64).sum::<u64>() / 60 + 1;
    let mut options = MidiOptions::default();
    options.quantize = quantize;
    File::parse(
        &transcribe(&melody(notes).album(), 1, 0.0).into_midi_with(timing(seconds), &options),
    )
}

fn metres(file: &File) -> Vec<(f64, &str)> {
    file.metres.iter().map(|(beat, metre)| (*beat, metre.as_str())).collect()
}

#[test]
fn the_demos_waltz_is_in_three_and_in_d() {
    let file = File::parse(&transcribe(&demo(), 2, 0.0).into_midi(timing(30)));
    assert_eq!((metres(&file), file.key), (vec![(0.0, "3/4")], Some((2, false))));
}

#[test]
fn a_pickup_is_a_short_bar_at_nearly_the_same_tempo() {
    let file = file_of(&[vec![(G, 10, 9)], bars(16, 10, 3, 5)].concat(), false);
    assert_eq!(metres(&file), [(0.0, "1/8"), (0.5, "4/4")]);
    assert!(file.tempos.iter().all(|tempo| (60.0 / tempo.1 / 180.3 - 1.0).abs() < 0.02));
}

#[test]
fn beats_of_three_quavers_are_six_eight() {
    let bar = |[a, b, c]: [u8; 3]| [(a, 20, 12), (b, 10, 8), (c, 20, 10), (b, 10, 8)];
    let notes = [[C, E, G], [F, A, C], [G, B, D], [C, G, E]].repeat(6).into_iter().flat_map(bar);
    assert_eq!(metres(&file_of(&notes.collect::<Vec<_>>(), false)), [(0.0, "6/8")]);
}

#[test]
fn a_change_of_tempo_is_followed() {
    let file = file_of(&[bars(13, 14, 2, 6), bars(16, 11, 2, 6)].concat(), false);
    assert_eq!((file.tempo().round(), metres(&file)), (164.0, vec![(0.0, "4/4")]));
    let notes = &file.tracks[1].notes;
    assert!(notes.iter().all(|note| (2.0 * note.0 - (2.0 * note.0).round()).abs() < 0.1));
    assert_eq!(notes[13 * 7].0.round(), 13.0 * 4.0);
}

#[test]
fn notation_has_triplets_and_chords_and_no_echoes() {
    let triplet = vec![(C, 8, 12), (D, 8, 12), (E, 8, 12)];
    let arpeggio = [(C, 1, 9), (E, 1, 9), (G, 1, 9)].repeat(8);
    let echoed = vec![(A, 12, 12), (A, 12, 4), (F, 24, 12)];
    let file = file_of(&[bars(12, 12, 2, 6), triplet, arpeggio, echoed].concat(), true);
    let last_bar = file.tracks[1].notes.iter().filter(|note| note.0 >= 48.0);
    let thirds: Vec<_> =
        last_bar.map(|note| ((note.0 * 3e3).round() / 1e3 - 144.0, note.2)).collect();
    let expected = [(0, 72), (1, 74), (2, 76), (3, 72), (3, 76), (3, 79), (6, 81), (9, 77)];
    assert_eq!(thirds, expected.map(|(third, key)| (f64::from(third), key)));
    assert!(file.tempos.len() == 1 && file.tracks[1].bends.is_empty());
}

#[test]
fn the_program_takes_a_tempo_and_a_metre_for_midi_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsfe", melody(&bars(8, 12, 2, 6)).nsfe());
    sandbox.run("render a.nsfe --length 10 --tempo 75 --metre 2/4 --quantize -o a.mid").succeeds();
    let file = File::parse(&sandbox.read("a.mid"));
    assert_eq!((file.tempo(), metres(&file)), (75.0, vec![(0.0, "2/4")]));
    for wrong in ["--quantize -o a.wav", "--tempo 0 -o b.mid", "--metre 3/5 -o b.mid"] {
        sandbox.run(&format!("render a.nsfe {wrong}")).exits(2, &[&wrong[..7]]);
    }
}

#[test]
fn a_rebound_in_an_envelope_is_no_new_note() {
    let notes = [11, 10, 6, 8, 8, 7, 7, 7].map(|volume| (C, 1, volume));
    assert_eq!(file_of(&notes, false).tracks[1].notes.len(), 1);
}

#[test]
fn a_steep_fall_is_one_drum_hit() {
    let notes = [100, 130, 160, 190, 220, 250].map(|period| (period, 1, 12));
    assert!(matches!(file_of(&notes, false).tracks[1].notes[..], [(_, 9, _)]));
}

#[test]
fn a_sample_with_a_clear_pitch_is_a_bass_once_it_is_played_at_two_rates() {
    // A triangle wave of 256 bits. Every 16th frame restarts it, at one of two rates in turn.
    let wave = [[0xF7; 16], [0x08; 16]].concat().repeat(16);
    let keys = |rates: u8| {
        let play = [
            0xE6, 0x00, 0xA5, 0x00, 0x29, 0x0F, 0xD0, 0x17, 0xA5, 0x00, 0x4A, 0x4A, 0x4A, 0x4A,
            0x29, rates, 0x09, 0x0E, 0x8D, 0x10, 0x40, 0xA9, 0x0F, 0x8D, 0x15, 0x40, 0xA9, 0x1F,
            0x8D, 0x15, 0x40,
        ];
        let tune =
            Tune::new().init([0xA9, 0x1F, 0x8D, 0x13, 0x40]).play(play).at(0xC000, wave.clone());
        let transcriber = transcribe(&tune.album(), 1, 0.7);
        transcriber.notes().map(|note| (!note.is_drum()).then_some(note.key())).collect::<Vec<_>>()
    };
    assert_eq!(keys(1), [Some(48), Some(43)]);
    assert_eq!(keys(0), [None, None]);
}
