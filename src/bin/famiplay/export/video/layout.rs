//! Where things go. Measures are for 1280x720, and scale with the picture.

use super::Size;
use super::canvas::Rect;

const MARGIN: f32 = 28.0;
const GAP: f32 = 8.0;
const PANELS_TOP: f32 = 114.0;
/// Another column is opened when the panels would be more than this many times as wide as high.
const FLATTEST_PANEL: f32 = 14.0;

pub(super) struct Layout {
    pub title: Rect,
    pub credits: Rect,
    /// The clock stands at the right end of this.
    pub clock: Rect,
    pub progress: Rect,
    pub panels: Vec<Rect>,
    pub line_width: f32,
    /// All that lies under the progress bar.
    area: Rect,
    scale: f32,
}

impl Layout {
    pub fn new(size: Size, panel_count: usize) -> Self {
        let (width, height) = (size.width as f32, size.height as f32);
        let scale = (width / 720.0).min(height / 720.0);
        let row = |y: f32, height: f32| Rect {
            x: MARGIN * scale,
            y: y * scale,
            width: width - 2.0 * MARGIN * scale,
            height: height * scale,
        };
        let area = row(PANELS_TOP, height / scale - PANELS_TOP - MARGIN);
        let boldness = if panel_count > 14 { 1.6 } else { 2.2 };
        Self {
            title: row(18.0, 42.0),
            credits: row(63.0, 23.0),
            clock: row(65.0, 20.0),
            progress: row(96.0, 4.0).snapped(),
            panels: grid(area, panel_count, GAP * scale),
            line_width: (boldness * scale).max(1.0),
            area,
            scale,
        }
    }

    /// The piano roll's legend, the field in which its notes fall, and its keyboard.
    pub fn roll_areas(&self) -> [Rect; 3] {
        let (area, scale) = (self.area, self.scale);
        let (field_top, keys_top) = (area.y + 20.0 * scale, area.y + area.height - 64.0 * scale);
        [
            Rect { y: area.y - 4.0 * scale, height: 17.0 * scale, ..area },
            Rect { y: field_top, height: keys_top - field_top, ..area }.snapped(),
            Rect { y: keys_top, height: 64.0 * scale, ..area }.snapped(),
        ]
    }

    pub fn label(&self, panel: Rect) -> Rect {
        Rect {
            x: panel.x + 8.0 * self.scale,
            y: panel.y + 4.0 * self.scale,
            width: panel.width - 16.0 * self.scale,
            height: self.label_height(panel),
        }
    }

    /// The part of a panel under its label.
    pub fn wave_area(&self, panel: Rect) -> Rect {
        let top = self.label_height(panel) + 7.0 * self.scale;
        Rect { y: panel.y + top, height: (panel.height - top - 7.0 * self.scale).max(0.0), ..panel }
    }

    pub fn axis(&self, panel: Rect) -> Rect {
        let (area, height) = (self.wave_area(panel), self.scale.round().max(1.0));
        let y = (area.middle() - height / 2.0).round();
        Rect { y, height, ..area }
    }

    /// A narrow panel shows less time, but still a whole period of a bass note.
    pub fn seconds_across(&self, panel: Rect) -> f32 {
        0.016 + 0.024 * (panel.width / self.title.width).min(1.0)
    }

    fn label_height(&self, panel: Rect) -> f32 {
        (panel.height / 5.0).clamp(12.0 * self.scale, 17.0 * self.scale)
    }
}

/// Fills `area` row by row. Where the count does not divide, the lower rows have fewer panels.
fn grid(area: Rect, count: usize, gap: f32) -> Vec<Rect> {
    let is_roomy = |&columns: &usize| {
        let height = area.height / count.div_ceil(columns) as f32;
        // Panels that share a row are held to a squarer shape.
        area.width / (columns as f32).powf(0.25) <= FLATTEST_PANEL * height
    };
    let columns = (1..count).find(is_roomy).unwrap_or(count.max(1));
    let rows = count.div_ceil(columns);
    let share = |whole: f32, parts: usize| (whole + gap) / parts as f32;

    let mut panels = Vec::new();
    for row in 0..rows {
        let in_row = (count - panels.len()).div_ceil(rows - row);
        let (across, down) = (share(area.width, in_row), share(area.height, rows));
        panels.extend((0..in_row).map(|column| {
            let panel = Rect {
                x: area.x + column as f32 * across,
                y: area.y + row as f32 * down,
                width: across - gap,
                height: down - gap,
            };
            panel.snapped()
        }));
    }
    panels
}
