//! The picture: oscilloscopes or a piano roll, under the title and progress.

mod canvas;
mod keyboard;
mod layout;
mod roll;
mod scopes;
mod size;
mod survey;
mod text;
mod wave;

#[cfg(test)]
mod tests;

use std::time::Duration;

use famiplay::{Album, Options, OptionsError, Timing, Track};
use famiplay_container::TimeBase;

use crate::export::time::format_time;
use crate::export::view::View;
use canvas::{Canvas, Colour, Rect};
use layout::Layout;
use roll::Roll;
use scopes::Oscilloscopes;
pub(crate) use size::Size;
use text::{Face, Fonts};

pub(crate) const FRAME_RATE: u32 = 60;

const BACKGROUND: Colour = Colour::rgb(0x0A_0C_12);
const PANEL: Colour = Colour::rgb(0x13_17_21);
const RULE: Colour = Colour::rgb(0x28_2E_3E);
const TITLE: Colour = Colour::rgb(0xF4_F6_FA);
const CAPTION: Colour = Colour::rgb(0x9C_A6_BC);
const CHANNEL_COLOURS: [Colour; 8] = [
    Colour::rgb(0xFF_7A_85),
    Colour::rgb(0xFF_B8_5C),
    Colour::rgb(0x6F_E3_A1),
    Colour::rgb(0x6C_C4_FF),
    Colour::rgb(0xC4_9B_FF),
    Colour::rgb(0xFF_8F_D4),
    Colour::rgb(0xE6_E2_6E),
    Colour::rgb(0x5F_E0_DC),
];

/// `index` is the channel's place among the album's.
fn channel_colour(index: usize) -> Colour {
    CHANNEL_COLOURS[index % CHANNEL_COLOURS.len()]
}

/// Draws the pictures of one track.
pub(crate) struct TrackPainter {
    scene: Scene,
    output_clock: TimeBase,
    length: Duration,
    layout: Layout,
    fonts: Fonts,
    /// All that stands still.
    backdrop: Canvas,
    picture: Canvas,
}

enum Scene {
    Scopes(Box<Oscilloscopes>),
    Roll(Box<Roll>),
}

impl TrackPainter {
    pub fn new(
        size: Size,
        view: View,
        album: &Album,
        track: &Track,
        options: &Options,
        timing: Timing,
    ) -> Result<Self, OptionsError> {
        let mut painter = Self {
            scene: match view {
                View::Scopes => {
                    Scene::Scopes(Oscilloscopes::new(size, album, track, options, timing)?.into())
                }
                View::Roll => Scene::Roll(Roll::new(size, album, track, options, timing)?.into()),
            },
            output_clock: TimeBase::per_second(options.sample_rate),
            length: timing.length + timing.fade,
            layout: Layout::new(size, 0),
            fonts: Fonts::new(),
            backdrop: Canvas::new(size, BACKGROUND),
            picture: Canvas::new(size, BACKGROUND),
        };
        painter.draw_backdrop(album, track);
        Ok(painter)
    }

    /// The I420 picture for a sample frame of the track. Frames must not go back.
    pub fn draw(&mut self, frame: u64) -> &[u8] {
        let time = self.output_clock.duration(frame as i64);
        self.picture.copy_from(&self.backdrop);
        match &mut self.scene {
            Scene::Scopes(scopes) => scopes.draw(&mut self.picture, time),
            Scene::Roll(roll) => roll.draw(&mut self.picture, &self.fonts, time),
        }
        self.draw_progress(time);
        self.picture.bytes()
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

        match &self.scene {
            Scene::Scopes(scopes) => scopes.draw_backdrop(canvas, fonts),
            Scene::Roll(roll) => roll.draw_backdrop(canvas, fonts),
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
