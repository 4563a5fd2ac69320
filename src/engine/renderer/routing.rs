//! Which channels go to which outputs, and how loudly.

use std::ops::Range;

use famiplay_apu::{self as apu, Cycle, Mixer, MixerState, Output, Recording, Setup, Weights};

use super::fade::Sides;
use crate::engine::{Channel, Options, Stems, setup};
use crate::format::Program;

/// The mix or a stem.
#[derive(Clone, Copy)]
pub(super) struct Route {
    /// The channel of a stem.
    only: Option<usize>,
    left: Output,
    /// In stereo. The same as `left` if nothing is panned.
    right: Option<Output>,
}

impl Route {
    pub fn width(self) -> usize {
        1 + usize::from(self.right.is_some())
    }
}

pub(super) struct Routing {
    mixer: Mixer,
    settings: ChannelSettings,
    mix: Route,
    stems: Vec<Route>,
    stem_kind: Option<Stems>,
    /// Whether the mixer's outputs lag behind the settings.
    stale: bool,
}

struct ChannelSettings {
    channels: Vec<Channel>,
    muted: Vec<bool>,
    /// From -1 to 1; all 0 in mono.
    places: Vec<f32>,
    /// In decibels, on top of the devices' `levels`.
    gains: Vec<f64>,
    levels: [(apu::Device, f64); 8],
    stereo: bool,
}

impl Routing {
    pub fn new(program: &Program, options: &Options, setup: &Setup) -> Self {
        let channels: Vec<_> = setup.channels().map(Channel).collect();
        let place = |channel: &Channel| {
            let spread = options.spread.then(|| spread_place(*channel));
            last_for(*channel, &options.pan).or(spread).filter(|_| options.stereo).unwrap_or(0.0)
        };
        let gain = |&channel: &Channel| last_for(channel, &options.levels).unwrap_or(0.0);
        let settings = ChannelSettings {
            muted: channels.iter().map(|&channel| options.mutes(channel)).collect(),
            places: channels.iter().map(place).collect(),
            gains: channels.iter().map(gain).collect(),
            channels,
            levels: setup::levels(program, options),
            stereo: options.stereo,
        };
        let mut mixer = Mixer::new(setup, options.sample_rate, setup::filter(options.filter));
        let mix = settings.add_route(&mut mixer, None);
        let add_stem = |index| match options.stems? {
            Stems::AsMixed => Some(settings.add_route(&mut mixer, Some(index))),
            Stems::Unmixed => {
                let weights = settings.weights(|other| f32::from(other == index));
                Some(Route { only: Some(index), left: mixer.add_output(weights), right: None })
            }
        };
        let stems = (0..settings.channels.len()).filter_map(add_stem).collect();
        Self { mixer, settings, mix, stems, stem_kind: options.stems, stale: false }
    }

    pub fn channels(&self) -> &[Channel] {
        &self.settings.channels
    }

    pub fn is_muted(&self, channel: Channel) -> bool {
        self.settings.index(channel).is_some_and(|index| self.settings.muted[index])
    }

    pub fn set_muted(&mut self, channel: Channel, muted: bool) {
        if let Some(index) = self.settings.index(channel) {
            self.settings.muted[index] = muted;
            self.stale = true;
        }
    }

    pub fn level(&self, channel: Channel) -> f64 {
        self.settings.index(channel).map_or(0.0, |index| self.settings.gains[index])
    }

    pub fn set_level(&mut self, channel: Channel, decibels: f64) {
        if let Some(index) = self.settings.index(channel) {
            self.settings.gains[index] = decibels;
            self.stale = true;
        }
    }

    pub fn mix(&self) -> Route {
        self.mix
    }

    pub fn stems(&self) -> &[Route] {
        &self.stems
    }

    /// Drops the block in hand, and returns the frame at which a block from `cycle` will begin.
    pub fn restart(&mut self, cycle: Cycle) -> u64 {
        self.mixer.reset();
        self.mixer.samples_before(cycle)
    }

    pub fn save(&self) -> MixerState {
        self.mixer.save()
    }

