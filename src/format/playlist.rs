//! Extended M3U, in NEZplug's dialect, and PLS files of the same entries.

mod line;
mod pls;
mod writer;

use std::collections::HashSet;

use super::error::Warnings;
use super::{Album, AlbumTags, Charset, LoadError, Song, Track, label};
use line::Number;
pub use line::PlaylistLine;

/// Lines after this many entries are ignored.
const LINE_LIMIT: usize = 50_000;

/// An extended M3U or a PLS: the order, titles and times of the tracks of one or more music files.
///
/// It only names those files. The caller finds each, and applies the lines that name it.
///
/// ```
/// use famiplay::{Album, Charset, Playlist};
///
/// let text = "# @TITLE My game\ndemo.nsfe::NSF,3,Opening,0:02\ndemo.nsfe::NSF,1,Cave,0:03";
/// let playlist = Playlist::from_bytes(text.as_bytes(), Charset::default())?;
/// assert_eq!(playlist.lines()[0].file(), "demo.nsfe");
///
/// let mut album = Album::open("roms/demo.nsfe")?;
/// album.apply_credits(&playlist);
/// album.apply_lines(playlist.lines());
/// assert_eq!(album.title(), Some("My game"));
/// assert!(album.playlist().map(|track| track.title()).eq([Some("Opening"), Some("Cave")]));
/// # Ok::<(), famiplay::LoadError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Playlist {
    lines: Vec<PlaylistLine>,
    credits: Credits,
    warnings: Vec<String>,
}

/// What came of [`Album::apply_lines`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AppliedLines {
    /// For each line that names a track, in order: that track as the line describes it, or why
    /// the album has no such track.
    pub tracks: Vec<Result<Track, String>>,
    /// Guesses that were made about the lines as a whole.
    pub warnings: Vec<String>,
}

/// The tags in a playlist's comments.
#[derive(Debug, Clone, Default)]
struct Credits {
    tags: AlbumTags,
    composer: Option<String>,
    date: Option<String>,
}

impl Playlist {
    /// The size of the largest file that is accepted. A reader need take only one byte more.
    pub const MAX_BYTES: usize = 4 << 20;

    /// Whether a file that starts with these bytes, best a few thousand, reads as a playlist.
    pub fn is_recognised(start: &[u8], charset: Charset) -> bool {
        let text = charset.ascii_document(start).to_ascii_lowercase();
        let is_entry = |line: &str| {
            let extension = line.rsplit_once('.').map(|(_, extension)| extension);
            line.contains("::nsf") || matches!(extension, Some("nsf" | "nsfe" | "nsf2"))
        };
        let first =
            text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        let has_signs = text.starts_with("#extm3u")
            || pls::is_recognised(&text)
            || text.contains("::nsf,")
            || first.is_some_and(is_entry);
        has_signs && !text.contains('\0')
    }

    /// Reads a playlist. A line that makes no sense is left out, with a [warning](Self::warnings).
    ///
    /// # Errors
    ///
    /// If `bytes` is larger than 4 MiB.
    pub fn from_bytes(bytes: &[u8], charset: Charset) -> Result<Self, LoadError> {
        LoadError::check_size(bytes, Self::MAX_BYTES, "a playlist")?;
        let mut warnings = Warnings::default();
        // Decode before splitting: the second byte of a Shift-JIS character can be `\`.
        let text = charset.document(bytes);
        let (mut lines, mut credits) = (Vec::new(), Credits::default());
        let mut entries = (1..).zip(text.lines().map(trim)).filter(|(_, text)| {
            let comment = text.strip_prefix('#').inspect(|comment| credits.read(comment));
            comment.is_none() && !text.is_empty()
        });
        let parsed: &mut dyn Iterator<Item = _> = if pls::is_recognised(&text) {
            &mut pls::parse(&mut entries)
        } else {
            &mut entries.map(|(number, text)| (number, PlaylistLine::parse(number, text)))
        };
        for (number, line) in parsed {
            if lines.len() == LINE_LIMIT {
                warnings.push(format_args!("line {number}: cut after {LINE_LIMIT} entries"));
                break;
            }
            match line {
                Ok(line) => lines.push(line),
                Err(fault) => warnings.push(format_args!("line {number}: {fault}")),
            }
        }
        Ok(Self { lines, credits, warnings: warnings.into_vec() })
    }

    /// The entries, in order.
    pub fn lines(&self) -> &[PlaylistLine] {
        &self.lines
    }

    /// What was wrong with the lines that were left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Joined files bring byte-order marks along, and DOS ends a file with $1A.
fn trim(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || "\u{FEFF}\x1A\0".contains(c))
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
    fn over(&self, own: AlbumTags) -> AlbumTags {
        let adds_to_copyright = |date: &String| {
            let year = date.get(..4).unwrap_or(date);
            !own.copyright.as_ref().is_some_and(|own| own.contains(year))
        };
        let second_choices = AlbumTags {
            artist: self.composer.clone(),
            copyright: self.date.clone().filter(adds_to_copyright),
            ..AlbumTags::default()
        };
        self.tags.clone().or(second_choices).or(own)
    }
}

impl Album {
    /// The songs that a line's number counts along: the file's `plst` if it has one, else all of them.
    fn numbered_songs(&self) -> Vec<Song> {
        match self.order.as_slice() {
            [] => self.tracks.iter().map(Track::song).collect(),
            order => order.to_vec(),
        }
    }

    /// Takes the title, composer and other credits that the playlist's comments give.
    pub fn apply_credits(&mut self, playlist: &Playlist) {
        self.tags = playlist.credits.over(std::mem::take(&mut self.tags));
    }

    /// Takes the order, titles and times of those `lines` that name a track, whatever file they
    /// name. A song that is listed twice keeps the details of its first line.
    ///
    /// Track numbers count along the album's own playlist, which this replaces, so all of an
    /// album's lines must come in one call.
    pub fn apply_lines<'a>(
        &mut self,
        lines: impl IntoIterator<Item = &'a PlaylistLine>,
    ) -> AppliedLines {
        let cues: Vec<_> = lines.into_iter().filter_map(|line| line.cue.as_ref()).collect();
        let positions = self.numbered_songs();
        let count = positions.len();
        let has_hex = |value| cues.iter().any(|cue| cue.number == Number::Hex(value));
        let hex_from_one = !has_hex(0) && has_hex(count);
        let warning = hex_from_one
            .then(|| "hex track numbers are taken to count from 1, as NSFPlay writes them".into());

        let tracks = cues.iter().map(|cue| {
            let position = match cue.number {
                Number::Hex(value) if !hex_from_one => Some(value),
                Number::Hex(value) | Number::Decimal(value) => value.checked_sub(1),
            };
            let track = position.and_then(|position| self.track(positions.get(position)?.number()));
            let missing = || format!("there is no track {}; the file has {count}", cue.number);
            track.map(|track| cue.describe(track)).ok_or_else(missing)
        });
        let tracks: Vec<_> = tracks.collect();

        if tracks.iter().any(Result::is_ok) {
            self.order = tracks.iter().flatten().map(Track::song).collect();
        }
        let mut described = HashSet::new();
        for track in tracks.iter().flatten().filter(|track| described.insert(track.song)) {
            self.set_track(track.clone());
        }
        AppliedLines { tracks, warnings: Vec::from_iter(warning) }
    }
}
