//! Music files and playlists.

use std::time::Duration;

use famiplay::{Charset, Options, Scan};
use wasm_bindgen::prelude::*;

use crate::settings::Settings;
use crate::timing::Timing;

/// Measuring holds up every other job, so a longer track is judged by its beginning.
const LONGEST_MEASURED: Duration = Duration::from_mins(10);

/// Whether a file that starts with these bytes is a music file.
#[wasm_bindgen]
pub fn is_music(start: &[u8]) -> bool {
    famiplay::Album::is_recognised(start)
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
    tracks: Vec<famiplay::Track>,
    warnings: Vec<String>,
}

#[wasm_bindgen]
impl Album {
    /// The tracks are the playlist's, else the file's own and then its sound effects.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8], playlist: Option<Vec<u8>>) -> Result<Self, JsError> {
        let mut file = famiplay::Album::from_bytes(bytes)?;
        let (mut tracks, mut warnings) = (Vec::new(), file.warnings().to_vec());
        if let Some(playlist) = playlist {
            let playlist = famiplay::Playlist::from_bytes(&playlist, Charset::default())?;
            file.apply_credits(&playlist);
            let applied = file.apply_lines(playlist.lines());
            warnings.extend(playlist.warnings().iter().cloned().chain(applied.warnings));
            for track in applied.tracks {
                match track {
                    Ok(track) => tracks.push(track),
                    Err(warning) => warnings.push(warning),
                }
            }
        }
        if tracks.is_empty() {
            tracks.extend(file.playlist().cloned());
            let effects = file.sound_effects().filter(|it| !tracks.contains(it));
            tracks.extend(effects.cloned().collect::<Vec<_>>());
        }
        Ok(Self { file, tracks, warnings })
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

    /// The gain that gives a track even loudness on two loudspeakers.
    pub fn normalizing_gain_db(&self, position: usize, spread: bool) -> Result<f64, JsError> {
        let settings = Settings::for_loudspeakers(Options::default().sample_rate, spread);
        let track = self.track(position)?;
        let mut timing = famiplay::Timing::of(&self.file, track, &settings.0);
        timing.length = timing.length.min(LONGEST_MEASURED);
        let gain = famiplay::normalizing_gain_db(&self.file, track, &settings.0, timing, || true)?;
        Ok(gain.unwrap_or_default())
    }
}

impl Album {
    pub(crate) fn track(&self, position: usize) -> Result<&famiplay::Track, JsError> {
        self.tracks.get(position).ok_or_else(|| JsError::new("the album has no such track"))
    }
}
