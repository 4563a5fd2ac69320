//! The piano roll: notes fall onto a keyboard, and sound as they reach it.
//!
//! A note is a ribbon. It follows its pitch sideways, and is as wide as it is loud.

use std::ops::RangeInclusive;
use std::time::Duration;

use famiplay::{Album, Channel, Note, Options, OptionsError, Timing, Track, Transcriber};

use super::canvas::{Canvas, Colour, Rect};
use super::keyboard::Keyboard;
use super::layout::Layout;
use super::text::{Face, Fonts};
use super::{Size, TITLE, channel_colour};
use crate::export::view::{drum_lane, key_at};

/// The time that a note takes to fall.
const SECONDS_SHOWN: f32 = 3.0;
const BAR_LINE_OPACITY: f32 = 0.25;
const FEWEST_KEYS: i32 = 49;
/// The keyboard need not reach the highest and the lowest notes if they sound so seldom.
const RARE_SHARE: f32 = 0.002;
/// Points that are closer in time than this are joined by a slope.
const LONGEST_SLOPE: f32 = 0.04;

pub(super) struct Roll {
    transcriber: Transcriber,
    end: Duration,
    bar_lines: Vec<Duration>,
    /// The channels that have notes.
    colours: Vec<(Channel, Colour)>,
    legend: Rect,
    /// Where the notes fall.
    field: Rect,
    keyboard: Keyboard,
}

impl Roll {
    /// Goes through the track first, to learn its channels, its keys and its bars.
    pub fn new(
        size: Size,
        album: &Album,
        track: &Track,
        options: &Options,
        timing: Timing,
    ) -> Result<Self, OptionsError> {
        let survey = Survey::of(Transcriber::new(album, track, options)?, timing.total());
        let channels = options.channels(album).into_iter().enumerate();
        let used = channels.filter(|(_, channel)| survey.channels.contains(channel));
        let [legend, field, keys] = Layout::new(size, 0).roll_areas();
        Ok(Self {
            transcriber: Transcriber::new(album, track, options)?,
            end: timing.total(),
            bar_lines: Transcriber::new(album, track, options)?.into_bar_lines(timing.total()),
            colours: used.map(|(index, channel)| (channel, channel_colour(index))).collect(),
            legend,
            field,
            keyboard: Keyboard::new(keys, survey.keys(), survey.has_drums),
        })
    }

