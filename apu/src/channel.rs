//! The channels of each chip: their names, and what they are playing.

use crate::chip::Chip;

/// The most channels that one chip has, rounded up to whole vectors.
pub(crate) const MOST_CHANNELS: usize = 16;

/// The levels of an APU's five channels at power-on, when the triangle stands at the top of its wave.
pub(crate) const REST_LEVELS: [f32; 5] = [0.0, 0.0, 15.0, 0.0, 0.0];

/// One sound generator of one chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel {
    pub(crate) chip: Chip,
    pub(crate) index: usize,
}

impl Channel {
    pub(crate) fn of(chip: Chip) -> impl Iterator<Item = Self> {
        (0..names(chip).len()).map(move |index| Self { chip, index })
    }

    /// The chip that it belongs to.
    pub fn chip(self) -> Chip {
        self.chip
    }

    /// A unique name such as `pulse1` or `vrc6-saw`.
    pub fn name(self) -> &'static str {
        names(self.chip)[self.index]
    }
}

#[rustfmt::skip]
fn names(chip: Chip) -> &'static [&'static str] {
    match chip {
        Chip::Apu => &["pulse1", "pulse2", "triangle", "noise", "dmc"],
        Chip::Vrc6 => &["vrc6-pulse1", "vrc6-pulse2", "vrc6-saw"],
        Chip::Vrc7 => &[
            "vrc7-1", "vrc7-2", "vrc7-3", "vrc7-4", "vrc7-5", "vrc7-6", "vrc7-7", "vrc7-8", "vrc7-9",
            "vrc7-bass", "vrc7-snare", "vrc7-cymbal", "vrc7-hihat", "vrc7-tom",
        ],
        Chip::Fds => &["fds"],
        Chip::Mmc5 => &["mmc5-pulse1", "mmc5-pulse2", "mmc5-pcm"],
        Chip::N163 => &[
            "n163-1", "n163-2", "n163-3", "n163-4", "n163-5", "n163-6", "n163-7", "n163-8",
        ],
        Chip::Sunsoft5b => &["5b-a", "5b-b", "5b-c"],
        Chip::Vt02 => &["vt02-pulse1", "vt02-pulse2", "vt02-triangle", "vt02-noise", "vt02-pcm"],
    }
}

/// An analogue output with a level of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// The APU's DAC for the pulses, and the VT02's copy of it.
    Pulses,
    /// The APU's DAC for the triangle, noise and DMC, and the VT02's copy of it.
    Tnd,
    /// The output of any other chip.
    Expansion(Chip),
}

/// What a channel is playing, for a display.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Activity {
    /// The pitch in hertz, if it has one and sounds.
    pub frequency: Option<f32>,
    /// From 0 (silent) to 1 (the channel's loudest).
    pub volume: f32,
}

impl Activity {
    /// A note of `frequency` waves per CPU cycle; [`Sound`](crate::Sound) converts to hertz.
    pub(crate) fn tone(frequency: f32, volume: f32) -> Self {
        if volume > 0.0 && frequency > 0.0 {
            Self { frequency: Some(frequency), volume }
        } else {
            Self::default()
        }
    }

    pub(crate) fn unpitched(volume: f32) -> Self {
        Self { frequency: None, volume }
    }
}
