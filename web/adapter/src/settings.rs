//! How a whole track is exported.

use std::time::Duration;

use famiplay::{Options, Timing, Track};
use wasm_bindgen::prelude::*;

use crate::album::Album;

const LONGEST_EXPORT: Duration = Duration::from_hours(1);

/// The library's options, as far as the package offers them.
#[wasm_bindgen]
pub struct Settings(pub(crate) Options);

#[wasm_bindgen]
impl Settings {
    #[wasm_bindgen(constructor)]
    pub fn new(
        sample_rate: u32,
        stereo: bool,
        mute: Vec<String>,
        length: Option<f64>,
        fade: Option<f64>,
    ) -> Result<Self, JsError> {
        let mut options = Options::default();
        (options.sample_rate, options.mute) = (sample_rate, mute);
        (options.stereo, options.spread) = (stereo, stereo);
        options.length = length.map(Duration::try_from_secs_f64).transpose()?;
        options.fade = fade.map(Duration::try_from_secs_f64).transpose()?;
        Ok(Self(options))
    }
}

impl Settings {
    pub(crate) fn for_loudspeakers(sample_rate: u32, spread: bool) -> Self {
        let mut options = Options::default();
        (options.sample_rate, options.stereo, options.spread) = (sample_rate, true, spread);
        Self(options)
    }

    /// Scans the track if it states no length.
    pub(crate) fn timing(&self, album: &Album, track: &Track) -> Result<Timing, JsError> {
        self.0.check(&album.file)?;
        let timing = Timing::of(&album.file, track, &self.0);
        if timing.total() > LONGEST_EXPORT {
            return Err(JsError::new("the track lasts over an hour, too long to hold in memory"));
        }
        Ok(timing)
    }
}