    pub fn draw_backdrop(&self, canvas: &mut Canvas, fonts: &Fonts) {
        self.keyboard.draw_lanes(canvas, self.field);
        let spaced = |channel: Channel| format!("{}  ", channel.name());
        let names: String = self.colours.iter().map(|&(channel, _)| spaced(channel)).collect();
        let fit = self.legend.width / fonts.width(&names, Face::Mono, self.legend.height);
        let mut place = Rect { height: self.legend.height * fit.min(1.0), ..self.legend };
        for &(channel, colour) in &self.colours {
            fonts.draw(canvas, channel.name(), Face::Mono, place, colour);
            place.x += fonts.width(&spaced(channel), Face::Mono, place.height);
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, fonts: &Fonts, time: Duration) {
        self.transcriber.forget_before(time);
        self.transcriber.advance_to(self.end.min(time + Duration::from_secs_f32(SECONDS_SHOWN)));
        self.draw_bar_lines(canvas, time);
        let mut pressed = Vec::new();
        for note in self.transcriber.notes() {
            let colour = self.colours.iter().find(|(channel, _)| *channel == note.channel());
            let colour = colour.map_or(TITLE, |&(_, colour)| colour);
            self.draw_ribbon(canvas, note, time, colour);
            if let Some((point, _)) =
                note.spans().find(|&(point, until)| (point.time..until).contains(&time))
            {
                let key = if note.is_drum() {
                    self.keyboard.drum_key(drum_lane(note))
                } else {
                    key_at(note, point.pitch)
                };
                pressed.push((key, colour));
            }
        }
        self.keyboard.draw(canvas, fonts, &pressed);
    }

    fn draw_bar_lines(&self, canvas: &mut Canvas, now: Duration) {
        let field = self.field;
        let ahead = self.bar_lines.iter().filter_map(|line| line.checked_sub(now));
        for share in ahead.map(|it| it.as_secs_f32() / SECONDS_SHOWN).take_while(|&it| it < 1.0) {
            let row = (field.y + field.height * (1.0 - share)) as usize;
            canvas.paint_row(row, field.x..field.x + field.width, TITLE, BAR_LINE_OPACITY);
        }
    }

    fn draw_ribbon(&self, canvas: &mut Canvas, note: &Note, now: Duration, colour: Colour) {
        let (field, key_width) = (self.field, self.keyboard.key_width());
        let (floor, pixels_per_second) = (field.y + field.height, field.height / SECONDS_SHOWN);
        let y_of = |time: Duration| {
            floor - (time.as_secs_f64() - now.as_secs_f64()) as f32 * pixels_per_second
        };
        let (bottom, end) = (y_of(note.start()), y_of(note.end().min(self.end)));
        // A gap parts it from the next note.
        let gap = (0.012 * pixels_per_second).min((bottom - end) / 8.0);
        let (top, opacity) = ((end + gap).max(field.y), if bottom >= floor { 1.0 } else { 0.8 });

        let drum_key = note.is_drum().then(|| self.keyboard.drum_key(drum_lane(note)) as f32);
        let mut points = note.points();
        for row in (top as usize..bottom.min(floor).ceil() as usize).rev() {
            let y = row as f32;
            while points.len() > 1 && y_of(points[1].time) > y + 0.5 {
                points = &points[1..];
            }
            let (point, next) = (points[0], points.get(1).unwrap_or(&points[0]));
            let length = y_of(point.time) - y_of(next.time);
            let slopes = (0.01..LONGEST_SLOPE * pixels_per_second).contains(&length)
                && (next.pitch - point.pitch).abs() < 2.0;
            let along =
                if slopes { ((y_of(point.time) - y - 0.5) / length).clamp(0.0, 1.0) } else { 0.0 };
            let pitch = drum_key.unwrap_or(point.pitch + along * (next.pitch - point.pitch));
            let volume = point.volume + along * (next.volume - point.volume);

            let (middle, reach) =
                (self.keyboard.middle_of(pitch), key_width * (0.06 + 0.44 * volume.sqrt()));
            let coverage = bottom.min(y + 1.0) - top.max(y);
            let across = (middle - reach).max(field.x)..(middle + reach).min(field.x + field.width);
            canvas.paint_row(row, across, colour, opacity * coverage);
        }
    }
}

struct Survey {
    channels: Vec<Channel>,
    has_drums: bool,
    seconds_on_key: [f32; 128],
}

impl Survey {
    fn of(mut transcriber: Transcriber, end: Duration) -> Self {
        let mut survey = Self { channels: Vec::new(), has_drums: false, seconds_on_key: [0.0; _] };
        while transcriber.position() < end {
            let from = transcriber.position();
            transcriber.forget_before(from);
            transcriber.advance_to(end.min(from + Duration::from_secs(5)));
            for note in transcriber.notes() {
                if !survey.channels.contains(&note.channel()) {
                    survey.channels.push(note.channel());
                }
                survey.has_drums |= note.is_drum();
                if !note.is_drum() {
                    let length = note.end().abs_diff(note.start().max(from));
                    survey.seconds_on_key[usize::from(note.key())] += length.as_secs_f32();
                }
            }
        }
        survey
    }

    fn keys(&self) -> RangeInclusive<i32> {
        let rare = RARE_SHARE * self.seconds_on_key.iter().sum::<f32>();
        let first_common = |keys: &mut dyn Iterator<Item = i32>| {
            let mut seconds = 0.0;
            let mut common = keys.filter(|&key| {
                seconds += self.seconds_on_key[key as usize];
                seconds > rare
            });
            common.next().unwrap_or(60)
        };
        let (lowest, highest) = (first_common(&mut (0..128)), first_common(&mut (0..128).rev()));
        let margin = ((FEWEST_KEYS - (highest - lowest)) / 2).max(3);
        lowest - margin..=highest + margin
    }
}
