//! The mixing desk: which channels go to which outputs, and how loudly.

use std::ops::Range;

use famiplay_apu::{self as apu, Cycle, Mixer, Output, Recording, Setup, Weights};

use super::fade::Sides;
use crate::engine::{Channel, Options, wiring};
use crate::format::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StemKind {
    /// Muted and panned as in the mix.
    AsMixed,
    /// Mono, and never muted.
    Scope,
}

/// The mix or a stem.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    /// The channel of a stem.
    only: Option<usize>,
    left: Output,
    /// In stereo. The same as `left` if nothing is panned.
    right: Option<Output>,
}

impl Tap {
    pub fn width(self) -> usize {
        1 + usize::from(self.right.is_some())
    }
}

pub(super) struct Desk {
    mixer: Mixer,
    strips: Strips,
    mix: Tap,
    stems: Vec<Tap>,
    stem_kind: Option<StemKind>,
    /// Whether the mixer's outputs lag behind the strips.
    stale: bool,
}

struct Strips {
    channels: Vec<Channel>,
    muted: Vec<bool>,
    /// From -1 to 1; all 0 in mono.
    places: Vec<f32>,
    levels: [(apu::Device, f64); 8],
    stereo: bool,
}

impl Desk {
    pub fn new(program: &Program, options: &Options, setup: &Setup) -> Self {
        let channels: Vec<_> = setup.channels().map(Channel).collect();
        let named =
            |names: &[String], channel: Channel| names.iter().any(|name| channel.answers_to(name));
        let is_muted = |&channel: &Channel| {
            named(&options.mute, channel)
                || !(options.solo.is_empty() || named(&options.solo, channel))
        };
        let place = |channel: &Channel| {
            let pan =
                options.pan.iter().rfind(|(name, _)| options.stereo && channel.answers_to(name));
            pan.map_or(0.0, |&(_, place)| place)
        };
        let strips = Strips {
            muted: channels.iter().map(is_muted).collect(),
            places: channels.iter().map(place).collect(),
            channels,
            levels: wiring::levels(program, options),
            stereo: options.stereo,
        };
        let mut mixer = Mixer::new(setup, options.sample_rate, wiring::filter(options.filter));
        let mix = strips.add_tap(&mut mixer, None);
        Self { mixer, strips, mix, stems: Vec::new(), stem_kind: None, stale: false }
    }

    pub fn channels(&self) -> &[Channel] {
        &self.strips.channels
    }

    pub fn is_muted(&self, channel: Channel) -> bool {
        self.strips.index(channel).is_some_and(|index| self.strips.muted[index])
    }

    pub fn set_muted(&mut self, channel: Channel, muted: bool) {
        if let Some(index) = self.strips.index(channel) {
            self.strips.muted[index] = muted;
            self.stale = true;
        }
    }

    /// Takes effect with the first block.
    pub fn set_stems(&mut self, kind: StemKind) {
        self.stem_kind = Some(kind);
    }

    pub fn mix(&self) -> Tap {
        self.mix
    }

    pub fn stems(&self) -> &[Tap] {
        &self.stems
    }

    /// Drops the block in hand, and returns the frame at which a block from `cycle` will begin.
    pub fn restart(&mut self, cycle: Cycle) -> u64 {
        self.mixer.reset();
        self.mixer.samples_before(cycle)
    }

    pub fn mix_block(&mut self, recording: &Recording) {
        if let Some(kind) = self.stem_kind.filter(|_| self.stems.is_empty()) {
            let add = |index| match kind {
                StemKind::AsMixed => self.strips.add_tap(&mut self.mixer, Some(index)),
                StemKind::Scope => {
                    let weights = self.strips.weights(|other| f32::from(other == index));
                    Tap { only: Some(index), left: self.mixer.add_output(weights), right: None }
                }
            };
            self.stems = (0..self.strips.channels.len()).map(add).collect();
        }
        if std::mem::take(&mut self.stale) {
            let stems = self.stems.iter().filter(|_| self.stem_kind == Some(StemKind::AsMixed));
            for tap in stems.chain([&self.mix]) {
                self.mixer.set_weights(tap.left, self.strips.side(tap.only, LEFT));
                if let Some(right) = tap.right {
                    self.mixer.set_weights(right, self.strips.side(tap.only, RIGHT));
                }
            }
        }
        self.mixer.mix(recording);
    }

    pub fn block_frames(&self) -> usize {
        self.mixer.samples(self.mix.left).len()
    }

    pub fn sides(&self, tap: Tap, frames: &Range<usize>) -> Sides<'_> {
        let side = |output| &self.mixer.samples(output)[frames.clone()];
        match tap.right {
            None => Sides::Mono(side(tap.left)),
            Some(right) if right == tap.left => Sides::Centred(side(right)),
            Some(right) => Sides::Stereo(side(tap.left), side(right)),
        }
    }
}

const LEFT: f32 = -1.0;
const RIGHT: f32 = 1.0;

impl Strips {
    fn index(&self, channel: Channel) -> Option<usize> {
        self.channels.iter().position(|&other| other == channel)
    }

    fn add_tap(&self, mixer: &mut Mixer, only: Option<usize>) -> Tap {
        let panned = only.map_or(self.places.iter().any(|&place| place != 0.0), |index| {
            self.places[index] != 0.0
        });
        let left = mixer.add_output(self.side(only, LEFT));
        let right = if panned {
            Some(mixer.add_output(self.side(only, RIGHT)))
        } else {
            self.stereo.then_some(left)
        };
        Tap { only, left, right }
    }

    /// Panning turns the far side down and leaves the near side alone, so it cannot clip.
    fn side(&self, only: Option<usize>, side: f32) -> Weights {
        self.weights(|index| {
            let heard = !self.muted[index] && only.is_none_or(|only| only == index);
            f32::from(heard) * (1.0 + side * self.places[index]).min(1.0)
        })
    }

    fn weights(&self, share: impl Fn(usize) -> f32) -> Weights {
        let level = |device| {
            self.levels.iter().find(|&&(other, _)| other == device).map_or(0.0, |entry| entry.1)
        };
        Weights::new(|channel| self.index(Channel(channel)).map_or(0.0, &share), level)
    }
}
