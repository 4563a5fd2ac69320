//! MIDI files, read back by midly.

use std::time::Duration;

use famiplay::{MidiOptions, Options, Timing};
use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use super::{demo, transcribe};
use crate::common::{Tune, asm, chip};

mod bars;

#[derive(Default)]
pub struct File {
    /// Each tempo's first beat, and its seconds to a beat.
    tempos: Vec<(f64, f64)>,
    /// Each time signature's first beat, and its text.
    metres: Vec<(f64, String)>,
    key: Option<(i8, bool)>,
    markers: Vec<(String, f64)>,
    tracks: Vec<MidiTrack>,
}

#[derive(Default)]
struct MidiTrack {
    name: String,
    port: u8,
    /// The beat, the channel and the key.
    notes: Vec<(f64, u8, u8)>,
    bends: Vec<f64>,
}

impl File {
    pub fn parse(bytes: &[u8]) -> Self {
        let smf = Smf::parse(bytes).unwrap();
        let midly::Timing::Metrical(division) = smf.header.timing else { panic!("no beats") };
        assert_eq!(smf.header.format, midly::Format::Parallel);
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let mut file = Self::default();
        for events in &smf.tracks {
            let (mut track, mut ticks, mut held) = (MidiTrack::default(), 0, Vec::new());
            for event in events {
                ticks += event.delta.as_int();
                let beat = f64::from(ticks) / f64::from(division.as_int());
                match event.kind {
                    TrackEventKind::Meta(MetaMessage::Tempo(length)) => {
                        file.tempos.push((beat, f64::from(length.as_int()) / 1e6));
                    }
                    TrackEventKind::Meta(MetaMessage::TimeSignature(count, unit, ..)) => {
                        file.metres.push((beat, format!("{count}/{}", 1 << unit)));
                    }
                    TrackEventKind::Meta(MetaMessage::KeySignature(sharps, is_minor)) => {
                        file.key = Some((sharps, is_minor));
                    }
                    TrackEventKind::Meta(MetaMessage::Marker(name)) => {
                        file.markers.push((text(name), beat));
                    }
                    TrackEventKind::Meta(MetaMessage::TrackName(name)) => track.name = text(name),
                    TrackEventKind::Meta(MetaMessage::MidiPort(port)) => track.port = port.as_int(),
                    TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { key, .. } } => {
                        assert!(held.iter().all(|&(since, other)| since == ticks && other != key));
                        held.push((ticks, key));
                        track.notes.push((beat, channel.as_int(), key.as_int()));
                    }
                    TrackEventKind::Midi { message: MidiMessage::NoteOff { key, .. }, .. } => {
                        assert_eq!(held.remove(0).1, key);
                    }
                    TrackEventKind::Midi { message: MidiMessage::PitchBend { bend }, .. } => {
                        track.bends.push(24.0 * bend.as_f64());
                    }
                    _ => {}
                }
            }
            assert_eq!(
                (held, events.last().unwrap().kind),
                (vec![], TrackEventKind::Meta(MetaMessage::EndOfTrack))
            );
            file.tracks.push(track);
        }
        file
    }

    /// Beats in a minute.
    pub fn tempo(&self) -> f64 {
        60.0 / self.tempos.last().unwrap().1
    }

    fn seconds(&self, beat: f64) -> f64 {
        let ends = self.tempos.iter().skip(1).map(|tempo| tempo.0).chain([f64::MAX]);
        self.tempos
            .iter()
            .zip(ends)
            .map(|(&(from, length), to)| (beat.clamp(from, to) - from) * length)
            .sum()
    }
}

fn timing(seconds: u64) -> Timing {
    let mut timing = Timing::stated(&demo().tracks()[0], &Options::default());
    (timing.length, timing.fade) = (Duration::from_secs(seconds), Duration::ZERO);
    timing
}

