//! Extended M3U, in NEZplug's dialect.

mod line;

use std::collections::HashSet;

use super::error::Warnings;
use super::{Album, Charset, MUSIC_EXTENSIONS, Song, Tags, Track, has_extension, label};
use line::Number;
pub(super) use line::{Cue, Line};

/// Lines after this many entries are ignored.
const LINE_LIMIT: usize = 50_000;

pub(super) struct Playlist {
    pub lines: Vec<Line>,
    pub credits: Credits,
}

/// The tags in a playlist's comments.
#[derive(Default)]
pub(super) struct Credits {
    tags: Tags,
    composer: Option<String>,
    date: Option<String>,
}

/// Whether a file that starts with `head` is a playlist, whatever its name.
pub(super) fn is_playlist(head: &[u8], charset: Charset) -> bool {
    let text = charset.document(head).to_ascii_lowercase();
    let is_entry =
        |line: &str| line.contains("::nsf") || has_extension(line.as_ref(), &MUSIC_EXTENSIONS);
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let has_signs =
        text.starts_with("#extm3u") || text.contains("::nsf,") || first.is_some_and(is_entry);
    has_signs && !text.contains('\0')
}

impl Playlist {
    pub fn parse(bytes: &[u8], charset: Charset, warnings: &mut Warnings) -> Self {
        // Decode before splitting: the second byte of a Shift-JIS character can be `\`.
        let text = charset.document(bytes);
        let (mut lines, mut credits) = (Vec::new(), Credits::default());
        for (number, text) in (1..).zip(text.lines()) {
            // Joined files bring byte-order marks along, and DOS ends a file with $1A.
            let text =
                text.trim_matches(|c: char| c.is_whitespace() || "\u{FEFF}\x1A\0".contains(c));
            if let Some(comment) = text.strip_prefix('#') {
                credits.read(comment);
            } else if text.is_empty() {
            } else if lines.len() == LINE_LIMIT {
                warnings.push(format_args!("line {number}: cut after {LINE_LIMIT} entries"));
                break;
            } else {
                match Line::parse(number, text) {
                    Ok(line) => lines.push(line),
                    Err(fault) => warnings.push(format_args!("line {number}: {fault}")),
                }
            }
        }
        Self { lines, credits }
    }
}

impl Credits {
    fn read(&mut self, comment: &str) {
        let comment = comment.trim_start();
        let pair = match comment.strip_prefix('@') {
            Some(tag) => tag.split_once(|c: char| c.is_whitespace() || c == ':'),
            None => comment.split_once(':'),
        };
        let Some((key, value)) = pair else { return };
        let field = match key.trim_end().to_ascii_lowercase().as_str() {
            "title" if comment.starts_with('@') => &mut self.tags.title,
            "date" if comment.starts_with('@') => &mut self.date,
            "game" => &mut self.tags.title,
            "artist" => &mut self.tags.artist,
            "composer" => &mut self.composer,
            "copyright" => &mut self.tags.copyright,
            "ripper" | "ripping" => &mut self.tags.ripper,
            _ => return,
        };
        *field = field.take().or_else(|| label(value));
    }

    /// These credits, with the file's own where they say less.
    pub fn over(&self, own: Tags) -> Tags {
        let adds_to_copyright = |date: &String| {
            let year = date.get(..4).unwrap_or(date);
            !own.copyright.as_ref().is_some_and(|own| own.contains(year))
        };
        let second_choices = Tags {
            artist: self.composer.clone(),
            copyright: self.date.clone().filter(adds_to_copyright),
            ..Tags::default()
        };
        self.tags.clone().or(second_choices).or(own)
    }
}

/// Gives `album` the order, titles and times of `cues`, and returns each good line's number and
/// track. A song that is listed twice keeps the details of its first line.
pub(super) fn apply(
    album: &mut Album,
    cues: &[(usize, &Cue)],
    warnings: &mut Warnings,
) -> Vec<(usize, Track)> {
    // Where the file has a `plst`, a line's number is a position in it.
    let positions: Vec<Song> = match album.order.as_slice() {
        [] => album.tracks.iter().map(Track::song).collect(),
        order => order.to_vec(),
    };
    let count = positions.len();
    let has_hex = |value| cues.iter().any(|(_, cue)| cue.number == Number::Hex(value));
    let hex_from_one = !has_hex(0) && has_hex(count);
    if hex_from_one {
        warnings.push("hex track numbers are taken to count from 1, as NSFPlay writes them");
    }

    let mut tracks = Vec::new();
    for &(line, cue) in cues {
        let position = match cue.number {
            Number::Hex(value) if !hex_from_one => Some(value),
            Number::Hex(value) | Number::Decimal(value) => value.checked_sub(1),
        };
        let song = position.and_then(|position| positions.get(position));
        match song.and_then(|song| album.track(song.number())) {
            Some(track) => tracks.push((line, cue.describe(track))),
            None => warnings.push(format_args!(
                "line {line}: there is no track {}; the file has {count}",
                cue.number
            )),
        }
    }

    if !tracks.is_empty() {
        album.order = tracks.iter().map(|(_, track)| track.song).collect();
    }
    let mut described = HashSet::new();
    for (_, track) in tracks.iter().filter(|(_, track)| described.insert(track.song)) {
        album.tracks[usize::from(track.song.index())] = track.clone();
    }
    tracks
}

/// Parses `bytes` as a playlist and applies it to `album`, without touching the file system.
#[cfg(any(fuzzing, test))]
pub fn fuzz_playlist(bytes: &[u8], mut album: Album) -> Album {
    is_playlist(bytes, Charset::Detect);
    let mut warnings = Warnings::default();
    let playlist = Playlist::parse(bytes, Charset::Detect, &mut warnings);
    let cues: Vec<_> = playlist.lines.iter().filter_map(Line::numbered_cue).collect();
    apply(&mut album, &cues, &mut warnings);
    album.tags = playlist.credits.over(album.tags);
    album
}
