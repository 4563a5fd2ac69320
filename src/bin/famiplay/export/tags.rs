//! What an output says about its music.

use std::ops::Range;

use crate::collection::Entry;

/// Longer text is cut: some formats have little room, and no player shows more.
const MAX_CHARACTERS: usize = 1000;

#[derive(Debug, Clone, Default)]
pub(super) struct TrackTags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub album: Option<String>,
    pub number: Option<usize>,
    pub copyright: Option<String>,
    /// The frames that a game engine should repeat. Never empty.
    pub looped: Option<Range<u64>>,
    pub replay_gain: Vec<(&'static str, String)>,
}

impl TrackTags {
    pub fn of_track(Entry { file, track }: &Entry, number: usize) -> Self {
        let album = &file.album;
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
    pub fn of_joined(entries: &[&Entry]) -> Self {
        let shared = |field: fn(&Entry) -> Option<&str>| {
            let first = field(entries.first()?)?;
            let is_shared = entries.iter().all(|entry| field(entry) == Some(first));
            is_shared.then(|| tidy(first))
        };
        let album = shared(|entry| entry.file.album.title());
        Self {
            title: album.clone(),
            artist: shared(|entry| entry.file.album.artist())
                .or(shared(|entry| entry.track.artist())),
            album,
            copyright: shared(|entry| entry.file.album.copyright()),
            ..Self::default()
        }
    }

    pub fn of_stem(&self, channel: &str) -> Self {
        let title = match &self.title {
            Some(title) => format!("{title} - {channel}"),
            None => channel.to_owned(),
        };
        Self { title: Some(title), ..self.clone() }
    }

    /// Names and values, for the formats that take any name.
    pub fn pairs(&self) -> impl Iterator<Item = (&'static str, String)> {
        let looped = self.looped.as_ref();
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
        pairs.into_iter().filter_map(stated).chain(self.replay_gain.clone())
    }
}

/// Control characters end a field in some formats, and reach a terminal through other tools.
fn tidy(text: &str) -> String {
    let text: String = text.chars().take(MAX_CHARACTERS).collect();
    text.replace(char::is_control, " ").trim().to_owned()
}
