//! The part of a title that tells it from the others.
//!
//! Common playlists call every track "Game - Composers - Song". In a narrow column that would be the
//! same row again and again.

use std::borrow::Cow;
use std::ops::Range;

use super::style::{cells, drawable};

const SEPARATOR: &str = " - ";

/// Returns, for each title of an album, the bytes that are left without the parts that all of them
/// begin or end with. One part is always left.
pub(super) fn distinct_parts(titles: &[&str]) -> Vec<Range<usize>> {
    let parts: Vec<Vec<&str>> = titles.iter().map(|it| it.split(SEPARATOR).collect()).collect();
    let spare = parts.iter().map(|parts| parts.len() - 1).min().unwrap_or(0);
    let is_shared = |part: &dyn for<'a> Fn(&[&'a str]) -> &'a str| {
        parts.iter().all(|other| part(other) == part(&parts[0]))
    };
    let leading = (0..spare).take_while(|&n| is_shared(&|parts| parts[n])).count();
    let trailing = (1..=spare - leading).take_while(|&n| is_shared(&|it| it[it.len() - n])).count();
    let size = |parts: &[&str]| parts.iter().map(|it| it.len() + SEPARATOR.len()).sum::<usize>();
    let kept = |(title, parts): (&&str, &Vec<&str>)| {
        size(&parts[..leading])..title.len() - size(&parts[parts.len() - trailing..])
    };
    titles.iter().zip(&parts).map(kept).collect()
}

/// Drops parts from the front of a title until it fits, since the song's own name comes last.
pub(super) fn shortened(title: &str, width: u16) -> Cow<'_, str> {
    let mut rest = title;
    while cells(&drawable(rest)) + 2 * u16::from(rest.len() < title.len()) > width
        && let Some((_, later)) = rest.split_once(SEPARATOR)
    {
        rest = later;
    }
    if rest.len() < title.len() { format!("… {rest}").into() } else { title.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distinct<'a>(titles: &[&'a str]) -> Vec<&'a str> {
        titles.iter().zip(distinct_parts(titles)).map(|(title, part)| &title[part]).collect()
    }

    #[test]
    fn only_the_parts_that_every_title_shares_are_dropped() {
        assert_eq!(
            distinct(&["Game - Me - Cave", "Game - Me - Boss - Fast"]),
            ["Cave", "Boss - Fast"]
        );
        assert_eq!(distinct(&["Cave - Game", "Boss - Game"]), ["Cave", "Boss"]);
        assert_eq!(distinct(&["Game - A - Intro", "Game - B - Intro"]), ["A", "B"]);
        assert_eq!(distinct(&["Stage 1", "Stage 2"]), ["Stage 1", "Stage 2"]);
        assert_eq!(distinct(&["Game - Cave", "Boss"]), ["Game - Cave", "Boss"]);
    }

    #[test]
    fn a_title_that_is_too_long_keeps_its_last_part() {
        assert_eq!(shortened("Many Composers - Cave", 21), "Many Composers - Cave");
        assert_eq!(shortened("Many Composers - Cave", 20), "… Cave");
    }
}
