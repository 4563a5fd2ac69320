//! Reads the demo album's scores from their bytecode (`roms/driver/bytecode.inc`), with no emulation.
//!
//! Every strike is a note, and so is each step of an arpeggio. A glide, and an instrument's scoop
//! or blip, belong to the note that was struck.

use std::time::Duration;

use famiplay::Note;

pub const FRAME: f64 = 0.016_639;

const CHORD_SIZE: u8 = 6;
const ENVELOPE_END: u8 = 0x80;
const VOLUME_SCALE: u8 = 8;

/// A note's frame and MIDI key. A drum has no key.
pub type Strike = (u32, Option<u8>);

pub struct Score {
    pub voices: Vec<Vec<Strike>>,
    /// Beats of four ticks in a minute, at the start.
    pub tempo: f64,
}

struct Rom(Vec<u8>);

impl Rom {
    fn word(&self, address: usize) -> usize {
        u16::from_le_bytes([self.0[address], self.0[address + 1]]).into()
    }
}

/// What the first voice sets for all.
#[derive(Default)]
struct Conductor {
    chord: usize,
    tempo: [u8; 2],
}

#[derive(Default)]
struct Voice {
    cursor: usize,
    /// Passes left, the phrase, and where to go on from.
    call: (u8, usize, usize),
    length: u8,
    ticks_left: u8,
    transpose: u8,
    next_instrument: usize,
    instrument: usize,
    /// The place in the arpeggio, and the key that it last gave.
    arpeggio: Option<(usize, u8)>,
    /// The frame on which the volume envelope reaches 0.
    silent_from: u32,
    strikes: Vec<Strike>,
}

impl Score {
    pub fn of(song_index: usize, frames: u32) -> Self {
        let file = std::fs::read("roms/demo.nsfe").unwrap();
        let payload = |id: &[u8]| &file[file.windows(4).position(|it| it == id).unwrap() + 4..];
        let info = Rom(payload(b"INFO").to_vec());
        let rom = Rom([&vec![0; info.word(0)], payload(b"DATA")].concat());
        // INIT begins ASL, TAY, LDA songs,Y.
        let list = rom.word(rom.word(info.word(2) + 3) + 2 * song_index);
        let entries = (list..).step_by(4).take_while(|&entry| rom.word(entry) != 0);
        let mut voices: Vec<_> = entries
            .map(|entry| Voice { cursor: rom.word(entry + 2), ..Voice::default() })
            .collect();

        let (mut conductor, mut tempo) = (Conductor::default(), None);
        let (mut ticks, mut next_tick) = (0, 0);
        for frame in 0..frames {
            if frame == next_tick {
                for voice in &mut voices {
                    voice.tick(&rom, &mut conductor, frame);
                }
                tempo.get_or_insert(
                    30.0 / FRAME / f64::from(conductor.tempo[0] + conductor.tempo[1]),
                );
                next_tick += u32::from(conductor.tempo[ticks % 2]);
                ticks += 1;
            }
            for voice in &mut voices {
                voice.follow_arpeggio(&rom, &conductor, frame);
            }
        }
        let voices = voices.into_iter().map(|voice| voice.strikes);
        Self {
            voices: voices.filter(|strikes| !strikes.is_empty()).collect(),
            tempo: tempo.unwrap(),
        }
    }
}

