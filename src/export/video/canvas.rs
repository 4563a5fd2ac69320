//! An I420 picture, and anti-aliased painting on it.

use super::Size;

/// Shapes are given in this many upright strips for each pixel across.
pub(super) const STRIPS: usize = 4;

/// Y, Cb and Cr, in the studio range of Rec. 601.
#[derive(Clone, Copy)]
pub(super) struct Colour([f32; 3]);

impl Colour {
    pub const fn rgb(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        let (red, green, blue) = (
            red as f32 / 255.0,
            green as f32 / 255.0,
            blue as f32 / 255.0,
        );
        let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
        Self([
            16.0 + 219.0 * luma,
            128.0 + 224.0 * (blue - luma) / 1.772,
            128.0 + 224.0 * (red - luma) / 1.402,
        ])
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Rect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

impl Rect {
    pub fn middle(self) -> f32 {
        self.y + self.height / 2.0
    }

    /// With its edges on those of the colour planes' pixels, where they are sharp.
    pub fn snapped(self) -> Self {
        let even = |value: f32| (value / 2.0).round() * 2.0;
        let (x, y) = (even(self.x), even(self.y));
        Self {
            x,
            y,
            width: (even(self.x + self.width) - x).max(2.0),
            height: (even(self.y + self.height) - y).max(1.0),
        }
    }
}

/// The part of a strip that a shape covers.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub top: f32,
    pub bottom: f32,
}

impl Span {
    pub fn between(one: f32, other: f32) -> Self {
        Self {
            top: one.min(other),
            bottom: one.max(other),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            top: self.top.min(other.top),
            bottom: self.bottom.max(other.bottom),
        }
    }
}

/// Whatever falls outside the picture is left out.
pub(super) struct Canvas {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

struct Plane<'a> {
    bytes: &'a mut [u8],
    width: usize,
    height: usize,
    /// The picture's pixels to one of this plane's, each way.
    step: usize,
}

impl Canvas {
    pub fn new(size: Size, colour: Colour) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        let mut canvas = Self {
            width,
            height,
            bytes: vec![0; width * height * 3 / 2],
        };
        for (plane, level) in canvas.planes().into_iter().zip(colour.0) {
            plane.bytes.fill(level.round() as u8);
        }
        canvas
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.bytes.copy_from_slice(&other.bytes);
    }

    /// The left edge is taken to be even.
    pub fn fill(&mut self, rect: Rect, colour: Colour) {
        let span = Span::between(rect.y, rect.y + rect.height);
        let spans = vec![span; (rect.width * STRIPS as f32) as usize];
        self.paint(rect.x as usize, &spans, colour, 1.0);
    }

    /// Paints the strips that begin at the even pixel `left`.
    pub fn paint(&mut self, left: usize, spans: &[Span], colour: Colour, opacity: f32) {
        for (mut plane, level) in self.planes().into_iter().zip(colour.0) {
            let columns = spans.chunks(STRIPS * plane.step);
            for (x, strips) in (left / plane.step..plane.width).zip(columns) {
                plane.paint_column(x, strips, level, opacity);
            }
        }
    }

    /// Paints the part `coverage` of one pixel.
    pub fn dot(&mut self, x: f32, y: f32, colour: Colour, coverage: f32) {
        if (0.0..self.width as f32).contains(&x) && (0.0..self.height as f32).contains(&y) {
            for (plane, level) in self.planes().into_iter().zip(colour.0) {
                let index = y as usize / plane.step * plane.width + x as usize / plane.step;
                let share = coverage.min(1.0) / plane.step as f32;
                blend(&mut plane.bytes[index], level, share);
            }
        }
    }

    fn planes(&mut self) -> [Plane<'_>; 3] {
        let (width, height) = (self.width, self.height);
        let (luma, chroma) = self.bytes.split_at_mut(width * height);
        let (blue, red) = chroma.split_at_mut(width * height / 4);
        [(luma, 1), (blue, 2), (red, 2)].map(|(bytes, step)| Plane {
            bytes,
            width: width / step,
            height: height / step,
            step,
        })
    }
}

impl Plane<'_> {
    /// A pixel takes as much of `level` as the strips cover of its area.
    fn paint_column(&mut self, x: usize, strips: &[Span], level: f32, opacity: f32) {
        let (step, strips_in_pixel) = (self.step as f32, STRIPS * self.step);
        let (mut any, mut all) = (strips[0], strips[0]);
        for &strip in &strips[1..] {
            any = any.union(strip);
            (all.top, all.bottom) = (all.top.max(strip.top), all.bottom.min(strip.bottom));
        }
        let opacity_of_area = opacity / (step * strips_in_pixel as f32);
        let rows = (any.top / step) as usize..((any.bottom / step) as usize + 1).min(self.height);
        for y in rows {
            let (top, bottom) = (y as f32 * step, (y + 1) as f32 * step);
            let area = if all.top <= top && bottom <= all.bottom {
                step * strips.len() as f32
            } else {
                let overlap = |strip: &Span| strip.bottom.min(bottom) - strip.top.max(top);
                strips.iter().map(|strip| overlap(strip).max(0.0)).sum()
            };
            blend(
                &mut self.bytes[y * self.width + x],
                level,
                area * opacity_of_area,
            );
        }
    }
}

fn blend(byte: &mut u8, level: f32, share: f32) {
    let old = f32::from(*byte);
    *byte = (old + (level - old) * share + 0.5) as u8;
}
