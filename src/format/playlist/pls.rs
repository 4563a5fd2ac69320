//! PLS: numbered keys under `[playlist]`. The value of `File1` is what a line of an M3U would be.

use std::collections::BTreeMap;

use super::{PlaylistLine, trim};
use crate::format::parse_time;

/// The keys that have one number.
#[derive(Default)]
struct Keys<'a> {
    /// With the numbers of their lines. Lists that were edited by hand repeat a key.
    files: Vec<(usize, &'a str)>,
    title: Option<&'a str>,
    length: Option<&'a str>,
}

/// Whether `text` has the heading, or starts with an entry as if it had.
pub(super) fn is_recognised(text: &str) -> bool {
    let mut lines = text.lines().map(trim).filter(|line| !line.is_empty());
    let starts_with_entry = lines.clone().next().and_then(split).is_some_and(|it| it.0 == "file");
    starts_with_entry || lines.any(|line| line.eq_ignore_ascii_case("[playlist]"))
}

/// The entries in the order of their keys, each with the number of its line.
pub(super) fn parse<'a>(
    lines: &mut dyn Iterator<Item = (usize, &'a str)>,
) -> impl Iterator<Item = (usize, Result<PlaylistLine, String>)> + use<'a> {
    let mut entries = BTreeMap::<u32, Keys>::new();
    for (number, line) in lines {
        let Some((key, index, value)) = split(line) else { continue };
        let keys = entries.entry(index).or_default();
        match key.as_str() {
            "file" => keys.files.push((number, value)),
            "title" => keys.title = Some(value),
            "length" => keys.length = Some(value),
            _ => {}
        }
    }
    entries.into_values().flat_map(|Keys { files, title, length }| {
        // Players write -1 or 0 for a length that they do not know.
        let time = length.and_then(parse_time).filter(|time| !time.is_zero());
        files.into_iter().map(move |(number, text)| {
            (number, PlaylistLine::parse(number, text).map(|line| line.or(title, time)))
        })
    })
}

/// `File12=x` is `file`, 12 and `x`.
fn split(line: &str) -> Option<(String, u32, &str)> {
    let (key, value) = line.split_once('=')?;
    let (name, index) = key.split_at(key.find(|c: char| c.is_ascii_digit())?);
    Some((name.trim_end().to_ascii_lowercase(), index.trim_end().parse().ok()?, value.trim_start()))
}
