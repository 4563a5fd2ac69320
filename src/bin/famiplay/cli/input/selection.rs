//! `--track`, `--all` and `--sfx`.

use std::ops::RangeInclusive;
use std::str::FromStr;

use famiplay::collection::{Entry, TrackList};
use famiplay::{Album, Song, Track};

use super::InputError;

/// Song numbers, counted from 1, in the order given.
#[derive(Debug, Clone)]
pub(in crate::cli) struct SongList(Vec<RangeInclusive<usize>>);

impl FromStr for SongList {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| match text.trim().parse() {
            Ok(0) => Err("songs are counted from 1"),
            Ok(number) => Ok(number),
            Err(_) => Err("expected song numbers such as 3 or 1,4-6"),
        };
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            let range = number(first)?..=number(last)?;
            if range.is_empty() {
                return Err("a range goes from the lower number to the higher");
            }
            Ok(range)
        };
        text.split(',').map(range).collect::<Result<_, _>>().map(Self)
    }
}

impl SongList {
    pub fn join(lists: &[Self]) -> Self {
        Self(lists.iter().flat_map(|list| list.0.clone()).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Refuses a number that none of the source's albums has.
    pub fn check(&self, source: &TrackList) -> Result<(), InputError> {
        let counts = source.entries.iter().map(|entry| entry.file.album.tracks().len());
        let count = counts.max().unwrap_or(0);
        match self.0.iter().map(|range| *range.end()).find(|&last| last > count) {
            Some(number) => {
                Err(InputError::NoSuchSong { path: source.path.clone(), number, count })
            }
            None => Ok(()),
        }
    }

    /// The listed songs of a source that has one album.
    pub fn songs(&self, source: &TrackList) -> Result<Vec<Song>, InputError> {
        self.check(source)?;
        Ok(self.tracks(&source.entries[0].file.album).into_iter().map(Track::song).collect())
    }

    /// The listed songs that `album` has.
    pub fn tracks<'a>(&self, album: &'a Album) -> Vec<&'a Track> {
        let ranges = self.0.iter().cloned();
        ranges.flat_map(|range| range.map_while(|number| album.track(number))).collect()
    }
}

pub(super) enum Selection {
    Playlist,
    All,
    SoundEffects,
    Songs(SongList),
}

impl Selection {
    pub fn apply(&self, mut source: TrackList) -> Result<TrackList, InputError> {
        let entries = match self {
            Self::Playlist => return Ok(source),
            Self::All => pick(&source, |album| album.tracks().iter().collect()),
            Self::SoundEffects => pick(&source, |album| album.sound_effects().collect()),
            Self::Songs(songs) => {
                songs.check(&source)?;
                pick(&source, |album| songs.tracks(album))
            }
        };
        if entries.is_empty() {
            return Err(InputError::NoSoundEffects { path: source.path });
        }
        source.entries = entries;
        Ok(source)
    }
}

fn pick(source: &TrackList, tracks: impl Fn(&Album) -> Vec<&Track>) -> Vec<Entry> {
    let picked = source.by_album().into_iter().flat_map(|entries| {
        let file = &entries[0].file;
        let tracks = tracks(&file.album).into_iter();
        tracks.map(|track| Entry::new(file, track.clone()))
    });
    picked.collect()
}
