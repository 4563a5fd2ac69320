//! One channel's notes, as they grow out of its readings.

use std::collections::VecDeque;
use std::time::Duration;

use famiplay_apu::Chip;

use super::listener::Reading;
use super::onset::{LOOKAHEAD, Onsets};
use super::sample::PitchedSamples;
use super::wave::WaveTraits;
use super::{Note, NotePoint, key};
use crate::engine::Channel;
use crate::engine::machine::Machine;

pub(super) struct Part {
    channel: Channel,
    speed: f64,
    /// These readings wait until what follows them is known.
    waiting: VecDeque<Reading>,
    /// For each waiting reading, this holds the wave that the channel had at that time.
    waves: VecDeque<WaveTraits>,
    /// The levels and the traits of the last stored wave or sample are kept, to examine it only
    /// once.
    known_wave: (Vec<u8>, WaveTraits),
    onsets: Onsets,
    samples: PitchedSamples,
    notes: VecDeque<Note>,
    sounding: Option<SoundingNote>,
}

struct SoundingNote {
    note: Note,
    /// A note keeps the wave that it began with, because a wave is nonsense while it is being
    /// replaced.
    wave: WaveTraits,
    /// How many semitones above its readings the note sounds.
    transposition: f32,
    has_final_key: bool,
}

impl Part {
    pub fn new(channel: Channel, speed: f64) -> Self {
        Self {
            channel,
            speed,
            waiting: VecDeque::new(),
            waves: VecDeque::new(),
            known_wave: (Vec::new(), WaveTraits::PLAIN),
            onsets: Onsets::default(),
            samples: PitchedSamples::default(),
            notes: VecDeque::new(),
            sounding: None,
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().chain(self.sounding.as_ref().map(|sounding| &sounding.note))
    }

    pub fn into_notes(self) -> impl Iterator<Item = Note> {
        self.notes.into_iter().chain(self.sounding.map(|sounding| sounding.note))
    }

    pub fn hear(&mut self, mut reading: Reading, machine: &Machine) {
        if reading.sounds()
            && let Some(levels) = machine.stored_wave(self.channel)
        {
            if levels != self.known_wave.0 {
                let examine = if reading.voicing.is_drum {
                    WaveTraits::of_sample
                } else {
                    WaveTraits::of_wave
                };
                self.known_wave.1 = examine(&levels);
                self.known_wave.0 = levels;
            }
            if self.known_wave.1.is_flat {
                reading.voicing.volume = 0.0;
            }
        }
        self.waiting.push_back(reading);
        self.waves.push_back(self.known_wave.1);
    }

    /// Makes notes of the readings that are old enough by `now`, in seconds at normal speed.
    pub fn decide(&mut self, now: f64) {
        let decided = now - LOOKAHEAD;
        while let Some(reading) = self.waiting.pop_front_if(|reading| reading.time < decided) {
            let wave = self.waves.pop_front().unwrap_or(WaveTraits::PLAIN);
            let begins = self.onsets.begins_note(&reading, self.waiting.make_contiguous());
            let time = self.played_time(reading.time);
            self.sustain(time, begins || !reading.sounds());
            if begins {
                self.begin(time, &reading, wave);
            }
            if let Some(SoundingNote { note, transposition, .. }) = &mut self.sounding {
                let point = NotePoint {
                    time,
                    pitch: reading.pitch + *transposition,
                    volume: amplitude(self.channel, reading.voicing.volume),
                    timbre: reading.voicing.timbre,
                };
                if note.points.last().is_none_or(|&last| NotePoint { time, ..last } != point) {
                    note.points.push(point);
                }
            }
        }
        self.sustain(self.played_time(decided), false);
    }

    pub fn forget_before(&mut self, time: Duration) {
        while self.notes.pop_front_if(|note| note.end < time).is_some() {}
        let keyed = self.sounding.as_mut().filter(|sounding| sounding.has_final_key);
        if let Some(note) = self.notes.front_mut().or(keyed.map(|sounding| &mut sounding.note)) {
            note.forget_before(time);
        }
    }

    fn begin(&mut self, time: Duration, reading: &Reading, wave: WaveTraits) {
        let address = reading.voicing.timbre;
        if self.samples.hear(address, reading.pitch, wave) {
            self.notes.iter_mut().for_each(|note| self.samples.correct(note));
        }
        let below = self.samples.transposition(address);
        let (channel, is_drum) = (self.channel, reading.voicing.is_drum && below.is_none());
        let note = Note { channel, start: time, end: time, key: 0, is_drum, points: Vec::new() };
        let transposition = 12.0 * wave.periods.log2() - below.unwrap_or(0.0);
        self.sounding = Some(SoundingNote { note, wave, transposition, has_final_key: false });
    }

    /// Lets the sounding note go on until `time`, and finishes it there if `ends` is set.
    fn sustain(&mut self, time: Duration, ends: bool) {
        let opening = self.played_time(key::OPENING);
        let Some(SoundingNote { note, wave, has_final_key, .. }) = &mut self.sounding else {
            return;
        };
        note.end = time;
        if !*has_final_key && (ends || time >= note.start + opening) {
            let drum_key = key::of_falling_tone(note, self.speed);
            note.key = drum_key.unwrap_or_else(|| key::of(note, *wave, self.speed));
            note.is_drum |= drum_key.is_some();
            *has_final_key = true;
        }
        if ends {
            self.notes.extend(self.sounding.take().map(|sounding| sounding.note));
        }
    }

    fn played_time(&self, seconds: f64) -> Duration {
        Duration::from_secs_f64(seconds.max(0.0) / self.speed)
    }
}

fn amplitude(channel: Channel, volume: f32) -> f32 {
    match channel.0.chip() {
        // These chips' fifteen volumes are 3 dB apart.
        Chip::Vrc7 | Chip::Sunsoft5b => (7.5 * (volume - 1.0)).exp2(),
        _ => volume,
    }
}