    /// Goes back to an earlier block, but keeps the present mutes and levels.
    pub fn restore(&mut self, state: &MixerState) {
        self.mixer.restore(state);
        self.stale = true;
    }

    pub fn mix_block(&mut self, recording: &Recording) {
        if std::mem::take(&mut self.stale) {
            let stems = self.stems.iter().filter(|_| self.stem_kind == Some(Stems::AsMixed));
            for route in stems.chain([&self.mix]) {
                self.mixer.set_weights(route.left, self.settings.side(route.only, LEFT));
                if let Some(right) = route.right {
                    self.mixer.set_weights(right, self.settings.side(route.only, RIGHT));
                }
            }
        }
        self.mixer.mix(recording);
    }

    pub fn block_frames(&self) -> usize {
        self.mixer.samples(self.mix.left).len()
    }

    pub fn sides(&self, route: Route, frames: &Range<usize>) -> Sides<'_> {
        let side = |output| &self.mixer.samples(output)[frames.clone()];
        match route.right {
            None => Sides::Mono(side(route.left)),
            Some(right) if right == route.left => Sides::Centred(side(right)),
            Some(right) => Sides::Stereo(side(route.left), side(right)),
        }
    }
}

/// The last of the settings that names the channel or its chip.
fn last_for<T: Copy>(channel: Channel, settings: &[(String, T)]) -> Option<T> {
    settings.iter().rfind(|(name, _)| channel.answers_to(name)).map(|&(_, value)| value)
}

/// The built-in layout. What usually plays the bass or the drums stays in the middle, and voices
/// that come in pairs face each other. A chip's first pulse sits opposite the APU's, which it often
/// doubles. Nothing goes far enough out to tire an ear in headphones.
fn spread_place(channel: Channel) -> f32 {
    match channel.name() {
        "pulse1" | "vrc6-pulse2" | "vt02-pulse2" | "5b-c" => -0.45,
        "pulse2" | "vrc6-pulse1" | "vt02-pulse1" | "5b-a" => 0.45,
        "mmc5-pulse2" | "vrc7-2" | "vrc7-7" | "n163-2" | "n163-7" | "vrc7-tom" => -0.3,
        "mmc5-pulse1" | "vrc7-1" | "vrc7-8" | "n163-1" | "n163-8" | "vrc7-cymbal" => 0.3,
        "vrc7-3" | "n163-3" => -0.55,
        "vrc7-4" | "n163-4" => 0.55,
        "vrc7-6" | "n163-6" | "vt02-noise" | "vrc7-hihat" => -0.15,
        "vrc7-5" | "n163-5" | "noise" => 0.15,
        _ => 0.0,
    }
}

const LEFT: f32 = -1.0;
const RIGHT: f32 = 1.0;

impl ChannelSettings {
    fn index(&self, channel: Channel) -> Option<usize> {
        self.channels.iter().position(|&other| other == channel)
    }

    fn add_route(&self, mixer: &mut Mixer, only: Option<usize>) -> Route {
        let panned = only.map_or(self.places.iter().any(|&place| place != 0.0), |index| {
            self.places[index] != 0.0
        });
        let left = mixer.add_output(self.side(only, LEFT));
        let right = if panned {
            Some(mixer.add_output(self.side(only, RIGHT)))
        } else {
            self.stereo.then_some(left)
        };
        Route { only, left, right }
    }

    /// Panning turns the far side down and leaves the near side alone, so it cannot clip.
    fn side(&self, only: Option<usize>, side: f32) -> Weights {
        let weights = self.weights(|index| {
            let heard = !self.muted[index] && only.is_none_or(|only| only == index);
            f32::from(heard) * (1.0 + side * self.places[index]).min(1.0)
        });
        weights.amplified(|channel| {
            let decibels = self.index(Channel(channel)).map_or(0.0, |index| self.gains[index]);
            10_f64.powf(decibels / 20.0) as f32
        })
    }

    fn weights(&self, share: impl Fn(usize) -> f32) -> Weights {
        let level = |device| {
            self.levels.iter().find(|&&(other, _)| other == device).map_or(0.0, |entry| entry.1)
        };
        Weights::new(|channel| self.index(Channel(channel)).map_or(0.0, &share), level)
    }
}
