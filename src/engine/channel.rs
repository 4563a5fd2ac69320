//! Channels, as users name them.

use famiplay_apu as apu;

use super::{Options, setup};
use crate::format::{Album, Chip};

/// One voice of one chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel(pub(super) apu::Channel);

impl Channel {
    /// The channels, of any chip, that `name` stands for in [`Options::mute`] and its like.
    ///
    /// ```
    /// assert_eq!(famiplay::Channel::named("vrc6").len(), 3);
    /// assert_eq!(famiplay::Channel::named("Noise")[0].name(), "noise");
    /// assert!(famiplay::Channel::named("kazoo").is_empty());
    /// ```
    pub fn named(name: &str) -> Vec<Self> {
        let mut everything = apu::Setup::default();
        everything.chips = Chip::ALL.iter().copied().map(setup::chip).collect();
        everything.ym2413 = true;
        everything.channels().map(Self).filter(|channel| channel.answers_to(name)).collect()
    }

    /// A unique name such as `pulse1`, `vrc6-saw` or `n163-3`.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// `apu`, or the [name](Chip::name) of its expansion chip.
    pub fn chip_name(self) -> &'static str {
        let chip = Chip::ALL.iter().copied().find(|&chip| setup::chip(chip) == self.0.chip());
        chip.map_or("apu", Chip::name)
    }

    /// Whether `name` is this channel's or its chip's, in any letter case.
    pub(crate) fn answers_to(self, name: &str) -> bool {
        let alias = match self.0.chip() {
            apu::Chip::Apu => "2a03",
            apu::Chip::Vrc7 => "ym2413",
            _ => self.name(),
        };
        [self.name(), self.chip_name(), alias].iter().any(|own| own.eq_ignore_ascii_case(name))
    }
}

impl Album {
    /// The channels of the album's chips, the APU's first.
    pub fn channels(&self) -> Vec<Channel> {
        Options::default().channels(self)
    }
}