impl Voice {
    fn tick(&mut self, rom: &Rom, conductor: &mut Conductor, frame: u32) {
        let mut glides = false;
        while self.ticks_left == 0 {
            let (code, argument) = (rom.0[self.cursor], self.cursor + 1);
            self.cursor += match code {
                0xE4..=0xE6 => 2,
                0xE3 | 0xE7 | 0xE8 => 3,
                0xE9 => 4,
                _ => 1,
            };
            match code {
                ..0x80 if glides => {}
                ..0x60 => self.strike(rom, frame, code),
                0x60..0x80 => {
                    let note = rom.0[conductor.chord + usize::from(code & 7)];
                    self.strike(rom, frame, note + 12 * (code >> 3 & 3) - 12);
                }
                0x80..0xE0 => self.length = code - 0x7F,
                0xE0 => self.arpeggio = None,
                0xE2 => glides = true,
                0xE3 => self.next_instrument = rom.word(argument),
                0xE5 => self.transpose = rom.0[argument],
                0xE7 => conductor.chord = rom.word(argument),
                0xE8 => conductor.tempo = [rom.0[argument], rom.0[argument + 1]],
                0xE9 => {
                    self.call = (rom.0[argument], rom.word(argument + 1), self.cursor);
                    self.cursor = self.call.1;
                }
                0xEA => {
                    self.call.0 -= 1;
                    self.cursor = if self.call.0 > 0 { self.call.1 } else { self.call.2 };
                }
                0xEB => self.cursor = rom.word(argument),
                // Hold, volume and detune.
                _ => {}
            }
            if matches!(code, ..0x80 | 0xE0 | 0xE1) {
                self.ticks_left = self.length;
            }
        }
        self.ticks_left -= 1;
    }

    fn strike(&mut self, rom: &Rom, frame: u32, note: u8) {
        self.instrument = self.next_instrument;
        let pitches = self.instrument + usize::from(rom.0[self.instrument + 2]);
        self.arpeggio = (rom.0[pitches] < CHORD_SIZE).then_some((pitches, 0));
        let volumes = rom.0[self.instrument + usize::from(rom.0[self.instrument])..].iter();
        let silent = volumes
            .take_while(|&&level| level < ENVELOPE_END)
            .position(|&level| level < VOLUME_SCALE);
        self.silent_from = silent.map_or(u32::MAX, |frames| frame + frames as u32);
        if self.arpeggio.is_none() {
            self.strikes.push((frame, (note > 0).then(|| self.key(note))));
        }
    }

    fn follow_arpeggio(&mut self, rom: &Rom, conductor: &Conductor, frame: u32) {
        let Some((mut place, last_key)) = self.arpeggio else { return };
        if rom.0[place] >= ENVELOPE_END {
            place = self.instrument + usize::from(rom.0[place] - ENVELOPE_END);
        }
        let key = self.key(rom.0[conductor.chord + usize::from(rom.0[place])]);
        if key != last_key && frame < self.silent_from {
            self.strikes.push((frame, Some(key)));
        }
        self.arpeggio = Some((place + 1, key));
    }

    /// The scores count from C0.
    fn key(&self, note: u8) -> u8 {
        note.wrapping_add(self.transpose) + 12
    }
}

/// How one voice came out.
pub struct Comparison<'a> {
    pub channel: &'static str,
    pub found: usize,
    pub missed: Vec<Strike>,
    pub extra: Vec<&'a Note>,
}

/// Pairs each voice with the channel that is most like it. A channel that is left over is all extra.
pub fn compare<'a>(score: &Score, notes: &[&'a Note]) -> Vec<Comparison<'a>> {
    let mut parts: Vec<_> = notes.chunk_by(|a, b| a.channel() == b.channel()).collect();
    let mut comparisons = Vec::new();
    for voice in &score.voices {
        let all = parts.iter().map(|part| compare_voice(voice, part)).enumerate();
        let (index, best) = all.min_by_key(|(_, it)| it.missed.len() + it.extra.len()).unwrap();
        parts.remove(index);
        comparisons.push(best);
    }
    comparisons.extend(parts.iter().map(|part| compare_voice(&[], part)));
    comparisons
}

fn compare_voice<'a>(voice: &[Strike], part: &[&'a Note]) -> Comparison<'a> {
    let (mut missed, mut extra) = (Vec::new(), part.to_vec());
    for &(frame, key) in voice {
        let time = Duration::from_secs_f64(f64::from(frame) * FRAME);
        let is_match = |note: &&Note| {
            note.start().abs_diff(time).as_secs_f64() <= FRAME
                && (!note.is_drum()).then_some(note.key()) == key
        };
        match extra.iter().position(is_match) {
            Some(index) => drop(extra.remove(index)),
            None => missed.push((frame, key)),
        }
    }
    Comparison {
        channel: part[0].channel().name(),
        found: voice.len() - missed.len(),
        missed,
        extra,
    }
}
