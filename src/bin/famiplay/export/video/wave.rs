//! Turns samples into a line of even width.

use super::canvas::{Canvas, Colour, Rect, STRIPS, Span};
use super::survey::extremes;

/// The samples past its window that a wave needs, for smoothing and interpolation.
pub(super) const MARGIN: usize = 5;
const TINT_OPACITY: f32 = 0.13;

/// Keeps its buffers from one picture to the next.
#[derive(Default)]
pub(super) struct WavePainter {
    area: Rect,
    smoothed: Vec<f32>,
    /// How high and low the wave goes within each strip of the area.
    wave: Vec<Span>,
    shape: Vec<Span>,
}

impl WavePainter {
    /// Lays `count` samples from the fractional `start` across `area`, centred on its middle.
    pub fn follow(&mut self, samples: &[f32], start: f32, count: usize, scale: f32, area: Rect) {
        // Band-limited steps ring at half the sample rate, which this takes out.
        let window = samples[start as usize..][..count + MARGIN].array_windows();
        self.smoothed.clear();
        (self.smoothed).extend(window.map(|[a, b, c]| (a + b + b + c) / 4.0));

        let levels = &self.smoothed;
        let (low, high) = extremes(levels);
        let (centre, gain) = (low.midpoint(high), area.height / scale.max(high - low));
        let height_of = |level: f32| area.middle() - (level - centre) * gain;

        // Each strip runs from where the last ended, through any samples inside it.
        let strips = area.width as usize * STRIPS;
        let (offset, step) = (start.fract(), count as f32 / strips as f32);
        let (mut index, mut last) =
            (0_u16, height_of(levels[0] + (levels[1] - levels[0]) * offset));
        self.wave.clear();
        self.wave.extend((1..=strips as u16).map(|strip| {
            let end = offset + f32::from(strip) * step;
            let mut span = Span::between(last, last);
            while f32::from(index + 1) < end {
                index += 1;
                span = span.including(height_of(levels[usize::from(index)]));
            }
            let (here, next) = (levels[usize::from(index)], levels[usize::from(index) + 1]);
            last = height_of(here + (next - here) * (end - f32::from(index)));
            span.including(last)
        }));
        self.area = area;
    }

    /// Shades what lies between the wave and the axis.
    pub fn paint_tint(&mut self, canvas: &mut Canvas, colour: Colour) {
        let axis = self.area.middle();

        self.shape.clear();
        self.shape.extend(self.wave.iter().map(|span| span.including(axis)));
        canvas.tint(self.area.x as usize, &self.shape, colour, TINT_OPACITY);
    }

    pub fn paint_line(&mut self, canvas: &mut Canvas, width: f32, colour: Colour) {
        self.stroke(width / 2.0);
        canvas.paint(self.area.x as usize, &self.shape, colour);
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
