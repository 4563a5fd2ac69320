//! One song of an album and what is said about it.

use std::time::Duration;

/// A song of an album, as INIT knows it. Never a position in a playlist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Song(u8);

impl Song {
    pub(crate) fn from_index(index: u8) -> Self {
        Self(index)
    }

    /// Counted from 0, as in files and in the accumulator at INIT.
    pub(crate) fn index(self) -> u8 {
        self.0
    }

    /// Counted from 1, as people count.
    pub fn number(self) -> usize {
        usize::from(self.0) + 1
    }
}

/// A song with its title and times.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Track {
    pub(crate) song: Song,
    pub(crate) title: Option<String>,
    pub(crate) artist: Option<String>,
    pub(crate) sound_effect: bool,
    pub(crate) stated: StatedTiming,
}

impl Track {
    /// The song that this track plays.
    pub fn song(&self) -> Song {
        self.song
    }

    /// The track's own title.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The track's own author; the album may name one for all.
    pub fn artist(&self) -> Option<&str> {
        self.artist.as_deref()
    }

    /// Whether the file marks this track as a sound effect.
    pub fn is_sound_effect(&self) -> bool {
        self.sound_effect
    }

    /// The fade that the file or a playlist states. [`Timing`](crate::Timing) has the one in force.
    pub fn fade(&self) -> Option<Duration> {
        self.stated.fade
    }

    /// How many passes of its loop a playlist asks for. [`Options::loops`](crate::Options::loops)
    /// overrides that.
    pub fn loops(&self) -> Option<u32> {
        self.stated.passes
    }
}

/// The shape of a track that repeats for ever.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Loop {
    /// The part that is heard once.
    pub intro: Duration,
    /// One pass of the part that repeats.
    pub length: Duration,
}

/// The times that a file or a playlist gives for a track.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct StatedTiming {
    /// The time before the fade. With `looping`, it covers the intro and one pass.
    pub time: Option<(Duration, Authority)>,
    pub fade: Option<Duration>,
    pub looping: Option<Loop>,
    /// Passes of the loop, at least 1.
    pub passes: Option<u32>,
}

/// Who stated a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Authority {
    File,
    Playlist,
}
