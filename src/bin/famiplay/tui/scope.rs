//! An oscilloscope in Braille dots, two across and four down to a cell.

use famiplay::scope_trigger;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Painter};

const SECONDS_PER_DOT: f32 = 0.000_15;
const LONGEST_SWEEP: f32 = 0.045;
/// The trigger looks this far back for a place to start.
const SEARCH_SECONDS: f32 = 0.05;
/// A wave with fewer dots to a cycle has no shape.
const FEWEST_DOTS_PER_CYCLE: f32 = 10.0;
/// The swing that fills the height: that of an APU pulse at full volume.
const FULL_SWING: f32 = 0.14;

pub(super) fn draw(
    buffer: &mut Buffer,
    area: Rect,
    wave: &[f32],
    frequency: Option<f32>,
    rate: u32,
    style: Style,
) {
    if area.is_empty() {
        return;
    }
    let levels = sweep(wave, frequency, rate as f32, usize::from(area.width) * 2);
    let rows = dot_rows(&levels, usize::from(area.height) * 4);
    let canvas = Canvas::default().paint(|context| {
        let mut painter = Painter::from(&mut *context);
        for (x, &row) in rows.iter().enumerate() {
            // Each column reaches towards the one before, so that edges are solid.
            let before = rows[x.saturating_sub(1)];
            let reach = if row.abs_diff(before) > 1 { before } else { row };
            for y in row.min(reach)..=row.max(reach) {
                painter.paint(x, y, style.fg.unwrap_or_default());
            }
        }
        // Without this, the canvas would not know that anything had been painted.
        context.layer();
    });
    canvas.render(area, buffer);
}

/// The level under each of `columns` dots, from a triggered start.
fn sweep(wave: &[f32], frequency: Option<f32>, rate: f32, columns: usize) -> Vec<f32> {
    let period = frequency.map(|frequency| rate / frequency);
    let mut width = columns as f32 * SECONDS_PER_DOT * rate;
    if let Some(period) = period {
        width = width.max(2.0 * period).min(columns as f32 * period / FEWEST_DOTS_PER_CYCLE);
    }
    let width = (width.min(LONGEST_SWEEP * rate) as usize).max(2);
    let recent = &wave[wave.len().saturating_sub(width + (SEARCH_SECONDS * rate) as usize)..];
    if recent.len() <= width || recent.iter().all(|&sample| sample == recent[0]) {
        return vec![0.0; columns];
    }
    let start = (scope_trigger(recent, width, period).round() as usize).min(recent.len() - width);
    // A median keeps edges sharp, where a mean would slope them, and drops their ringing.
    let level = |column: usize| {
        let [first, second, third] =
            [0, 1, 2].map(|third| recent[start + (3 * column + third) * width / (3 * columns)]);
        first.min(second).max(first.max(second).min(third))
    };
    (0..columns).map(level).collect()
}

/// Centres the levels among `height` rows of dots. Quiet waves are magnified, but less than
/// loud ones would be, so that a decay still shows.
fn dot_rows(levels: &[f32], height: usize) -> Vec<usize> {
    let low = levels.iter().copied().fold(f32::MAX, f32::min);
    let high = levels.iter().copied().fold(f32::MIN, f32::max);
    let swing = (high - low).max(f32::EPSILON);
    // A tall scope leaves a gap to its neighbours.
    let usable = (height - 1 - height / 4 / 2 * 2) as f32;
    let size = usable * (swing / FULL_SWING).sqrt().min(1.0);
    let middle = (height - 1) as f32 / 2.0;
    if size < 0.5 {
        // In the row of cells that has the label.
        return vec![height / 2 - usize::from(height.is_multiple_of(8)); levels.len()];
    }
    let row = |level: f32| (middle + (0.5 - (level - low) / swing) * size).round() as usize;
    levels.iter().map(|&level| row(level).min(height - 1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A 480 Hz square that has been sounding for `samples`.
    fn picture(samples: usize, level: f32) -> Buffer {
        let square = |n: usize| if n % 100 < 50 { level } else { -level };
        let wave: Vec<f32> = (0..samples).map(square).collect();
        let mut buffer = Buffer::empty(Rect::new(0, 0, 30, 2));
        let area = buffer.area;
        draw(&mut buffer, area, &wave, Some(480.0), 48_000, Style::new());
        buffer
    }

    #[test]
    fn a_steady_note_stands_still() {
        assert_ne!(picture(4800, 0.07), picture(4800, 0.0));
        for later in [4817, 4850, 4899] {
            assert_eq!(picture(later, 0.07), picture(4800, 0.07));
        }
    }

    #[test]
    fn silence_is_a_flat_line() {
        let flat = Buffer::with_lines(["⣀".repeat(30), " ".repeat(30)]);
        assert_eq!(picture(4800, 0.0), flat);
        assert_eq!(picture(0, 0.07), flat);
    }
}
