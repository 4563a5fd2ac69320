//! An I420 picture, and anti-aliased painting on it.

use std::ops::Range;

use super::Size;

/// Shapes are given in this many upright strips for each pixel across.
pub(super) const STRIPS: usize = 4;
/// The share of a pixel that a colour takes when it covers it.
const OPAQUE: u16 = 256;

/// Y, Cb and Cr, in the studio range of Rec. 601.
#[derive(Clone, Copy)]
pub(super) struct Colour([u8; 3]);

impl Colour {
    pub const fn rgb(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        let (red, green, blue) = (red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0);
        let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
        Self([
            (16.0 + 219.0 * luma).round() as u8,
            (128.0 + 224.0 * (blue - luma) / 1.772).round() as u8,
            (128.0 + 224.0 * (red - luma) / 1.402).round() as u8,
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
        Self { top: lesser(one, other), bottom: greater(one, other) }
    }

    pub fn including(self, height: f32) -> Self {
        self.union(Self::between(height, height))
    }

    pub fn union(self, other: Self) -> Self {
        Self { top: lesser(self.top, other.top), bottom: greater(self.bottom, other.bottom) }
    }
}

// Unlike `f32::min` and `f32::max`, these are one instruction each.
fn lesser(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}

fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

/// Whatever falls outside the picture is left out.
pub(super) struct Canvas {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

struct Plane<'a> {
    bytes: &'a mut [u8],
    grid: PlaneLayout,
}

#[derive(Clone, Copy)]
struct PlaneLayout {
    width: usize,
    height: usize,
    /// The picture's pixels to one of this plane's, each way.
    step: usize,
}

impl Canvas {
    pub fn new(size: Size, colour: Colour) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        let mut canvas = Self { width, height, bytes: vec![0; width * height * 3 / 2] };
        for (plane, level) in canvas.planes().into_iter().zip(colour.0) {
            plane.bytes.fill(level);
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
        self.paint(rect.x as usize, &spans, colour);
    }

    /// Paints the strips that begin at the even pixel `left`.
    pub fn paint(&mut self, left: usize, spans: &[Span], colour: Colour) {
        let mut changes = vec![0; self.height + 2];
        let [luma, blue, red] = self.planes();
        let [luma_level, blue_level, red_level] = colour.0;
        for (x, strips) in (left..luma.grid.width).zip(spans.chunks(STRIPS)) {
            luma.grid.cover(strips, &mut changes, |y, share| {
                blend(&mut luma.bytes[y * luma.grid.width + x], luma_level, share);
            });
        }
        for (x, strips) in (left / 2..blue.grid.width).zip(spans.chunks(2 * STRIPS)) {
            blue.grid.cover(strips, &mut changes, |y, share| {
                let index = y * blue.grid.width + x;
                blend(&mut blue.bytes[index], blue_level, share);
                blend(&mut red.bytes[index], red_level, share);
            });
        }
    }

    /// As `paint`, but faintly and with hard edges, which is quick for a large shape.
    pub fn tint(&mut self, left: usize, spans: &[Span], colour: Colour, opacity: f32) {
        for (plane, level) in self.planes().into_iter().zip(colour.0) {
            let PlaneLayout { width, step, .. } = plane.grid;
            let row_of = |y: f32| (y / step as f32 + 0.5) as u16;
            let columns = spans.iter().skip(STRIPS * step / 2).step_by(STRIPS * step);
            let (tops, bottoms): (Vec<u16>, Vec<u16>) =
                columns.map(|span| (row_of(span.top), row_of(span.bottom))).unzip();
            let first = tops.iter().copied().min().unwrap_or(0);
            let rows = first..bottoms.iter().copied().max().unwrap_or(0);
            let share = share_of(opacity);
            for (y, row) in rows.zip(plane.bytes.chunks_mut(width).skip(first.into())) {
                let pixels = &mut row[width.min(left / step)..];
                for (pixel, (&top, &bottom)) in pixels.iter_mut().zip(tops.iter().zip(&bottoms)) {
                    blend(pixel, level, share * u16::from(top <= y) * u16::from(y < bottom));
                }
            }
        }
    }

    /// Paints a stretch of one row, with soft ends. An even row gives its colour to the next too.
    pub fn paint_row(&mut self, y: usize, across: Range<f32>, colour: Colour, opacity: f32) {
        for (plane, level) in self.planes().into_iter().zip(colour.0) {
            let PlaneLayout { width, height, step } = plane.grid;
            if y.is_multiple_of(step) && y / step < height {
                let (left, right) = (across.start / step as f32, across.end / step as f32);
                for x in left as usize..width.min(right as usize + 1) {
                    let coverage = lesser(right, x as f32 + 1.0) - greater(left, x as f32);
                    blend(
                        &mut plane.bytes[y / step * width + x],
                        level,
                        share_of(coverage * opacity),
                    );
                }
            }
        }
    }

    /// Paints the whole pixels of a rectangle, with hard edges.
    pub fn paint_rect(&mut self, rect: Rect, colour: Colour) {
        for (plane, level) in self.planes().into_iter().zip(colour.0) {
            let PlaneLayout { width, height, step } = plane.grid;
            let pixels = |from: f32, length: f32, limit: usize| {
                let end = limit.min(((from + length) as usize).div_ceil(step));
                end.min((from as usize).div_ceil(step))..end
            };
            for y in pixels(rect.y, rect.height, height) {
                plane.bytes[y * width..][pixels(rect.x, rect.width, width)].fill(level);
            }
        }
    }

    /// Paints the part `coverage` of one pixel.
    pub fn dot(&mut self, x: f32, y: f32, colour: Colour, coverage: f32) {
        if (0.0..self.width as f32).contains(&x) && (0.0..self.height as f32).contains(&y) {
            for (plane, level) in self.planes().into_iter().zip(colour.0) {
                let PlaneLayout { width, step, .. } = plane.grid;
                let index = y as usize / step * width + x as usize / step;
                blend(&mut plane.bytes[index], level, share_of(coverage) / step as u16);
            }
        }
    }

    fn planes(&mut self) -> [Plane<'_>; 3] {
        let (width, height) = (self.width, self.height);
        let (luma, chroma) = self.bytes.split_at_mut(width * height);
        let (blue, red) = chroma.split_at_mut(width * height / 4);
        [(luma, 1), (blue, 2), (red, 2)].map(|(bytes, step)| Plane {
            bytes,
            grid: PlaneLayout { width: width / step, height: height / step, step },
        })
    }
}

impl PlaneLayout {
    /// Reports each row of a column that its strips reach, and the share of the pixel that they
    /// cover. `changes` is zeroed room for how that share differs from one row to the next.
    fn cover(self, strips: &[Span], changes: &mut [i32], mut report: impl FnMut(usize, u16)) {
        const WHOLE_ROW: i32 = OPAQUE as i32;
        let (scale, limit) =
            ((WHOLE_ROW / self.step as i32) as f32, self.height as i32 * WHOLE_ROW);
        let (mut first, mut last) = (usize::MAX, 0);
        for strip in strips {
            for (edge, sign) in [(strip.top, 1), (strip.bottom, -1)] {
                let edge = ((edge * scale) as i32).clamp(0, limit);
                let (row, above) = ((edge / WHOLE_ROW) as usize, edge % WHOLE_ROW);
                changes[row] += sign * (WHOLE_ROW - above);
                changes[row + 1] += sign * above;
                (first, last) = (first.min(row), last.max(row));
            }
        }
        let (mut covered, strips_log) = (0, (STRIPS * self.step).ilog2());
        for (row, change) in (first..self.height).zip(&changes[first..=last]) {
            covered += change;
            report(row, (covered >> strips_log) as u16);
        }
        changes[first..last + 2].fill(0);
    }
}

fn share_of(fraction: f32) -> u16 {
    (fraction.min(1.0) * f32::from(OPAQUE)) as u16
}

fn blend(byte: &mut u8, level: u8, share: u16) {
    let mixed = u16::from(*byte) * (OPAQUE - share) + u16::from(level) * share;
    *byte = ((mixed + OPAQUE / 2) / OPAQUE) as u8;
}
