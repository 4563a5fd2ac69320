//! The oscilloscopes: a panel with a wave for each channel that sounds.

use std::collections::VecDeque;
use std::time::Duration;

use famiplay::{
    Album, Filter, Options, OptionsError, Renderer, Stems, Timing, Track, scope_trigger,
};

use famiplay_container::TimeBase;

use super::canvas::{Canvas, Colour, Rect};
use super::layout::Layout;
use super::text::{Face, Fonts};
use super::wave::{self, WavePainter};
use super::{FRAME_RATE, PANEL, RULE, Size, channel_colour, survey};

/// The waves are rendered apart from the sound, so they look the same at any output rate.
const SAMPLE_RATE: u32 = 48000;
/// The samples that pass in one picture.
pub(super) const BLOCK: usize = (SAMPLE_RATE / FRAME_RATE) as usize;
/// The trigger takes the latest window that it can, which these centre on the picture's time.
const BLOCKS_BEFORE: usize = 4;
const BLOCKS_AFTER: usize = 2;

pub(super) struct Oscilloscopes {
    stems: StemRenderer,
    /// The number of the next block to render.
    next_block: u64,
    scopes: Vec<Scope>,
    layout: Layout,
    wave: WavePainter,
}

/// A renderer, and its latest samples of each channel.
pub(super) struct StemRenderer {
    renderer: Renderer,
    mix: Vec<f32>,
    pub channels: Vec<Vec<f32>>,
}

impl StemRenderer {
    /// False once the track is over.
    pub fn render(&mut self, count: usize) -> bool {
        self.mix.resize(count, 0.0);
        self.renderer.render_stems(&mut self.mix, &mut self.channels) > 0
    }
}

/// One channel's part of the picture.
struct Scope {
    channel: usize,
    colour: Colour,
    panel: Rect,
    /// The swing, from lowest to highest, that fills the panel.
    full_scale: f32,
    /// The blocks around the picture's time, and the pitch in each of those after it.
    samples: Vec<f32>,
    pitches: VecDeque<Option<f32>>,
}

impl Oscilloscopes {
    /// Plays the track through once, to learn which channels sound and how loudly.
    pub fn new(
        size: Size,
        album: &Album,
        track: &Track,
        options: &Options,
        timing: Timing,
    ) -> Result<Self, OptionsError> {
        // An output filter would make the flat tops of the waves sag.
        let mut unfiltered = options.clone();
        (unfiltered.sample_rate, unfiltered.stereo) = (SAMPLE_RATE, false);
        (unfiltered.filter, unfiltered.gain_db) = (Filter::None, 0.0);
        unfiltered.stems = Some(Stems::AsMixed);
        let new_stems = || {
            let renderer = Renderer::with_timing(album, track, &unfiltered, timing)?;
            Ok(StemRenderer {
                channels: vec![Vec::new(); renderer.channels().len()],
                mix: Vec::new(),
                renderer,
            })
        };
        let sounding = survey::sounding_channels(new_stems()?);
        let layout = Layout::new(size, sounding.len());
        let scopes = sounding.into_iter().zip(&layout.panels);
        let scopes = scopes.map(|((channel, full_scale), &panel)| Scope {
            channel,
            colour: channel_colour(channel),
            panel,
            full_scale,
            samples: vec![0.0; (BLOCKS_BEFORE + BLOCKS_AFTER) * BLOCK],
            pitches: [None; BLOCKS_AFTER].into(),
        });
        Ok(Self {
            stems: new_stems()?,
            next_block: 0,
            scopes: scopes.collect(),
            layout,
            wave: WavePainter::default(),
        })
    }

    pub fn draw_backdrop(&self, canvas: &mut Canvas, fonts: &Fonts) {
        let layout = &self.layout;
        for scope in &self.scopes {
            let name = self.stems.renderer.channels()[scope.channel].name();
            canvas.fill(scope.panel, PANEL);
            canvas.fill(layout.axis(scope.panel), RULE);
            fonts.draw(canvas, name, Face::Mono, layout.label(scope.panel), scope.colour);
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, time: Duration) {
        self.render_around(TimeBase::per_second(FRAME_RATE).ticks(time) as u64);
        for scope in &self.scopes {
            let width = (self.layout.seconds_across(scope.panel) * SAMPLE_RATE as f32) as usize;
            let period = scope.pitches[0].map(|pitch| SAMPLE_RATE as f32 / pitch);
            let start = scope_trigger(&scope.samples, width + wave::MARGIN, period);
            let (area, line_width) = (self.layout.wave_area(scope.panel), self.layout.line_width);
            (self.wave).follow(&scope.samples, start, width, scope.full_scale, area);
            self.wave.paint_tint(canvas, scope.colour);
            (self.wave).paint_line(canvas, line_width, scope.colour);
        }
    }

    fn render_around(&mut self, block: u64) {
        let first = block.saturating_sub(BLOCKS_BEFORE as u64);
        if first > self.next_block {
            self.stems.renderer.seek(Duration::from_secs(first * BLOCK as u64) / SAMPLE_RATE);
            self.next_block = first;
        }
        while self.next_block < block + BLOCKS_AFTER as u64 {
            self.next_block += 1;
            self.stems.render(BLOCK);
            for scope in &mut self.scopes {
                let size = scope.samples.len();
                scope.samples.drain(..BLOCK);
                scope.samples.extend(&self.stems.channels[scope.channel]);
                scope.samples.resize(size, 0.0);
                scope.pitches.pop_front();
                let renderer = &self.stems.renderer;
                let activity = renderer.activity(renderer.channels()[scope.channel]);
                scope.pitches.push_back(activity.frequency);
            }
        }
    }
}
