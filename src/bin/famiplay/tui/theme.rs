//! Colours for a dark terminal and for a light one.
//!
//! The screen is always drawn in the colours for a dark one, which are then exchanged if need be.

use ratatui::style::Color;
use terminal_colorsaurus::{QueryOptions, ThemeMode};

/// Places in the 256-colour palette: each colour of the screen, and what stands for it on a light
/// background. Each has a contrast of at least 4.5 with black or with white.
const LIGHT_COLOURS: [(u8, u8); 14] = [
    (39, 25),
    (43, 23),
    (105, 57),
    (113, 28),
    (174, 95),
    (177, 127),
    (178, 94),
    (180, 58),
    (203, 160),
    (205, 161),
    (209, 130),
    (214, 94),
    (243, 243),
    (248, 239),
];

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Theme {
    Dark,
    Light,
}

impl Theme {
    /// Asks the terminal for its colours. One that does not say is taken to be dark.
    pub(super) fn of_terminal() -> Self {
        match terminal_colorsaurus::theme_mode(QueryOptions::default()) {
            Ok(ThemeMode::Light) => Self::Light,
            _ => Self::Dark,
        }
    }

    pub(super) fn adapt(self, colour: Color) -> Color {
        let pair = LIGHT_COLOURS.iter().find(|&&(dark, _)| colour == Color::Indexed(dark));
        match (self, pair) {
            (Self::Light, Some(&(_, light))) => Color::Indexed(light),
            _ => colour,
        }
    }
}

#[cfg(test)]
mod tests {
    use famiplay::{Channel, Chip};

    use super::super::style::{ACCENT, FAINT, NOTICE, QUIET, channel_style};
    use super::*;

    /// The relative luminance, by the formula of WCAG 2, of a colour in xterm's cube or among its greys.
    fn luminance(colour: Color) -> f64 {
        let Color::Indexed(index @ 16..) = colour else { panic!("{colour:?}") };
        let step = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let parts = match index {
            232.. => [8 + 10 * (index - 232); 3],
            _ => [36, 6, 1].map(|size| step((index - 16) / size % 6)),
        };
        let [red, green, blue] =
            parts.map(|it| ((f64::from(it) / 255.0 + 0.055) / 1.055).powf(2.4));
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    #[test]
    fn every_colour_is_readable_in_both_themes() {
        let chips = Chip::ALL.iter().map(|chip| chip.name()).chain(["apu"]);
        let channels = chips.flat_map(Channel::named).map(channel_style);
        for colour in channels.chain([ACCENT, FAINT, NOTICE, QUIET]).map(|it| it.fg.unwrap()) {
            let on_black = (luminance(Theme::Dark.adapt(colour)) + 0.05) / 0.05;
            let on_white = 1.05 / (luminance(Theme::Light.adapt(colour)) + 0.05);
            assert!(on_black >= 4.5 && on_white >= 4.5, "{colour:?}: {on_black}, {on_white}");
        }
    }
}