#[test]
fn notes_keep_their_times_and_fall_on_the_grid() {
    let transcriber = transcribe(&demo(), 4, 20.0);
    let starts: Vec<_> = transcriber.notes().map(|note| note.start().as_secs_f64()).collect();
    let file = File::parse(&transcriber.into_midi(timing(20)));
    let beats: Vec<_> =
        file.tracks.iter().flat_map(|track| &track.notes).map(|note| note.0).collect();
    assert_eq!(beats.len(), starts.len());
    assert!(
        beats.iter().zip(starts).all(|(&beat, start)| (file.seconds(beat) - start).abs() < 0.0005)
    );
    let on_sixteenths =
        beats.iter().filter(|&&beat| (4.0 * beat - (4.0 * beat).round()).abs() < 0.1);
    assert!(100 * on_sixteenths.count() > 98 * beats.len());
    for track in &file.tracks[1..] {
        let is_drums = ["noise", "dmc"].contains(&&*track.name);
        assert!(track.notes.iter().all(|note| (note.1 == 9) == is_drums), "{}", track.name);
    }
}

#[test]
fn a_slide_is_bent_and_music_with_no_beat_is_at_120() {
    let slide: Vec<_> =
        (0..=255).map(|frame: u8| 253 - frame.saturating_sub(10).min(127)).collect();
    let file = File::parse(
        &transcribe(&super::sequence(0x4002, &slide).album(), 1, 0.0).into_midi(timing(3)),
    );
    assert_eq!((file.tempo(), file.tracks[1].notes.len()), (120.0, 1));
    assert_eq!(file.tracks[1].bends.last().unwrap().round(), 12.0);
}

#[test]
fn more_than_15_pitched_channels_go_to_a_second_port() {
    let mut writes = vec![(0x5015, 3), (0x4008, 0xFF), (0x400A, 99), (0x400B, 0)];
    for pulse in [0x4000, 0x4004, 0x5000, 0x5004] {
        writes.extend([(pulse, 0xBF), (pulse + 2, 99), (pulse + 3, 0)]);
    }
    for voice in [0x9000, 0xA000, 0xB000] {
        writes.extend([(voice, 0x1F), (voice + 1, 99), (voice + 2, 0x80)]);
    }
    for channel in 0..6 {
        for (register, value) in [(0x30, 0x40), (0x10, 0x22), (0x20, 0x19)] {
            writes.extend([(0x9010, register + channel), (0x9030, value)]);
        }
    }
    for (register, value) in [(0, 99), (2, 99), (4, 99), (7, 0x38), (8, 15), (9, 15), (10, 15)] {
        writes.extend([(0xC000, register), (0xE000, value)]);
    }
    let tune = Tune::new().chips(chip::ALL_SIX & !chip::FDS).init(asm::writes(&writes));
    let file = File::parse(&transcribe(&tune.album(), 1, 0.0).into_midi(timing(1)));
    let places: std::collections::BTreeSet<_> =
        file.tracks[1..].iter().map(|track| (track.port, track.notes[0].1)).collect();
    assert_eq!(places.len(), 17);
    assert!(places.iter().all(|&(_, channel)| channel != 9));
}

#[cfg(feature = "cli")]
#[test]
fn the_program_writes_midi_with_its_usual_options() {
    let sandbox = crate::common::Sandbox::new();
    sandbox.write("a.nsfe", std::fs::read("roms/demo.nsfe").unwrap());
    sandbox.run("render a.nsfe -t 1 -o a.mid").succeeds();
    let whole = File::parse(&sandbox.read("a.mid"));
    let names =
        |file: &File| file.tracks.iter().map(|track| &*track.name).collect::<Vec<_>>().join(",");
    assert_eq!(names(&whole), "First Light,pulse1,pulse2,triangle,noise");
    let [(start, from), (end, to)] = &whole.markers[..] else { panic!("no loop") };
    assert_eq!((&**start, &**end, (to - from).round()), ("loopStart", "loopEnd", 96.0));

    let options = "--speed 1.5 --mute noise --start 2 --length 12 --fade 0";
    let part = File::parse(
        &sandbox.run(&format!("render a.nsfe -t 1 {options} --format midi -o -")).succeeds().stdout,
    );
    assert_eq!(names(&part), "First Light,pulse1,pulse2,triangle");
    assert!((part.tempo() / whole.tempo() - 1.5).abs() < 0.01);
    assert!((9.5..10.0).contains(&part.seconds(part.tracks[2].notes.last().unwrap().0)));

    sandbox.run("render a.nsfe --join -o b.mid").exits(2, &["--join"]);
    sandbox.run("render a.nsfe -t 1 --length 9999 -o b.mid").exits(1, &["a.nsfe", "--length"]);
    assert_eq!(sandbox.list(""), ["a.mid", "a.nsfe"]);
}
