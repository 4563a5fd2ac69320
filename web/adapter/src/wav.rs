//! The header of a WAV file.

use famiplay::TrackTags;
use hound::{SampleFormat, WavSpec};
use wasm_bindgen::prelude::*;

use crate::album::Album;
use crate::settings::Settings;

/// All that comes before a track's samples, which have 16 bits each.
#[wasm_bindgen]
pub fn wav_header(
    album: &Album,
    track: usize,
    settings: &Settings,
    sample_count: u32,
) -> Result<Vec<u8>, JsError> {
    let spec = WavSpec {
        channels: 1 + u16::from(settings.0.stereo),
        sample_rate: settings.0.sample_rate,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let tags = TrackTags::of_track(&album.file, album.track(track)?, track + 1);
    Ok(famiplay::wav_header(spec, &tags, Some(2 * u64::from(sample_count)))?)
}
