//! The piano roll's keyboard, on which every semitone is equally wide, and its drum pads.

use std::ops::RangeInclusive;

use super::canvas::{Canvas, Colour, Rect};
use super::text::{Face, Fonts};
use super::{BACKGROUND, CAPTION, PANEL, RULE};
use crate::export::view::{DRUM_LANES, is_black_key, octave_label};

const WHITE_KEY: Colour = Colour::rgb(0xDC_E0_EA);
const BLACK_LANE: Colour = Colour::rgb(0x0E_11_19);
/// The share of the keyboard's height that a black key takes.
const BLACK_KEY_LENGTH: f32 = 0.62;

pub(super) struct Keyboard {
    area: Rect,
    keys: RangeInclusive<i32>,
    /// The pads stand where lower keys would, with a gap of one key.
    leftmost: i32,
}

impl Keyboard {
    pub fn new(area: Rect, keys: RangeInclusive<i32>, has_drums: bool) -> Self {
        // It begins and ends with a white key.
        let (lowest, highest) = keys.into_inner();
        let keys =
            lowest - i32::from(is_black_key(lowest))..=highest + i32::from(is_black_key(highest));
        let pads = if has_drums { DRUM_LANES.len() as i32 + 1 } else { 0 };
        Self { area, leftmost: keys.start() - pads, keys }
    }

    pub fn key_width(&self) -> f32 {
        self.area.width / (self.keys.end() + 1 - self.leftmost) as f32
    }

    pub fn middle_of(&self, pitch: f32) -> f32 {
        self.area.x + (pitch - self.leftmost as f32 + 0.5) * self.key_width()
    }

    /// The key in whose place a drum lane's pad stands.
    pub fn drum_key(&self, lane: usize) -> i32 {
        self.leftmost + lane as i32
    }

    /// Shades `field` above the black keys, and rules it at each C.
    pub fn draw_lanes(&self, canvas: &mut Canvas, field: Rect) {
        for key in self.keys.clone().chain(self.pads().map(|(key, _)| key)) {
            let lane = Rect { y: field.y, height: field.height, ..self.column(key) };
            let is_key = self.keys.contains(&key);
            canvas.paint_rect(lane, if is_key && is_black_key(key) { BLACK_LANE } else { PANEL });
            if is_key && key % 12 == 0 {
                canvas.paint_rect(Rect { width: 1.0, ..lane }, RULE);
            }
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, fonts: &Fonts, pressed: &[(i32, Colour)]) {
        let colour_of = |key, idle| pressed.iter().rfind(|it| it.0 == key).map_or(idle, |it| it.1);
        let gap = (self.key_width() / 16.0).round().max(1.0);
        let mut draw_key = |key: Rect, colour, label: Option<&str>, ink| {
            let key = Rect { width: key.width - gap, ..key };
            canvas.paint_rect(key, colour);
            if let Some(label) = label {
                let height = (self.area.height / 5.0).min(self.key_width());
                let x = key.x + (key.width - fonts.width(label, Face::Mono, height)) / 2.0;
                let line = Rect { x, y: key.y + key.height - 1.3 * height, height, ..self.area };
                fonts.draw(canvas, label, Face::Mono, line, ink);
            }
        };
        for key in self.keys.clone().filter(|&key| !is_black_key(key)) {
            // A white key reaches to the middle of a black neighbour.
            let reach =
                |other| if is_black_key(other) && self.keys.contains(&other) { 1.0 } else { 0.5 };
            let rect = self.between(key as f32 - reach(key - 1), key as f32 + reach(key + 1));
            draw_key(rect, colour_of(key, WHITE_KEY), octave_label(key).as_deref(), RULE);
        }
        for (key, label) in self.pads() {
            draw_key(self.column(key), colour_of(key, RULE), Some(label), CAPTION);
        }
        for key in self.keys.clone().filter(|&key| is_black_key(key)) {
            let outline =
                Rect { height: (self.area.height * BLACK_KEY_LENGTH).round(), ..self.column(key) };
            canvas.paint_rect(outline, BACKGROUND);
            let face = Rect {
                x: outline.x + gap,
                width: outline.width - 2.0 * gap,
                height: outline.height - gap,
                ..outline
            };
            canvas.paint_rect(face, colour_of(key, PANEL));
        }
    }

    fn pads(&self) -> impl Iterator<Item = (i32, &'static str)> {
        (self.leftmost..*self.keys.start()).zip(DRUM_LANES)
    }

    fn column(&self, key: i32) -> Rect {
        self.between(key as f32 - 0.5, key as f32 + 0.5)
    }

    fn between(&self, low: f32, high: f32) -> Rect {
        let x = self.middle_of(low).round();
        Rect { x, width: self.middle_of(high).round() - x, ..self.area }
    }
}
