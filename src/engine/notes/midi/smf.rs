//! The bytes of a Standard MIDI File.
//!
//! The bytes are not written by a crate, since a library's dependencies reach its users: `midly`
//! adds comparisons to the integer types, after which some programs' types can no longer be
//! inferred.

use crate::engine::Metre;

pub(super) const TICKS_PER_BEAT: u16 = 960;

const LONGEST_NUMBER: u64 = (1 << 28) - 1;
const META: u8 = 0xFF;

/// A message to one MIDI channel. All values have seven bits, but a bend has fourteen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ChannelMessage {
    NoteOff { key: u8 },
    NoteOn { key: u8, velocity: u8 },
    Control { controller: u8, value: u8 },
    Program(u8),
    Bend(i16),
}

#[derive(Clone, Copy)]
pub(super) enum MidiEvent<'a> {
    Channel(u8, ChannelMessage),
    Copyright(&'a str),
    TrackName(&'a str),
    Marker(&'a str),
    Port(u8),
    /// The value is the length of a crotchet in microseconds.
    Tempo(u32),
    Metre(Metre),
    /// Flats count as negative sharps.
    Key {
        sharps: i8,
        is_minor: bool,
    },
    EndOfTrack,
}

/// Returns the start of a file of type 1, whose tracks play together.
pub(super) fn header(tracks: usize) -> Vec<u8> {
    chunk(*b"MThd", [1, tracks as u16, TICKS_PER_BEAT].map(u16::to_be_bytes).as_flattened())
}

/// Returns a track that holds `events`, each at its tick, and lasts until the tick `end`.
pub(super) fn track(mut events: Vec<(u64, MidiEvent)>, end: u64) -> Vec<u8> {
    events.push((end, MidiEvent::EndOfTrack));
    events.sort_by_key(|&(tick, _)| tick.min(end));
    let (mut bytes, mut last) = (Vec::new(), 0);
    for (tick, event) in events {
        let tick = tick.min(end);
        push_number(&mut bytes, tick - std::mem::replace(&mut last, tick));
        match event {
            MidiEvent::Channel(channel, message) => push_message(&mut bytes, channel, message),
            MidiEvent::Copyright(text) => push_meta(&mut bytes, 0x02, text.as_bytes()),
            MidiEvent::TrackName(text) => push_meta(&mut bytes, 0x03, text.as_bytes()),
            MidiEvent::Marker(text) => push_meta(&mut bytes, 0x06, text.as_bytes()),
            MidiEvent::Port(port) => push_meta(&mut bytes, 0x21, &[port]),
            MidiEvent::EndOfTrack => push_meta(&mut bytes, 0x2F, &[]),
            MidiEvent::Metre(metre) => {
                // A metronome's click is counted in 24ths of a crotchet, which has 8 demisemiquavers.
                let click = if metre.is_compound() { 36 } else { 24 };
                push_meta(&mut bytes, 0x58, &[metre.count, metre.unit.ilog2() as u8, click, 8]);
            }
            MidiEvent::Key { sharps, is_minor } => {
                push_meta(&mut bytes, 0x59, &[sharps as u8, is_minor.into()]);
            }
            MidiEvent::Tempo(beat) => push_meta(&mut bytes, 0x51, &beat.to_be_bytes()[1..]),
        }
    }
    chunk(*b"MTrk", &bytes)
}

fn chunk(id: [u8; 4], body: &[u8]) -> Vec<u8> {
    [&id, &(body.len() as u32).to_be_bytes(), body].concat()
}

fn push_message(bytes: &mut Vec<u8>, channel: u8, message: ChannelMessage) {
    match message {
        ChannelMessage::NoteOff { key } => bytes.extend([0x80 | channel, key, 64]),
        ChannelMessage::NoteOn { key, velocity } => bytes.extend([0x90 | channel, key, velocity]),
        ChannelMessage::Control { controller, value } => {
            bytes.extend([0xB0 | channel, controller, value]);
        }
        ChannelMessage::Program(program) => bytes.extend([0xC0 | channel, program]),
        ChannelMessage::Bend(bend) => {
            let value = bend.clamp(-0x2000, 0x1FFF) + 0x2000;
            bytes.extend([0xE0 | channel, value as u8 & 0x7F, (value >> 7) as u8]);
        }
    }
}

fn push_meta(bytes: &mut Vec<u8>, kind: u8, data: &[u8]) {
    bytes.extend([META, kind]);
    push_number(bytes, data.len() as u64);
    bytes.extend(data);
}

/// Writes seven bits to a byte, the highest first. A byte's top bit says that more bytes follow.
fn push_number(bytes: &mut Vec<u8>, number: u64) {
    let number = number.min(LONGEST_NUMBER);
    let leading = [21, 14, 7].into_iter().filter(|shift| number >> shift > 0);
    bytes.extend(leading.map(|shift| (number >> shift) as u8 | 0x80));
    bytes.push(number as u8 & 0x7F);
}
