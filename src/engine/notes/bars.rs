//! Divides a track into bars.

use super::downbeat::Content;
use super::metre::{Metre, Rhythm};
use super::{MidiOptions, Note, tempo};

/// Music with no steady beat is written at 120 beats a minute.
const FALLBACK_CROTCHET: f64 = 0.5;

/// Bars of one metre and one tempo. Times are in seconds as the track is played.
#[derive(Clone, Copy)]
pub(super) struct Bars {
    pub first_downbeat: f64,
    pub metre: Metre,
    pub crotchet: f64,
    /// Whether the notes keep to these bars throughout.
    pub is_sure: bool,
}

impl Bars {
    pub fn length(&self) -> f64 {
        self.metre.crotchets() * self.crotchet
    }
}

/// Returns at least one run of bars, each of which lasts until the next. `is_whole` says that the
/// notes begin where the track does.
pub(super) fn find(
    notes: &[&Note],
    speed: f64,
    options: &MidiOptions,
    is_whole: bool,
) -> Vec<Bars> {
    let given_crotchet = options.crotchet().map(|crotchet| crotchet * speed);
    let sections = match given_crotchet {
        Some(crotchet) => vec![tempo::with_pulse(notes, speed, crotchet / 4.0, options.quantize)],
        None => tempo::sections(notes, speed),
    };
    let mut runs: Vec<Bars> = Vec::new();
    for section in &sections {
        let (content, rhythm) = (Content::of(section, notes, speed), Rhythm::of(section));
        let (metre, crotchet) = match given_crotchet {
            Some(_) => (
                options.metre.unwrap_or_else(|| rhythm.metre_of_semiquavers()),
                4.0 * section.pulse,
            ),
            None => rhythm.metre(options.metre, content.has_snares()),
        };
        let bar = metre.crotchets() * crotchet;
        let downbeat = content.first_downbeat(bar, metre == Metre::COMMON, is_whole) / speed;
        // A run that is too short to hold a bar gives way.
        runs.pop_if(|before| before.first_downbeat + before.length() > downbeat);
        let is_sure = section.is_steady();
        runs.push(Bars { first_downbeat: downbeat, metre, crotchet: crotchet / speed, is_sure });
    }
    if runs.is_empty() {
        let metre = options.metre.unwrap_or(Metre::COMMON);
        runs.push(Bars { first_downbeat: 0.0, metre, crotchet: FALLBACK_CROTCHET, is_sure: false });
    }
    runs
}

/// The times before `end` at which the sure bars begin.
pub(super) fn sure_lines(runs: &[Bars], end: f64) -> impl Iterator<Item = f64> {
    let ends =
        runs.iter().skip(1).map(|next| next.first_downbeat - next.crotchet / 2.0).chain([end]);
    runs.iter().zip(ends).filter(|(run, _)| run.is_sure).flat_map(|(run, end)| {
        let lines = (0_u32..).map(|bar| run.first_downbeat + f64::from(bar) * run.length());
        lines.take_while(move |&time| time < end)
    })
}
