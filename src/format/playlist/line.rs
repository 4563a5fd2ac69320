//! One entry of a playlist: `file::NSF,track,title,time,loop,fade,count`.

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use percent_encoding::percent_decode_str;

use crate::format::{Authority, Loop, StatedTiming, Track, label, parse_time};

pub(super) const MARKER: &str = "::nsf";

/// One entry of a [`Playlist`](crate::Playlist).
#[derive(Debug, Clone)]
pub struct PlaylistLine {
    number: usize,
    file: String,
    /// `None` for a plain path, which stands for all of the file.
    pub(super) cue: Option<Cue>,
}

/// What a line says about one track.
#[derive(Debug, Clone)]
pub(super) struct Cue {
    pub(super) number: Number,
    title: Option<String>,
    stated: StatedTiming,
}

/// Decimal counts from 1, and hex usually from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Number {
    Decimal(usize),
    Hex(usize),
}

impl PlaylistLine {
    pub(super) fn parse(number: usize, text: &str) -> Result<Self, String> {
        let (file, cue) = match text.to_ascii_lowercase().find(MARKER) {
            Some(at) => (&text[..at], Some(Cue::parse(&text[at + MARKER.len()..])?)),
            None => (text, None),
        };
        let file = file.trim_end();
        let unquoted = file.strip_prefix('"').and_then(|file| file.strip_suffix('"'));
        Ok(Self { number, file: unquoted.unwrap_or(file).to_owned(), cue })
    }

    /// Takes a title and a time from elsewhere, if the line names a track and has none itself.
    pub(super) fn or(mut self, title: Option<&str>, time: Option<Duration>) -> Self {
        if let Some(cue) = &mut self.cue {
            cue.title = cue.title.take().or_else(|| label(title?));
            cue.stated.time = cue.stated.time.or(time.map(|time| (time, Authority::Playlist)));
        }
        self
    }

    /// Where the line stands in its playlist, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The path as it is written: perhaps with backslashes, or in another letter case.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The path that [`file`](Self::file) stands for if it is a URL, as VLC writes them: one that has
    /// `%20` and the like, or begins with `file://`. Try the name as it is written first.
    ///
    /// ```
    /// let list = famiplay::Playlist::from_bytes(b"file:///my%20game.nsf", Default::default())?;
    /// assert_eq!(list.lines()[0].url_path(), Some("/my game.nsf".into()));
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    pub fn url_path(&self) -> Option<PathBuf> {
        let prefix = |prefix: &str| {
            let (start, rest) = self.file.split_at_checked(prefix.len())?;
            (start.eq_ignore_ascii_case(prefix) && rest.starts_with('/')).then_some(rest)
        };
        let path = match prefix("file://").or_else(|| prefix("file://localhost")) {
            Some(rooted) if rooted.as_bytes().get(2) == Some(&b':') => &rooted[1..],
            Some(rooted) => rooted,
            None => Some(&self.file).filter(|file| file.contains('%'))?,
        };
        let bytes = percent_decode_str(path);
        #[cfg(unix)]
        return Some(
            <OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes.collect()).into(),
        );
        #[cfg(not(unix))]
        Some(OsString::from(&*bytes.decode_utf8_lossy()).into())
    }

    /// Whether the line names one track. Otherwise it stands for all of its file.
    pub fn names_track(&self) -> bool {
        self.cue.is_some()
    }
}

impl Cue {
    fn parse(text: &str) -> Result<Self, String> {
        let mut fields = text.splitn(3, ',').skip(1);
        let number = field(fields.next(), "track number", Number::parse)?;
        let number = number.ok_or("the track number is missing")?;
        let (title, rest) = split_title(fields.next().unwrap_or_default());

        let mut fields = rest.split(',');
        let time = field(fields.next().filter(|text| text.trim() != "-"), "time", clock)?;
        let looping =
            field(fields.next(), "loop", |text| parse_loop(text, time.unwrap_or_default()))?;
        let fade = field(fields.next(), "fade", clock)?;
        let passes = field(fields.next(), "loop count", |text| text.parse::<u16>().ok())?;
        Ok(Self {
            number,
            title: label(&title),
            stated: StatedTiming {
                time: time.map(|time| (time, Authority::Playlist)),
                fade,
                looping: looping.filter(|looping| time.is_some() && !looping.length.is_zero()),
                passes: passes.filter(|&passes| passes != 0).map(u32::from),
            },
        })
    }

    /// `track` as this line has it; what the line leaves empty stays the file's.
    pub(super) fn describe(&self, track: &Track) -> Track {
        Track {
            title: self.title.clone().or_else(|| track.title.clone()),
            stated: StatedTiming {
                time: self.stated.time.or(track.stated.time),
                fade: self.stated.fade.or(track.stated.fade),
                ..self.stated
            },
            ..track.clone()
        }
    }
}

impl Number {
    fn parse(text: &str) -> Option<Self> {
        match text.strip_prefix('$') {
            Some(hex) => usize::from_str_radix(hex, 16).ok().map(Self::Hex),
            None => text.parse().ok().map(Self::Decimal),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Decimal(value) => write!(f, "{value}"),
            Self::Hex(value) => write!(f, "${value:02X}"),
        }
    }
}

/// A field that may be missing or empty, but not wrong.
fn field<T>(
    text: Option<&str>,
    name: &str,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<Option<T>, String> {
    let text = text.map(str::trim).filter(|text| !text.is_empty());
    text.map(|text| parse(text).ok_or_else(|| format!("\"{text:.40}\" is not a {name}")))
        .transpose()
}

/// `\` quotes the next character. A comma ends the title only if a later field could follow it.
fn split_title(text: &str) -> (String, &str) {
    let mut title = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let next_field = || characters.as_str().trim_start().chars().next();
        match character {
            ',' if matches!(next_field(), None | Some('0'..='9' | '-' | ',')) => break,
            '\\' => title.extend(characters.next()),
            _ => title.push(character),
        }
    }
    (title, characters.as_str())
}

/// A time, which may end in `'` and hundredths.
fn clock(text: &str) -> Option<Duration> {
    let (whole, hundredths) = text.split_once('\'').unwrap_or((text, "0"));
    let hundredths: u16 = hundredths.parse().ok()?;
    Some(parse_time(whole)? + Duration::from_millis(10) * hundredths.into())
}

/// `0:30` is the loop's length, `0:30-` its start, and `-` the whole `time`.
fn parse_loop(text: &str, time: Duration) -> Option<Loop> {
    let length = match text.strip_suffix('-') {
        Some("") => time,
        Some(start) => time.saturating_sub(clock(start)?),
        None => clock(text)?,
    };
    let intro = time.saturating_sub(length);
    Some(Loop { intro, length })
}
