//! The piano roll: notes fall onto a keyboard, a column to a semitone and two steps of time to a row.

mod upcoming;

use std::time::Duration;

use famiplay::Note;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::Widget;

pub(super) use self::upcoming::Upcoming;
use super::FRAME;
use super::style::{FAINT, QUIET, channel_style, put};
use crate::export::view::{DRUM_LANES, drum_lane, is_black_key, key_at, octave_label};
use crate::player::{ChannelState, Moment};

/// The key in the middle of the keyboard. In 80 columns it then runs from E1 to F7.
const MIDDLE_KEY: i32 = 65;
const FEWEST_KEYS: u16 = 74;
/// The drums' columns, and a gap.
const DRUM_COLUMNS: u16 = DRUM_LANES.len() as u16 + 1;
/// What stands for each channel on the keys that it presses, which tells them apart without colour.
const MARKS: &str = "123456789abcdefghijklmnopqrstuvwxyz+*#%";

/// `voices` are the channels to show, and `cursor` the chosen one if they have the focus.
pub(super) fn draw(
    buffer: &mut Buffer,
    area: Rect,
    upcoming: &mut Upcoming,
    now: &Moment,
    voices: &[&ChannelState],
    cursor: Option<usize>,
) {
    let legend = legend(voices, cursor, area.width);
    let legend_rows =
        (legend.height() as u16).min(area.height / if cursor.is_some() { 2 } else { 3 });
    let [field, keys, legend_area] =
        Layout::vertical([Fill(1), Length(2), Length(legend_rows)]).areas(area);
    legend.render(legend_area, buffer);
    if field.is_empty() || keys.height < 2 || area.width <= DRUM_COLUMNS {
        return;
    }
    let columns = RollColumns::new(area.width);
    columns.draw_keyboard(buffer, keys);

    // The notes keep the tune's own time. Each frame moves them by one step.
    let (time, step) = (now.position.mul_f64(now.speed), FRAME.mul_f64(now.speed));
    let steps = 2 * usize::from(field.height);
    let end = now.timing.filter(|_| !now.endless).map_or(Duration::MAX, |timing| timing.total());
    let last_step = (end.div_duration_f64(FRAME) - now.position.div_duration_f64(FRAME))
        .min(steps as f64) as usize;
    let step_at = |at: Duration| {
        (at.div_duration_f64(step).round() - time.div_duration_f64(step).round()).max(0.0) as usize
    };

    let mut cells = vec![[None; 2]; field.area() as usize];
    for note in upcoming.notes(time..time + step * steps as u32) {
        let index = voices.iter().position(|voice| voice.channel == note.channel());
        let is_muted =
            now.voices.iter().any(|voice| voice.channel == note.channel() && voice.muted);
        let style = if is_muted { FAINT } else { channel_style(note.channel()) };
        // A gap parts a note from the next, if it is long enough to spare one. A drum is one step.
        let (first, over) = (step_at(note.start()), step_at(note.end()));
        let over = if note.is_drum() {
            first + usize::from(note.start() + step > time)
        } else {
            over.saturating_sub(1).max(first + 1)
        };
        for (point, until) in note.spans().filter(|&(_, until)| until > time) {
            let (x, from) = (columns.of(note, point.pitch), step_at(point.time));
            for step in from..step_at(until).max(from + 1).min(over).min(last_step) {
                let row = (usize::from(field.height) - 1 - step / 2) * usize::from(field.width);
                for x in x.clone() {
                    cells[row + usize::from(x)][step % 2] = Some(style);
                }
            }
            if point.time <= time && !is_muted {
                for x in x {
                    buffer[(keys.x + x, keys.y)]
                        .set_char(index.map_or(' ', mark))
                        .set_style(style.reversed().bold());
                }
            }
        }
    }
    let ahead = upcoming.bar_lines().iter().filter(|&&line| line >= time);
    let bar_steps = ahead.map(|&line| step_at(line)).take_while(|&step| step < last_step);
    let bar_rows: Vec<_> = bar_steps.map(|step| field.bottom() - 1 - step as u16 / 2).collect();
    for (position, halves) in field.positions().zip(cells) {
        let (symbol, style) = match halves {
            [Some(style), Some(_)] => ('█', style),
            [Some(style), None] => ('▄', style),
            [None, Some(style)] => ('▀', style),
            [None, None] if bar_rows.contains(&position.y) => ('_', FAINT),
            [None, None] if columns.is_c(position.x - field.x) => ('·', FAINT),
            [None, None] => continue,
        };
        buffer[position].set_char(symbol).set_style(style);
    }
}

