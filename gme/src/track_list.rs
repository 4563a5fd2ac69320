//! A loaded file, and its tracks as the caller numbers them.

use std::ffi::c_int;

use famiplay::{Album, Charset, FileFormat, LoadErrorKind, Playlist, Track};

use crate::error::{Error, Result, WRONG_FILE_TYPE, lasting};

const NSF_HEADER_BYTES: usize = 128;

pub struct TrackList {
    /// As the file has it.
    original: Album,
    /// With the credits of the M3U, if there is one.
    credited: Option<Album>,
    /// A line of an M3U that names no song keeps its place, as `None`.
    tracks: Vec<Option<Track>>,
}

impl TrackList {
    /// Lists the file's own playlist, or else every song, sound effects included.
    pub fn new(bytes: &[u8], is_nsfe: bool) -> Result<Self> {
        let original = Album::from_bytes(bytes).map_err(|error| {
            let lacks_header = !is_nsfe && bytes.len() <= NSF_HEADER_BYTES;
            if error.kind() == LoadErrorKind::Unrecognised || lacks_header {
                WRONG_FILE_TYPE
            } else {
                lasting(&error.to_string())
            }
        })?;
        if is_nsfe != (original.format() == FileFormat::Nsfe) {
            return Err(WRONG_FILE_TYPE);
        }
        let mut list = Self { original, credited: None, tracks: Vec::new() };
        if list.original.has_playlist() {
            list.tracks = list.original.playlist().cloned().map(Some).collect();
        } else {
            list.list_every_song();
        }
        Ok(list)
    }

    pub fn album(&self) -> &Album {
        self.credited.as_ref().unwrap_or(&self.original)
    }

    pub fn len(&self) -> usize {
        self.tracks.len()
    }

    pub fn get(&self, index: c_int) -> Result<&Track> {
        let entry = usize::try_from(index).ok().and_then(|index| self.tracks.get(index));
        entry
            .ok_or(c"No such track")?
            .as_ref()
            .ok_or(c"The playlist names a track that the file lacks")
    }

    pub fn list_every_song(&mut self) {
        self.credited = None;
        self.tracks = self.original.tracks().iter().cloned().map(Some).collect();
    }

    /// Returns the playlist's first warning.
    pub fn apply_m3u(&mut self, bytes: &[u8]) -> Result<Option<Error>> {
        let playlist = Playlist::from_bytes(bytes, Charset::default())
            .map_err(|error| lasting(&error.to_string()))?;
        let mut album = self.original.clone();
        album.apply_credits(&playlist);
        let applied = album.apply_lines(playlist.lines());
        if applied.tracks.is_empty() {
            return Err(c"The playlist has no line that names a track");
        }
        self.credited = Some(album);
        self.tracks = applied.tracks.into_iter().map(std::result::Result::ok).collect();
        Ok(playlist.warnings().iter().chain(&applied.warnings).next().map(|text| lasting(text)))
    }
}
