//! One channel's notes as MIDI messages.
//!
//! A note's velocity is its loudest moment. Expression then follows its volume, and the pitch bend
//! follows its distance from the key.

use std::time::Duration;

use super::clock::MidiClock;
use super::smf::{ChannelMessage, MidiEvent};
use super::{DRUM_CHANNEL, MidiAddress, TimedEvent, program};
use crate::engine::{Note, Timing};

/// A bend reaches this many semitones each way.
const BEND_RANGE: u8 = 24;
/// A note that stays this close to its key is only as out of tune as the chip's periods make it.
const IN_TUNE: f32 = 0.12;

const EXPRESSION: u8 = 11;
/// These controllers select registered parameter 0 (the bend range), set it, and deselect it.
const SET_BEND_RANGE: [(u8, u8); 6] =
    [(101, 0), (100, 0), (6, BEND_RANGE), (38, 0), (101, 127), (100, 127)];

pub(super) struct Performance<'a> {
    clock: &'a MidiClock,
    timing: Timing,
    events: Vec<TimedEvent<'static>>,
    /// The last program, bend and expression are kept, so that the same value is not sent twice.
    settings: [Option<ChannelMessage>; 3],
}

#[derive(Clone, Copy)]
enum Setting {
    Program,
    Bend,
    Expression,
}

impl<'a> Performance<'a> {
    pub fn of(
        notes: &[&Note],
        destination: MidiAddress,
        clock: &'a MidiClock,
        timing: Timing,
        ym2413: bool,
    ) -> Vec<TimedEvent<'static>> {
        let mut performance = Self { clock, timing, events: Vec::new(), settings: [None; 3] };
        let channel = destination.channel;
        if let Some(first) = notes.iter().find(|note| !note.is_drum) {
            performance.set_program(Duration::ZERO, channel, program::of(first, ym2413));
            for (controller, value) in SET_BEND_RANGE {
                performance.send(Duration::ZERO, channel, control(controller, value));
            }
        }
        for note in notes {
            if destination.is_shared {
                performance.settings = [None; 3];
            }
            if note.is_drum {
                performance.play(note, DRUM_CHANNEL);
            } else {
                performance.set_program(note.start, channel, program::of(note, ym2413));
                performance.play(note, channel);
            }
        }
        performance.events
    }

    fn play(&mut self, note: &Note, channel: u8) {
        let (key, end) = (note.key, note.end.min(self.timing.total()));
        let peak = note.peak_volume();
        let detuning = |pitch: f32| pitch - f32::from(note.key);
        let bends = note.points.iter().any(|point| detuning(point.pitch).abs() > IN_TUNE);
        let first_gain = self.fade_gain(note.start);
        for (index, point) in note.points.iter().take_while(|point| point.time < end).enumerate() {
            // The drums share a channel, so one drum cannot have its own bend or expression.
            if !note.is_drum {
                let bend = if bends { detuning(point.pitch) / f32::from(BEND_RANGE) } else { 0.0 };
                let bend = ChannelMessage::Bend((8192.0 * bend).round() as i16);
                self.set(Setting::Bend, point.time, channel, bend);
                let share = point.volume / peak * self.fade_gain(point.time) / first_gain;
                self.set(
                    Setting::Expression,
                    point.time,
                    channel,
                    control(EXPRESSION, level(share)),
                );
            }
            if index == 0 {
                let velocity = level(peak * first_gain);
                self.send(point.time, channel, ChannelMessage::NoteOn { key, velocity });
            }
        }
        self.send(end, channel, ChannelMessage::NoteOff { key });
    }

    fn fade_gain(&self, time: Duration) -> f32 {
        let left = self.timing.total().saturating_sub(time);
        if left < self.timing.fade { left.div_duration_f32(self.timing.fade) } else { 1.0 }
    }

    fn set_program(&mut self, time: Duration, channel: u8, program: u8) {
        self.set(Setting::Program, time, channel, ChannelMessage::Program(program));
    }

    fn set(&mut self, setting: Setting, time: Duration, channel: u8, message: ChannelMessage) {
        if self.settings[setting as usize].replace(message) != Some(message) {
            self.send(time, channel, message);
        }
    }

    fn send(&mut self, time: Duration, channel: u8, message: ChannelMessage) {
        self.events.push((self.clock.tick(time), MidiEvent::Channel(channel, message)));
    }
}

fn control(controller: u8, value: u8) -> ChannelMessage {
    ChannelMessage::Control { controller, value }
}

/// General MIDI's amplitude goes with the square of a velocity or an expression.
pub(super) fn level(amplitude: f32) -> u8 {
    ((127.0 * amplitude.sqrt()).round() as u8).clamp(1, 127)
}
