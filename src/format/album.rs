//! A music file, whatever its format.

use super::{Charset, Chip, LoadError, Program, Region, Song, Track, nsf, nsfe};

/// The program and the tracks of one music file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Album {
    pub(crate) format: FileFormat,
    pub(crate) program: Program,
    pub(crate) tags: AlbumTags,
    /// One for each song, in song order; never empty.
    pub(crate) tracks: Vec<Track>,
    pub(crate) start_song: Song,
    /// The `plst` chunk, or an M3U's order; empty if there is neither.
    pub(crate) order: Vec<Song>,
    /// The `psfx` chunk.
    pub(crate) sound_effects: Vec<Song>,
    /// Optional chunks that mean nothing to us, whole, for the writer to pass on.
    pub(crate) unknown_chunks: Vec<u8>,
    pub(crate) warnings: Vec<String>,
    pub(super) is_listing: bool,
}

/// The kind of file that an album came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// Chunks throughout.
    Nsfe,
    /// A 128-byte header and the program.
    Nsf,
    /// An NSF that may use IRQs and carry NSFe's chunks.
    Nsf2,
}

impl FileFormat {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nsfe => "nsfe",
            Self::Nsf => "nsf",
            Self::Nsf2 => "nsf2",
        }
    }
}

/// What is said about an album as a whole.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct AlbumTags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub copyright: Option<String>,
    pub ripper: Option<String>,
    pub text: Option<String>,
}

impl AlbumTags {
    /// These tags, with `fallback`'s where they have none.
    pub fn or(self, fallback: Self) -> Self {
        Self {
            title: self.title.or(fallback.title),
            artist: self.artist.or(fallback.artist),
            copyright: self.copyright.or(fallback.copyright),
            ripper: self.ripper.or(fallback.ripper),
            text: self.text.or(fallback.text),
        }
    }
}

impl Album {
    /// The size of the largest file that is accepted. A reader need take only one byte more.
    pub const MAX_BYTES: usize = 16 << 20;

    /// Reads an NSFe, NSF or NSF2 file from memory.
    ///
    /// # Errors
    ///
    /// If `bytes` is larger than 16 MiB or cannot be played.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        Self::from_bytes_in(bytes, Charset::default())
    }

    /// As [`from_bytes`](Self::from_bytes), for a file whose text encoding is known.
    ///
    /// # Errors
    ///
    /// As [`from_bytes`](Self::from_bytes).
    pub fn from_bytes_in(bytes: &[u8], charset: Charset) -> Result<Self, LoadError> {
        LoadError::check_size(bytes, Self::MAX_BYTES, "a music file")?;
        if bytes.starts_with(nsfe::MAGIC) {
            nsfe::parse(bytes, charset)
        } else if bytes.starts_with(nsf::MAGIC) {
            nsf::parse(bytes, charset)
        } else {
            Err(LoadError::unrecognised(bytes))
        }
    }

    /// Whether a file that starts with these bytes, five or more, claims to be music.
    pub fn is_recognised(start: &[u8]) -> bool {
        start.starts_with(nsfe::MAGIC) || start.starts_with(nsf::MAGIC)
    }

    /// The kind of file that the album came from.
    pub fn format(&self) -> FileFormat {
        self.format
    }

    /// The name of the game or album.
    pub fn title(&self) -> Option<&str> {
        self.tags.title.as_deref()
    }

    /// The composer; a track may name its own.
    pub fn artist(&self) -> Option<&str> {
        self.tags.artist.as_deref()
    }

    /// The year and the holder of the rights.
    pub fn copyright(&self) -> Option<&str> {
        self.tags.copyright.as_deref()
    }

    /// Who made the file.
    pub fn ripper(&self) -> Option<&str> {
        self.tags.ripper.as_deref()
    }

    /// Free-form notes, with lines that end in `\n`.
    pub fn text(&self) -> Option<&str> {
        self.tags.text.as_deref()
    }

    /// Every song, in song order. There is at least one.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The song with this number, counted from 1.
    pub fn track(&self, number: usize) -> Option<&Track> {
        self.tracks.get(number.checked_sub(1)?)
    }

    /// The tracks to play: the file's playlist, else every song that is not a sound effect,
    /// else every song.
    pub fn playlist(&self) -> impl Iterator<Item = &Track> {
        let only_effects = self.tracks.iter().all(Track::is_sound_effect);
        let music = self.tracks.iter().filter(move |track| {
            self.order.is_empty() && (only_effects || !track.is_sound_effect())
        });
        self.tracks_of(&self.order).chain(music)
    }

    /// Whether a `plst` chunk or an M3U chose the [playlist](Self::playlist).
    ///
    /// ```
    /// assert!(famiplay::Album::open("roms/demo.nsfe")?.has_playlist());
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    pub fn has_playlist(&self) -> bool {
        !self.order.is_empty()
    }

    /// The tracks that the file marks as sound effects, in its order.
    pub fn sound_effects(&self) -> impl Iterator<Item = &Track> {
        self.tracks_of(&self.sound_effects)
    }

    fn tracks_of(&self, songs: &[Song]) -> impl Iterator<Item = &Track> {
        songs.iter().filter_map(|song| self.track(song.number()))
    }

    /// The expansion chips that the file declares.
    pub fn chips(&self) -> &[Chip] {
        &self.program.chips
    }

    /// The regions that the file supports. There is at least one.
    pub fn regions(&self) -> &[Region] {
        &self.program.regions
    }

    /// The region that the file prefers.
    pub fn region(&self) -> Region {
        self.program.preferred_region
    }

    /// Faults in the file that did not stop it from loading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The album without its program, for a long queue to keep. A listing describes the music as
    /// before, but its tracks are silent and [`to_nsfe`](Self::to_nsfe) **panics** on it. Load the
    /// file again to play or to write it.
    ///
    /// ```
    /// let listing = famiplay::Album::open("roms/demo.nsfe")?.into_listing();
    /// assert_eq!(listing.tracks()[0].title(), Some("First Light"));
    /// assert!(listing.is_listing());
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    #[must_use]
    pub fn into_listing(mut self) -> Self {
        (self.program.data, self.unknown_chunks) = Default::default();
        self.is_listing = true;
        self
    }

    /// Whether [`into_listing`](Self::into_listing) has taken the album's program away.
    pub fn is_listing(&self) -> bool {
        self.is_listing
    }
}
