//! Follows the register writes, and reads each channel once those writes have settled.
//!
//! A driver sets a channel up with several writes, and in between its pitch and volume are
//! nonsense. So all that changes in one burst makes one reading, with the time of the first change.

use famiplay_apu::{Channel, Chip, Cycle, Voicing};

use crate::engine::machine::{Chips, Observer, Ram};

/// The next call of PLAY ends a burst. A burst also ends once it is this old, provided that the
/// channel has not changed for a [`PAUSE`].
const USUAL_BURST: Cycle = 9_000;
const PAUSE: Cycle = 1_000;
/// In a stream of writes that never pauses, a burst ends once it is this old.
const LONGEST_BURST: Cycle = 20_000;

/// A tone outside this range counts as silence. Drivers set such pitches to silence a channel.
const HIGHEST_HERTZ: f32 = 12_000.0;
const LOWEST_HERTZ: f32 = 15.0;

/// A channel's state from one moment on.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    /// The time is in seconds of the tune at its normal speed.
    pub time: f64,
    /// The pitch is in semitones, as MIDI counts them.
    pub pitch: f32,
    pub voicing: Voicing,
    /// Whether the burst restarted the channel, retuned it, or switched it off and on again.
    pub is_restart: bool,
}

impl Reading {
    pub fn sounds(&self) -> bool {
        self.voicing.volume > 0.0
    }
}

pub(super) struct Listener {
    channels: Vec<FollowedChannel>,
    cycles_per_second: f64,
}

struct FollowedChannel {
    channel: Channel,
    voicing: Voicing,
    burst: Option<Burst>,
    readings: Vec<Reading>,
}

#[derive(Clone, Copy)]
struct Burst {
    first_change: Cycle,
    last_change: Cycle,
    is_restart: bool,
}

impl Listener {
    pub fn new(channels: &[Channel], cycles_per_second: f64) -> Self {
        let follow = |&channel| FollowedChannel {
            channel,
            voicing: Voicing::default(),
            burst: None,
            readings: Vec::new(),
        };
        Self { channels: channels.iter().map(follow).collect(), cycles_per_second }
    }

    /// Looks at every channel, to find what the chips have changed without a write.
    pub fn look(&mut self, now: Cycle, chips: Chips) {
        for channel in &mut self.channels {
            channel.look(now, chips, false, self.cycles_per_second);
        }
    }

    /// Takes each channel's new readings.
    pub fn readings(&mut self) -> impl Iterator<Item = impl Iterator<Item = Reading>> {
        self.channels.iter_mut().map(|channel| channel.readings.drain(..))
    }
}

impl Observer for Listener {
    fn register_written(&mut self, now: Cycle, address: u16, _: u8, chips: Chips) {
        let written: &[Chip] = match address {
            // Streamed PCM and the address ports take many writes, and none of those starts a note.
            0x4011 | 0x4031 | 0x5011 | 0x9010 | 0xC000 | 0xF800 => return,
            0x4023 => &[Chip::Vt02, Chip::Fds],
            ..0x4040 => &[Chip::Apu, Chip::Vt02],
            0x4040..0x4800 => &[Chip::Fds],
            0x4800 => &[Chip::N163],
            0x4801..0x6000 => &[Chip::Mmc5],
            0x9030 => &[Chip::Vrc7],
            0xE000 => &[Chip::Sunsoft5b],
            _ => &[Chip::Vrc6],
        };
        for channel in &mut self.channels {
            if written.contains(&channel.channel.chip()) {
                // Writing the same pitch again changes nothing. But from a driver that otherwise
                // leaves the channel alone, it is the only sign of a repeated note.
                let is_retuned = chips.was_tuned_by(channel.channel, address);
                channel.look(now, chips, is_retuned, self.cycles_per_second);
            }
        }
    }

    fn play_called(&mut self, _: Cycle, _: Option<Ram>, _: Chips) {
        for channel in &mut self.channels {
            channel.end_burst(self.cycles_per_second);
        }
    }
}

impl FollowedChannel {
    fn look(&mut self, now: Cycle, chips: Chips, is_retuned: bool, cycles_per_second: f64) {
        if self.burst.is_some_and(|burst| {
            let has_paused = now > burst.last_change + PAUSE;
            now > burst.first_change + if has_paused { USUAL_BURST } else { LONGEST_BURST }
        }) {
            self.end_burst(cycles_per_second);
        }
        let new = chips.voicing(self.channel);
        let old = std::mem::replace(&mut self.voicing, new);
        if (new != old || is_retuned) && (new.volume > 0.0 || old.volume > 0.0) {
            let burst = self.burst.get_or_insert(Burst {
                first_change: now,
                last_change: now,
                is_restart: false,
            });
            burst.last_change = now;
            burst.is_restart |= is_retuned || new.restarts != old.restarts || old.volume == 0.0;
        }
    }

    fn end_burst(&mut self, cycles_per_second: f64) {
        let Some(burst) = self.burst.take() else { return };
        let mut voicing = self.voicing;
        if !voicing.is_drum && !(LOWEST_HERTZ..HIGHEST_HERTZ).contains(&voicing.frequency) {
            voicing.volume = 0.0;
        }
        self.readings.push(Reading {
            time: burst.first_change as f64 / cycles_per_second,
            pitch: 69.0 + 12.0 * (voicing.frequency.max(1.0) / 440.0).log2(),
            voicing,
            is_restart: burst.is_restart,
        });
    }
}
