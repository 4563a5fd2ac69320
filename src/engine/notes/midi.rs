//! Notes as a Standard MIDI File: a track for the tempo and the markers, then one for each channel.

mod clock;
mod key_signature;
mod notation;
mod options;
mod performance;
mod program;
mod smf;

use std::time::Duration;

use self::clock::MidiClock;
pub use self::options::MidiOptions;
use self::performance::Performance;
use self::smf::MidiEvent;
use super::{Note, bars};
use crate::engine::Timing;

/// General MIDI plays percussion on its channel 10, which is 9 when counted from 0.
const DRUM_CHANNEL: u8 = 9;
const PITCHED_CHANNELS: usize = 15;

/// An event and its tick.
type TimedEvent<'a> = (u64, MidiEvent<'a>);

#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub title: Option<&'a str>,
    pub copyright: Option<&'a str>,
}

/// Where a track's pitched notes are sent.
#[derive(Clone, Copy, Default)]
struct MidiAddress {
    port: u8,
    channel: u8,
    /// Whether a player that ignores ports would find another track on this channel.
    is_shared: bool,
}

/// Returns the file. `notes` must be grouped by channel, with their times counted from `origin`.
pub(super) fn write(
    notes: &[&Note],
    heading: Heading,
    mut timing: Timing,
    origin: Duration,
    speed: f64,
    ym2413: bool,
    options: &MidiOptions,
) -> Vec<u8> {
    let total = timing.total().saturating_sub(origin);
    timing.length = timing.length.saturating_sub(origin);
    timing.fade = total.saturating_sub(timing.length);
    // If the loop has begun by `origin`, any whole pass from there on serves as the loop.
    timing.looping = timing.looping.map(|mut looping| {
        looping.intro = looping.intro.saturating_sub(origin);
        looping
    });

    let clock = MidiClock::new(&bars::find(notes, speed, options, origin.is_zero()), options);
    let key = key_signature::of(notes).map(|key| (0, key));
    let parts: Vec<_> = notes.chunk_by(|a, b| a.channel == b.channel).collect();
    let mut end = clock.tick(timing.total());
    if options.quantize {
        end = end.next_multiple_of(clock::SEMIQUAVER);
    }
    let mut file = smf::header(1 + parts.len());
    let mut conductor = conductor_track(heading, timing, &clock);
    conductor.extend(key);
    file.extend(smf::track(conductor, end));
    for (part, destination) in parts.iter().zip(destinations(&parts)) {
        let mut events = vec![
            (0, MidiEvent::TrackName(part[0].channel.name())),
            (0, MidiEvent::Port(destination.port)),
        ];
        if options.quantize {
            // Notation programs look for a stave's key in its own track.
            events.extend(key.filter(|_| part.iter().any(|note| !note.is_drum)));
            events.extend(notation::events(part, destination.channel, &clock, end, speed, ym2413));
        } else {
            events.extend(Performance::of(part, destination, &clock, timing, ym2413));
        }
        file.extend(smf::track(events, end));
    }
    file
}

fn conductor_track<'a>(
    heading: Heading<'a>,
    timing: Timing,
    clock: &MidiClock,
) -> Vec<TimedEvent<'a>> {
    let mut events = Vec::new();
    events.extend(heading.title.map(|text| (0, MidiEvent::TrackName(text))));
    events.extend(heading.copyright.map(|text| (0, MidiEvent::Copyright(text))));
    events.extend(&clock.events);
    if let Some(looping) = timing.looping {
        // These are the names that game engines and players look for.
        let markers = [
            (looping.intro, "loopStart"),
            (looping.intro.saturating_add(looping.length), "loopEnd"),
        ];
        // A stated length is often the loop's end rounded down, so a marker may be a little late.
        let latest = timing.total().saturating_add(Duration::from_millis(100));
        for (time, name) in markers.into_iter().filter(|&(time, _)| time <= latest) {
            events.push((clock.tick(time), MidiEvent::Marker(name)));
        }
    }
    events
}

/// Each part with pitched notes gets a MIDI channel of its own, on further ports if need be. Many
/// players ignore ports, so the parts that sound least are given the channel numbers that recur.
fn destinations(parts: &[&[&Note]]) -> Vec<MidiAddress> {
    let pitched_time = |&index: &usize| -> Duration {
        let pitched = parts[index].iter().filter(|note| !note.is_drum);
        pitched.map(|note| note.end.abs_diff(note.start)).sum()
    };
    let mut pitched: Vec<_> =
        (0..parts.len()).filter(|index| !pitched_time(index).is_zero()).collect();
    let surplus = pitched.len().saturating_sub(PITCHED_CHANNELS);
    if surplus > 0 {
        pitched.sort_by_cached_key(|index| std::cmp::Reverse(pitched_time(index)));
    }
    let mut destinations = vec![MidiAddress::default(); parts.len()];
    for (rank, &index) in pitched.iter().enumerate() {
        let (port, place) = (rank / PITCHED_CHANNELS, rank % PITCHED_CHANNELS);
        let place = if port == 0 { place } else { PITCHED_CHANNELS - 1 - place };
        let channel = place as u8 + u8::from(place as u8 >= DRUM_CHANNEL);
        destinations[index] = MidiAddress {
            port: port as u8,
            channel,
            is_shared: place + surplus >= PITCHED_CHANNELS,
        };
    }
    destinations
}