fn mark(index: usize) -> char {
    MARKS.chars().nth(index).unwrap_or(' ')
}

/// An expansion channel that has not sounded is named only while one can be chosen.
fn legend(voices: &[&ChannelState], cursor: Option<usize>, width: u16) -> Text<'static> {
    let mut text = Text::from(Line::default());
    for (index, voice) in voices.iter().enumerate() {
        if !voice.has_sounded && cursor.is_none() && voice.channel.chip_name() != "apu" {
            continue;
        }
        let is_heard = voice.has_sounded && !voice.muted;
        let style = if is_heard { channel_style(voice.channel) } else { FAINT };
        let state = if voice.muted { " mute" } else { "" };
        let entry = format!("{} {}{state}", mark(index), voice.channel.name());
        if text.lines.last().is_some_and(|line| line.width() + entry.len() > width.into()) {
            text.push_line("");
        }
        text.push_span(Span::styled(
            entry,
            if cursor == Some(index) { style.reversed() } else { style },
        ));
        text.push_span("  ");
    }
    text
}

/// Which columns belong to which key.
struct RollColumns {
    lowest: i32,
    keys: u16,
    key_width: u16,
}

impl RollColumns {
    fn new(width: u16) -> Self {
        let room = width - DRUM_COLUMNS;
        let key_width = (room / FEWEST_KEYS).max(1);
        let keys = (room / key_width).min(108);
        Self { lowest: MIDDLE_KEY - i32::from(keys / 2), keys, key_width }
    }

    /// A note beyond the keyboard is shown at its end.
    fn of(&self, note: &Note, pitch: f32) -> std::ops::Range<u16> {
        if note.is_drum() {
            let lane = drum_lane(note) as u16;
            return lane..lane + 1;
        }
        let place = (key_at(note, pitch) - self.lowest).clamp(0, i32::from(self.keys) - 1);
        let left = DRUM_COLUMNS + place as u16 * self.key_width;
        left..left + self.key_width
    }

    fn is_c(&self, x: u16) -> bool {
        let offset = x.checked_sub(DRUM_COLUMNS).filter(|offset| offset % self.key_width == 0);
        let place = offset.map(|offset| offset / self.key_width).filter(|&place| place < self.keys);
        place.is_some_and(|place| (self.lowest + i32::from(place)) % 12 == 0)
    }

    /// The keys in the first row of `area`, and their names in the second.
    fn draw_keyboard(&self, buffer: &mut Buffer, area: Rect) {
        let labels = Rect { y: area.y + 1, height: 1, ..area };
        put(buffer, area, &"▁".repeat(DRUM_LANES.len()), QUIET);
        put(buffer, labels, &DRUM_LANES.concat(), QUIET);
        for (place, key) in (0..self.keys).zip(self.lowest..) {
            let left = area.x + DRUM_COLUMNS + place * self.key_width;
            for x in left..left + self.key_width {
                buffer[(x, area.y)]
                    .set_char(if is_black_key(key) { '▄' } else { '█' })
                    .set_style(QUIET);
            }
            if let Some(label) = octave_label(key) {
                buffer.set_stringn(left, labels.y, label, (area.right() - left).into(), QUIET);
            }
        }
    }
}
