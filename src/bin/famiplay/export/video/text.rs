//! Lines of text, in built-in fonts. Unifont's bitmaps stand in for Japanese and other scripts.

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont, point};
use famiplay::printable;

use super::canvas::{Canvas, Colour, Rect};

const BITMAP_HEIGHT: f32 = 16.0;
/// The part of a line's height that a bitmap takes, to match the outline letters.
const BITMAP_SHARE: f32 = 0.8;
const ELLIPSIS: char = '…';

#[derive(Clone, Copy)]
pub(super) enum Face {
    Proportional,
    Mono,
}

pub(super) struct Fonts([FontRef<'static>; 2]);

impl Fonts {
    pub fn new() -> Self {
        let files = [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR];
        Self(files.map(|bytes| FontRef::try_from_slice(bytes).expect("a built-in font is valid")))
    }

    pub fn width(&self, text: &str, face: Face, height: f32) -> f32 {
        let pen = self.pen(face, height);
        text.chars().map(|character| pen.advance(character)).sum()
    }

    /// Writes from the left of `line`, and ends in an ellipsis what does not fit.
    pub fn draw(&self, canvas: &mut Canvas, text: &str, face: Face, line: Rect, colour: Colour) {
        let text = printable(text);
        let pen = self.pen(face, line.height);
        let fits = self.width(&text, face, line.height) <= line.width;
        let limit = line.x + line.width - pen.advance(ELLIPSIS);
        let mut dot = |x, y, coverage| canvas.dot(x, y, colour, coverage);
        let mut x = line.x;
        for character in text.chars() {
            if !fits && x + pen.advance(character) > limit {
                return pen.draw(ELLIPSIS, x, line.y, &mut dot);
            }
            pen.draw(character, x, line.y, &mut dot);
            x += pen.advance(character);
        }
    }

    fn pen(&self, face: Face, height: f32) -> ScaledFont<'_> {
        ScaledFont(self.0[face as usize].as_scaled(height))
    }
}

struct ScaledFont<'a>(PxScaleFont<&'a FontRef<'static>>);

impl ScaledFont<'_> {
    /// The bitmap for a character that the font lacks.
    fn bitmap(&self, character: char) -> Option<&'static unifont::Glyph> {
        let is_missing = self.0.glyph_id(character).0 == 0;
        is_missing.then(|| unifont::get_glyph(character)).flatten()
    }

    fn bitmap_zoom(&self) -> f32 {
        self.0.height() * BITMAP_SHARE / BITMAP_HEIGHT
    }

    fn advance(&self, character: char) -> f32 {
        match self.bitmap(character) {
            Some(bitmap) => bitmap.get_width() as f32 * self.bitmap_zoom(),
            None => self.0.h_advance(self.0.glyph_id(character)),
        }
    }

    fn draw(&self, character: char, left: f32, top: f32, dot: &mut impl FnMut(f32, f32, f32)) {
        if let Some(bitmap) = self.bitmap(character) {
            let top = top + self.0.height() * (1.0 - BITMAP_SHARE) / 2.0;
            return draw_bitmap(bitmap, self.bitmap_zoom(), left.round(), top.round(), dot);
        }
        let mut glyph = self.0.scaled_glyph(character);
        glyph.position = point(left, (top + self.0.ascent()).round());
        if let Some(outline) = self.0.outline_glyph(glyph) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| dot(corner.x + x as f32, corner.y + y as f32, coverage));
        }
    }
}

/// Each pixel takes the mean of a grid of points within it.
fn draw_bitmap(
    bitmap: &unifont::Glyph,
    zoom: f32,
    left: f32,
    top: f32,
    dot: &mut impl FnMut(f32, f32, f32),
) {
    const GRID: usize = 4;
    let side = (BITMAP_HEIGHT * zoom).ceil() as usize;
    let source =
        |pixel, point| ((pixel as f32 + (point as f32 + 0.5) / GRID as f32) / zoom) as usize;
    for (x, y) in (0..side * side).map(|pixel| (pixel % side, pixel / side)) {
        let is_set =
            |point: &usize| bitmap.get_pixel(source(x, point % GRID), source(y, point / GRID));
        let set = (0..GRID * GRID).filter(is_set).count();
        dot(left + x as f32, top + y as f32, set as f32 / (GRID * GRID) as f32);
    }
}
