//! Changes what is said about an album and its tracks. The music itself cannot be changed.

use std::time::Duration;

use super::{Album, Authority, Song, Track, label};

/// For each text, an empty one removes the field. All but the notes are trimmed, and cut to 1 KiB.
impl Album {
    /// Sets the [title](Self::title).
    pub fn set_title(&mut self, title: &str) {
        self.tags.title = label(title);
    }

    /// Sets the [composer](Self::artist).
    pub fn set_artist(&mut self, artist: &str) {
        self.tags.artist = label(artist);
    }

    /// Sets the [copyright](Self::copyright).
    pub fn set_copyright(&mut self, copyright: &str) {
        self.tags.copyright = label(copyright);
    }

    /// Sets [who made the file](Self::ripper).
    pub fn set_ripper(&mut self, ripper: &str) {
        self.tags.ripper = label(ripper);
    }

    /// Sets the [notes](Self::text).
    pub fn set_text(&mut self, text: &str) {
        self.tags.text = (!text.is_empty()).then(|| text.to_owned());
    }

    /// Sets the [playlist](Self::playlist). Songs that the album lacks are left out.
    pub fn set_playlist(&mut self, songs: &[Song]) {
        self.order = self.own_songs(songs);
    }

    /// Marks these songs, and no others, as [sound effects](Self::sound_effects).
    pub fn set_sound_effects(&mut self, songs: &[Song]) {
        self.sound_effects = self.own_songs(songs);
        for track in &mut self.tracks {
            track.sound_effect = songs.contains(&track.song);
        }
    }

    /// Gives the album's track of the same song the title, artist and times of `track`.
    pub fn set_track(&mut self, track: Track) {
        if let Some(own) = self.tracks.get_mut(usize::from(track.song.index())) {
            *own = Track { sound_effect: own.sound_effect, ..track };
        }
    }

    fn own_songs(&self, songs: &[Song]) -> Vec<Song> {
        songs.iter().copied().filter(|song| song.number() <= self.tracks.len()).collect()
    }
}

impl Track {
    /// Sets the [title](Self::title); an empty one removes it.
    pub fn set_title(&mut self, title: &str) {
        self.title = label(title);
    }

    /// Sets the [author](Self::artist); an empty one removes it.
    pub fn set_artist(&mut self, artist: &str) {
        self.artist = label(artist);
    }

    /// States the time before the fade, in place of any that the file or a playlist gave.
    pub fn set_length(&mut self, length: Option<Duration>) {
        self.stated.time = length.map(|length| (length, Authority::File));
        self.stated.looping = None;
    }

    /// States the length of the [fade](Self::fade).
    pub fn set_fade(&mut self, fade: Option<Duration>) {
        self.stated.fade = fade;
    }
}
