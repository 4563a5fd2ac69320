//! A row for each channel: name, note, level and scope.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Ratio};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

use super::app::{App, Focus};
use super::scope;
use super::style::{ACCENT, FAINT, NOTICE, QUIET, channel_style, put};
use crate::player::ChannelState;

const NARROWEST_COLUMN: u16 = 25;
/// From this width on, a row has its key, a long meter and spaces between its parts.
const ROOMY_COLUMN: u16 = 50;
const TALLEST_ROW: u16 = 6;
const METER_CELLS: u16 = 8;
const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// How channels are arranged: in as few columns as will hold them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ChannelLayout {
    columns: u16,
    rows: u16,
    row_height: u16,
}

impl ChannelLayout {
    pub fn new(channels: usize, width: u16, height: u16) -> Self {
        let (channels, height) = ((channels as u16).max(1), height.max(1));
        let columns = channels.div_ceil(height).min(width / NARROWEST_COLUMN).max(1);
        let rows = channels.div_ceil(columns).min(height);
        Self { columns, rows, row_height: (height / rows).min(TALLEST_ROW) }
    }

    pub fn height(self) -> u16 {
        self.rows * self.row_height
    }

    pub fn draw(self, buffer: &mut Buffer, area: Rect, app: &App, rate: u32) {
        let (voices, cursor, focused) =
            (app.voices(), app.channel_cursor, app.focus == Focus::Channels);
        let shares = (0..self.columns).map(|_| Ratio(1, self.columns.into()));
        let columns = Layout::horizontal(shares).split(area);
        let cells = columns.iter().flat_map(|&column| {
            let cell = move |row| Rect {
                y: column.y + row * self.row_height,
                height: self.row_height,
                ..column
            };
            (0..self.rows).map(move |row| cell(row).intersection(area))
        });
        // On a screen too small for them all, the channels go by in pages.
        let first = cursor - cursor % usize::from(self.columns * self.rows);
        let names = voices.iter().map(|voice| voice.channel.name().len());
        let name_width = names.max().unwrap_or(0) as u16;
        for (cell, (index, voice)) in cells.zip(voices.into_iter().enumerate().skip(first)) {
            let row = ChannelRow {
                index,
                voice,
                name_width,
                cursor: (index == cursor).then_some(focused),
            };
            row.draw(buffer, cell, rate);
        }
    }
}

struct ChannelRow<'a> {
    index: usize,
    voice: &'a ChannelState,
    name_width: u16,
    /// If the cursor is here, whether it has the focus.
    cursor: Option<bool>,
}

impl ChannelRow<'_> {
    fn draw(&self, buffer: &mut Buffer, area: Rect, rate: u32) {
        let ChannelState { channel, muted, level, activity, has_sounded, wave } = self.voice;
        let roomy = area.width >= ROOMY_COLUMN;
        let (key, gap, meter) = if roomy { (5, 2, METER_CELLS + 2) } else { (0, 1, 2) };
        let widths = [
            Length(1),
            Length(key),
            Length(self.name_width + gap),
            Length(3 + gap),
            Length(meter),
            Fill(1),
        ];
        let [labels @ .., screen] = Layout::horizontal(widths).areas::<6>(area);
        let y = area.y + area.height.saturating_sub(1) / 2;
        let [mark, key, name, note, meter] =
            labels.map(|label| Rect { y, height: label.height.min(1), ..label });

        let sounding = activity.volume > 0.0;
        let hue = if *muted || !has_sounded { FAINT } else { channel_style(*channel) };
        if self.cursor.is_some() {
            put(buffer, mark, "›", ACCENT);
        }
        if self.index < 8 {
            put(buffer, key, &format!("{:>4}", self.index + 1), QUIET);
        }
        put(
            buffer,
            name,
            channel.name(),
            if self.cursor == Some(true) { hue.reversed() } else { hue },
        );
        match activity.frequency {
            _ if *muted => put(buffer, note, "mute", QUIET),
            Some(frequency) if sounding => put(buffer, note, &note_name(frequency), Style::new()),
            _ => put(buffer, note, "·", FAINT),
        }
        if roomy {
            let lit = (activity.volume * f32::from(METER_CELLS)).ceil() as usize;
            put(buffer, meter, &"·".repeat(METER_CELLS.into()), FAINT);
            put(buffer, meter, &"■".repeat(lit), hue);
        } else if sounding {
            let bar = "▁▂▃▄▅▆▇".chars().nth((activity.volume * 6.0).round() as usize);
            put(buffer, meter, &String::from_iter(bar), hue);
        }
        scope::draw(
            buffer,
            screen,
            wave,
            activity.frequency,
            rate,
            if sounding { hue } else { FAINT },
        );
        if *level != 0.0 {
            let level =
                format!("{:+}{} ", (level * 10.0).round() / 10.0, if roomy { " dB" } else { "" });
            put(buffer, Rect { y, height: screen.height.min(1), ..screen }, &level, NOTICE);
        }
    }
}

/// The nearest note of the equal-tempered scale with A4 at 440 Hz, from C0 to B9.
fn note_name(frequency: f32) -> String {
    let semitones_above_c0 = (12.0 * (frequency / 440.0).log2()).round() + 57.0;
    if !(0.0..120.0).contains(&semitones_above_c0) {
        return "~".to_owned();
    }
    let note = semitones_above_c0 as usize;
    format!("{}{}", NOTE_NAMES[note % 12], note / 12)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_are_named_in_scientific_pitch() {
        let names = [440.4, 261.6, 27.5, 4434.9, 0.0, 55_930.0].map(note_name);
        assert_eq!(names, ["A4", "C4", "A0", "C#8", "~", "~"]);
    }

    #[test]
    fn channels_take_more_columns_only_when_they_must() {
        let grid = |columns, rows, row_height| ChannelLayout { columns, rows, row_height };
        assert_eq!(ChannelLayout::new(5, 78, 12), grid(1, 5, 2));
        assert_eq!(ChannelLayout::new(29, 78, 12), grid(3, 10, 1));
        assert_eq!(ChannelLayout::new(29, 78, 30), grid(1, 29, 1));
        assert_eq!(ChannelLayout::new(29, 0, 0), grid(1, 1, 1));
    }
}
