//! The oscilloscope picture: a wave for each channel that sounds, under the title and progress.

mod canvas;
mod layout;
mod size;
mod survey;
mod text;
mod wave;

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::Duration;

use famiplay::{Album, Filter, Options, OptionsError, Renderer, Stems, Timing, Track};

use crate::container::TimeBase;
use crate::time::format_time;
use crate::trigger::trigger;
use canvas::{Canvas, Colour, Rect};
use layout::Layout;
pub(crate) use size::Size;
use text::{Face, Fonts};
use wave::WavePainter;

pub(crate) const FRAME_RATE: u32 = 60;

/// The waves are rendered apart from the sound, so they look the same at any output rate.
const SAMPLE_RATE: u32 = 48000;
/// The samples that pass in one picture.
const BLOCK: usize = (SAMPLE_RATE / FRAME_RATE) as usize;
/// The trigger takes the latest window that it can, which these centre on the picture's time.
const BLOCKS_BEFORE: usize = 4;
const BLOCKS_AFTER: usize = 2;

const BACKGROUND: Colour = Colour::rgb(0x0A_0C_12);
const PANEL: Colour = Colour::rgb(0x13_17_21);
const RULE: Colour = Colour::rgb(0x28_2E_3E);
const TITLE: Colour = Colour::rgb(0xF4_F6_FA);
const CAPTION: Colour = Colour::rgb(0x9C_A6_BC);
const WAVE_COLOURS: [Colour; 8] = [
    Colour::rgb(0xFF_7A_85),
    Colour::rgb(0xFF_B8_5C),
    Colour::rgb(0x6F_E3_A1),
    Colour::rgb(0x6C_C4_FF),
    Colour::rgb(0xC4_9B_FF),
    Colour::rgb(0xFF_8F_D4),
    Colour::rgb(0xE6_E2_6E),
    Colour::rgb(0x5F_E0_DC),
];

/// Draws the pictures of one track.
pub(crate) struct Oscilloscope {
    stems: StemRenderer,
    /// The number of the next block to render.
    next_block: u64,
    scopes: Vec<Scope>,
    output_clock: TimeBase,
    length: Duration,
    layout: Layout,
    fonts: Fonts,
    wave: WavePainter,
    /// All that stands still.
    backdrop: Canvas,
    picture: Canvas,
}

/// A renderer, and its latest samples of each channel.
struct StemRenderer {
    renderer: Renderer,
    mix: Vec<f32>,
    channels: Vec<Vec<f32>>,
}

impl StemRenderer {
    /// False once the track is over.
    fn render(&mut self, count: usize) -> bool {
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

impl Oscilloscope {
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
            colour: WAVE_COLOURS[channel % WAVE_COLOURS.len()],
            panel,
            full_scale,
            samples: vec![0.0; (BLOCKS_BEFORE + BLOCKS_AFTER) * BLOCK],
            pitches: [None; BLOCKS_AFTER].into(),
        });
        let mut oscilloscope = Self {
            stems: new_stems()?,
            next_block: 0,
            scopes: scopes.collect(),
            output_clock: TimeBase::per_second(options.sample_rate),
            length: timing.length + timing.fade,
            layout,
            fonts: Fonts::new(),
            wave: WavePainter::default(),
            backdrop: Canvas::new(size, BACKGROUND),
            picture: Canvas::new(size, BACKGROUND),
        };
        oscilloscope.draw_backdrop(album, track);
        Ok(oscilloscope)
    }

    /// The I420 picture for a sample frame of the track. Frames must not go back.
    pub fn draw(&mut self, frame: u64) -> &[u8] {
        let time = self.output_clock.duration(frame as i64);
        self.render_around(TimeBase::per_second(FRAME_RATE).ticks(time) as u64);
        self.picture.copy_from(&self.backdrop);
        for scope in &self.scopes {
            let width = (self.layout.seconds_across(scope.panel) * SAMPLE_RATE as f32) as usize;
            let period = scope.pitches[0].map(|pitch| SAMPLE_RATE as f32 / pitch);
            let start = trigger(&scope.samples, width + wave::MARGIN, period);
            let (area, line_width) = (self.layout.wave_area(scope.panel), self.layout.line_width);
            (self.wave).follow(&scope.samples, start, width, scope.full_scale, area);
            self.wave.paint_tint(&mut self.picture, scope.colour);
            (self.wave).paint_line(&mut self.picture, line_width, scope.colour);
        }
        self.draw_progress(time);
        self.picture.bytes()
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

    fn draw_backdrop(&mut self, album: &Album, track: &Track) {
        let clock = self.clock_text(self.length);
        let (canvas, layout, fonts) = (&mut self.backdrop, &self.layout, &self.fonts);
        let number = format!("Track {}", track.song().number());
        let title = track.title().or(album.title()).unwrap_or(&number);
        let is_one_of_several = track.title().is_none() && album.tracks().len() > 1;
        let credits = [
            track.artist().or(album.artist()),
            album.title(),
            is_one_of_several.then_some(&number[..]),
        ];
        let credits: Vec<&str> = credits.into_iter().flatten().filter(|&it| it != title).collect();
        let clock_width = fonts.width(&clock, Face::Mono, layout.clock.height);
        let beside_clock = Rect {
            width: layout.credits.width - clock_width - layout.credits.height,
            ..layout.credits
        };
        fonts.draw(canvas, title, Face::Proportional, layout.title, TITLE);
        fonts.draw(canvas, &credits.join("  ·  "), Face::Proportional, beside_clock, CAPTION);
        canvas.fill(layout.progress, RULE);

        for scope in &self.scopes {
            let name = self.stems.renderer.channels()[scope.channel].name();
            canvas.fill(scope.panel, PANEL);
            canvas.fill(layout.axis(scope.panel), RULE);
            fonts.draw(canvas, name, Face::Mono, layout.label(scope.panel), scope.colour);
        }
    }

    fn draw_progress(&mut self, time: Duration) {
        let (bar, line) = (self.layout.progress, self.layout.clock);
        let width = bar.width * time.div_duration_f32(self.length).min(1.0);
        self.picture.fill(Rect { width, ..bar }, TITLE);

        let clock = self.clock_text(time);
        let x = line.x + line.width - self.fonts.width(&clock, Face::Mono, line.height);
        (self.fonts).draw(&mut self.picture, &clock, Face::Mono, Rect { x, ..line }, CAPTION);
    }

    fn clock_text(&self, time: Duration) -> String {
        let whole_seconds = |time: Duration| format_time(Duration::from_secs(time.as_secs()));
        format!("{} / {}", whole_seconds(time), whole_seconds(self.length))
    }
}
