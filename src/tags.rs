//! What a rendered file says about its music.

#[cfg(feature = "wav")]
mod id3;
#[cfg(feature = "wav")]
mod wav;

use std::ops::Range;

#[cfg(feature = "wav")]
pub use self::wav::wav_header;
use crate::{Album, Track};

/// Longer text is cut: some formats have little room, and no player shows more.
const MAX_CHARACTERS: usize = 1000;

/// The tags of a rendered file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TrackTags {
    /// The track's title.
    pub title: Option<String>,
    /// The track's author, or else the album's.
    pub artist: Option<String>,
    /// The album's title.
    pub album: Option<String>,
    /// The track's place on the album, counted from 1.
    pub number: Option<usize>,
    /// The album's copyright.
    pub copyright: Option<String>,
    /// The frames that a game engine should repeat.
    pub looped: Option<Range<u64>>,
    /// Further names and values, such as `replaygain_track_gain`.
    pub extra: Vec<(&'static str, String)>,
}

impl TrackTags {
    /// The tags of one track. Their text is cut short, and has no control characters.
    pub fn of_track(album: &Album, track: &Track, number: usize) -> Self {
        // A file with one song has one title for both.
        let title_of_single = album.title().filter(|_| album.tracks().len() == 1);
        Self {
            title: track.title().or(title_of_single).map(tidy),
            artist: track.artist().or(album.artist()).map(tidy),
            album: album.title().map(tidy),
            number: Some(number),
            copyright: album.copyright().map(tidy),
            ..Self::default()
        }
    }

    /// What tracks that are joined into one file have in common.
    pub fn of_joined(tracks: &[(&Album, &Track)]) -> Self {
        let shared = |field: for<'a> fn(&'a Album, &'a Track) -> Option<&'a str>| {
            let mut texts = tracks.iter().map(|(album, track)| field(album, track));
            let first = texts.next()??;
            texts.all(|text| text == Some(first)).then(|| tidy(first))
        };
        let album = shared(|album, _| album.title());
        Self {
            title: album.clone(),
            artist: shared(|album, _| album.artist()).or(shared(|_, track| track.artist())),
            album,
            copyright: shared(|album, _| album.copyright()),
            ..Self::default()
        }
    }

    /// Names, in lower case, and values, for the formats that take any name.
    pub fn pairs(&self) -> impl Iterator<Item = (&'static str, String)> {
        let looped = self.looped.as_ref().filter(|it| !it.is_empty());
        let pairs = [
            ("title", self.title.clone()),
            ("artist", self.artist.clone()),
            ("album", self.album.clone()),
            ("track", self.number.map(|number| number.to_string())),
            ("copyright", self.copyright.clone()),
            ("loopstart", looped.map(|it| it.start.to_string())),
            ("looplength", looped.map(|it| (it.end - it.start).to_string())),
        ];
        let stated = |(name, value): (_, Option<String>)| Some((name, value?));
        pairs.into_iter().filter_map(stated).chain(self.extra.clone())
    }
}

/// Control characters end a field in some formats, and reach a terminal through other tools.
fn tidy(text: &str) -> String {
    let text: String = text.chars().take(MAX_CHARACTERS).collect();
    text.replace(char::is_control, " ").trim().to_owned()
}
