//! Turns samples into a line of even width.

use super::canvas::{Canvas, Colour, Rect, STRIPS, Span};
use super::survey::extremes;

const TINT_OPACITY: f32 = 0.13;

/// Keeps its buffers from one picture to the next.
#[derive(Default)]
pub(super) struct Trace {
    area: Rect,
    smoothed: Vec<f32>,
    /// How high and low the wave goes within each strip of the area.
    wave: Vec<Span>,
    shape: Vec<Span>,
}

impl Trace {
    /// Lays `count` samples from the fractional `start` across `area`, centred on its middle.
    pub fn follow(&mut self, samples: &[f32], start: f32, count: usize, scale: f32, area: Rect) {
        // Band-limited steps ring at half the sample rate, which this takes out.
        let first = (start as usize).min(samples.len() - count - 4);
        let window = samples[first..][..count + 4].array_windows();
        self.smoothed.clear();
        (self.smoothed).extend(window.map(|[a, b, c]| (a + b + b + c) / 4.0));

        let levels = &self.smoothed;
        let (low, high) = extremes(levels);
        let (centre, gain) = (low.midpoint(high), area.height / scale.max(high - low));
        let height_of = |level: f32| area.middle() - (level - centre) * gain;
        let height_at = |position: f32| {
            let index = position as usize;
            let (here, next) = (levels[index], levels[(index + 1).min(count + 1)]);
            height_of(here + (next - here) * (position - index as f32))
        };

        let strips = area.width as usize * STRIPS;
        let (offset, step) = (start.fract(), count as f32 / strips as f32);
        self.wave.clear();
        self.wave.extend((0..strips).map(|strip| {
            let (from, to) = (
                offset + strip as f32 * step,
                offset + (strip + 1) as f32 * step,
            );
            let inside = levels[from as usize + 1..=to as usize].iter();
            let corners = inside.map(|&level| Span::between(height_of(level), height_of(level)));
            corners.fold(Span::between(height_at(from), height_at(to)), Span::union)
        }));
        self.area = area;
    }

    /// Shades what lies between the wave and the axis.
    pub fn paint_tint(&mut self, canvas: &mut Canvas, colour: Colour) {
        let axis = self.area.middle();
        let to_axis = |span: &Span| span.union(Span::between(axis, axis));
        self.shape.clear();
        self.shape.extend(self.wave.iter().map(to_axis));
        canvas.paint(self.area.x as usize, &self.shape, colour, TINT_OPACITY);
    }

    pub fn paint_line(&mut self, canvas: &mut Canvas, width: f32, colour: Colour) {
        self.stroke(width / 2.0);
        canvas.paint(self.area.x as usize, &self.shape, colour, 1.0);
    }

    /// Makes the shape that a round pen covers along the wave, one chord of the pen at a time.
    fn stroke(&mut self, radius: f32) {
        self.shape.clone_from(&self.wave);
        let strips = self.wave.len();
        for distance in 0..=((radius * STRIPS as f32) as usize).min(strips) {
            let across = distance as f32 / STRIPS as f32;
            let half_chord = (radius * radius - across * across).max(0.0).sqrt();
            for (to, from) in [(distance, 0), (0, distance)] {
                for (shape, wave) in self.shape[to..].iter_mut().zip(&self.wave[from..]) {
                    *shape = shape.union(Span {
                        top: wave.top - half_chord,
                        bottom: wave.bottom + half_chord,
                    });
                }
            }
        }
    }
}
