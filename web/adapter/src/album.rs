//! Music files and playlists.

use famiplay::{Charset, Options, Scan};
use wasm_bindgen::prelude::*;

use crate::timing::Timing;

/// The size of the largest music file.
#[wasm_bindgen]
pub fn most_music_bytes() -> usize {
    famiplay::Album::MAX_BYTES
}

/// A file's name in an archive, whatever its encoding.
#[wasm_bindgen]
pub fn decode_text(bytes: &[u8]) -> String {
    Charset::default().decode(bytes).into_owned()
}

/// The files that a playlist's lines name, one for each line that names a track; or nothing if
/// `bytes` is no playlist.
#[wasm_bindgen]
pub fn listed_files(bytes: &[u8]) -> Result<Option<Vec<String>>, JsError> {
    let start = &bytes[..bytes.len().min(4096)];
    if famiplay::Album::is_recognised(start)
        || !famiplay::Playlist::is_recognised(start, Charset::default())
    {
        return Ok(None);
    }
    let playlist = famiplay::Playlist::from_bytes(bytes, Charset::default())?;
    let lines = playlist.lines().iter().filter(|line| line.names_track());
    Ok(Some(lines.map(|line| line.file().to_owned()).collect()))
}

#[wasm_bindgen(getter_with_clone)]
pub struct Credits {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub copyright: Option<String>,
    pub text: Option<String>,
}

#[wasm_bindgen(getter_with_clone)]
pub struct Track {
    pub song: usize,
    pub title: Option<String>,
    pub artist: Option<String>,
    pub is_sound_effect: bool,
}

/// A music file. Its methods name a track by its position in `tracks`.
#[wasm_bindgen]
pub struct Album {
    pub(crate) file: famiplay::Album,
    lines: Vec<famiplay::PlaylistLine>,
    tracks: Vec<famiplay::Track>,
    warnings: Vec<String>,
}

#[wasm_bindgen]
impl Album {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8]) -> Result<Self, JsError> {
        let file = famiplay::Album::from_bytes(bytes)?;
        let warnings = file.warnings().to_vec();
        Ok(Self { file, lines: Vec::new(), tracks: Vec::new(), warnings })
    }

    /// Takes a playlist's lines: those that name `file`, or without that, all.
    #[expect(clippy::needless_pass_by_value, reason = "wasm-bindgen has no Option<&str>")]
    pub fn add_playlist(&mut self, bytes: &[u8], file: Option<String>) -> Result<(), JsError> {
        let playlist = famiplay::Playlist::from_bytes(bytes, Charset::default())?;
        let lines = playlist.lines().iter().cloned();
        let before = self.lines.len();
        self.lines.extend(lines.filter(|line| file.as_ref().is_none_or(|it| it == line.file())));
        if self.lines.len() - before == playlist.lines().len() {
            self.file.apply_credits(&playlist);
        }
        self.warnings.extend_from_slice(playlist.warnings());
        Ok(())
    }

    /// Lists the tracks, once all playlists are added: theirs, else the file's own and then its
    /// sound effects.
    pub fn list_tracks(&mut self) {
        let applied = self.file.apply_lines(&std::mem::take(&mut self.lines));
        self.warnings.extend(applied.warnings);
        for track in applied.tracks {
            match track {
                Ok(track) => self.tracks.push(track),
                Err(warning) => self.warnings.push(warning),
            }
        }
        if self.tracks.is_empty() {
            self.tracks.extend(self.file.playlist().cloned());
            let effects = self.file.sound_effects().filter(|it| !self.tracks.contains(it));
            self.tracks.extend(effects.cloned().collect::<Vec<_>>());
        }
    }

    pub fn tracks(&self) -> Vec<Track> {
        let describe = |track: &famiplay::Track| Track {
            song: track.song().number(),
            title: track.title().map(Into::into),
            artist: track.artist().map(Into::into),
            is_sound_effect: track.is_sound_effect(),
        };
        self.tracks.iter().map(describe).collect()
    }

    pub fn credits(&self) -> Credits {
        Credits {
            title: self.file.title().map(Into::into),
            artist: self.file.artist().map(Into::into),
            copyright: self.file.copyright().map(Into::into),
            text: self.file.text().map(Into::into),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    pub fn channel_names(&self) -> Vec<String> {
        self.file.channels().iter().map(|channel| channel.name().into()).collect()
    }

    pub fn channel_chips(&self) -> Vec<String> {
        self.file.channels().iter().map(|channel| channel.chip_name().into()).collect()
    }

    /// What the file and the playlists state, completed by a scan if one is asked for.
    pub fn timing(&self, position: usize, with_scan: bool) -> Result<Timing, JsError> {
        let (track, options) = (self.track(position)?, Options::default());
        let scan = with_scan.then(|| Scan::run(&self.file, track, &options, |_| true));
        let scan = scan.flatten().unwrap_or_default();
        Ok(Timing::new(famiplay::Timing::scanned(track, &options, &scan), &scan))
    }
}

impl Album {
    pub(crate) fn track(&self, position: usize) -> Result<&famiplay::Track, JsError> {
        self.tracks.get(position).ok_or_else(|| JsError::new("the album has no such track"))
    }
}
