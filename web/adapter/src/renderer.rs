//! One track's samples.

use std::time::Duration;

use famiplay::{Channel, Options, Sample, Stems, Timing, frames_in};
use wasm_bindgen::prelude::*;

use crate::album::Album;
use crate::settings::Settings;

const BLOCK_SAMPLES: usize = 8192;

// A whole track goes into JavaScript's own arrays, since WebAssembly's memory never shrinks.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Float32Array")]
    pub type Floats;
    #[wasm_bindgen(method)]
    fn set(this: &Floats, samples: &[f32], offset: usize);

    #[wasm_bindgen(typescript_type = "Int16Array")]
    pub type Integers;
    #[wasm_bindgen(method)]
    fn set(this: &Integers, samples: &[i16], offset: usize);
}

/// Its times are those of normal speed, whatever the speed is.
#[wasm_bindgen]
pub struct Renderer {
    engine: famiplay::Renderer,
    speed: f64,
    stems: Vec<Vec<f32>>,
}

#[wasm_bindgen]
impl Renderer {
    pub fn for_export(album: &Album, track: usize, settings: &Settings) -> Result<Self, JsError> {
        let track = album.track(track)?;
        let timing = settings.timing(album, track)?;
        Ok(famiplay::Renderer::with_timing(&album.file, track, &settings.0, timing)?.into())
    }

    /// Starts at once, gives pairs of samples, and keeps each channel's samples for its scope.
    pub fn for_playback(
        album: &Album,
        track: usize,
        sample_rate: u32,
        spread: bool,
        muted: Vec<String>,
    ) -> Result<Self, JsError> {
        let track = album.track(track)?;
        let Settings(mut options) = Settings::for_loudspeakers(sample_rate, spread);
        options.stems = Some(Stems::Unmixed);
        let timing = Timing::stated(track, &options);
        // Muting later would let the first few milliseconds through.
        let own = album.file.channels();
        let muted = channels_named(muted).filter(|channel| own.contains(channel));
        options.mute = muted.map(|channel| channel.name().into()).collect();
        Ok(famiplay::Renderer::with_timing(&album.file, track, &options, timing)?.into())
    }

    /// The next samples, which are fewer than `count` only at the end.
    pub fn render(&mut self, count: usize) -> Vec<f32> {
        let mut samples = vec![0.0; count];
        let written = self.engine.render_stems(&mut samples, &mut self.stems);
        samples.truncate(written);
        samples
    }

    /// Renders all the rest of the track.
    pub fn render_floats_into(&mut self, out: &Floats) {
        self.render_blocks(|block, offset| out.set(block, offset));
    }

    /// As `render_floats_into`, in 16 bits.
    pub fn render_integers_into(&mut self, out: &Integers) {
        self.render_blocks(|block, offset| out.set(block, offset));
    }

    /// Each channel's part in the last `render`, one channel after another.
    pub fn stems(&self) -> Vec<f32> {
        self.stems.concat()
    }

    pub fn position(&self) -> f64 {
        self.engine.position().as_secs_f64() * self.speed
    }

    /// How many frames the whole track has.
    pub fn frames(&self) -> usize {
        let frames = frames_in(self.engine.timing().total(), self.engine.sample_rate());
        frames.try_into().unwrap_or(usize::MAX)
    }

    /// Does at most `steps` of the work, and says whether that was all.
    pub fn seek(&mut self, position: f64, steps: u32) -> bool {
        self.engine.seek_while(self.at_speed(position), at_most(steps))
    }

    pub fn prepare_seeks(&mut self, steps: u32) {
        self.engine.prepare_seeks(at_most(steps));
    }

    pub fn set_timing(&mut self, length: f64, fade: f64, endless: bool) {
        let mut timing = self.engine.timing();
        (timing.length, timing.fade) = (self.at_speed(length), self.at_speed(fade));
        self.engine.set_timing(timing);
        self.engine.set_endless(endless);
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed.clamp(*Options::SPEEDS.start(), *Options::SPEEDS.end());
        self.engine.set_speed(self.speed);
    }

    /// Mutes the channels and chips of these names, and no others.
    pub fn set_muted(&mut self, names: Vec<String>) {
        let muted: Vec<_> = channels_named(names).collect();
        for channel in self.engine.channels().to_vec() {
            self.engine.set_muted(channel, muted.contains(&channel));
        }
    }

    fn render_blocks<S: Sample>(&mut self, take: impl Fn(&[S], usize)) {
        let (mut block, mut offset) = (vec![S::from_level(0.0); BLOCK_SAMPLES], 0);
        while let written @ 1.. = self.engine.render(&mut block) {
            take(&block[..written], offset);
            offset += written;
        }
    }

    fn at_speed(&self, seconds: f64) -> Duration {
        Duration::try_from_secs_f64(seconds.max(0.0) / self.speed).unwrap_or(Duration::MAX)
    }
}

impl From<famiplay::Renderer> for Renderer {
    fn from(engine: famiplay::Renderer) -> Self {
        Self { stems: vec![Vec::new(); engine.channels().len()], speed: 1.0, engine }
    }
}

fn channels_named(names: Vec<String>) -> impl Iterator<Item = Channel> {
    names.into_iter().flat_map(|name| Channel::named(&name))
}

/// WebAssembly has no clock, so work is limited by counting it.
fn at_most(steps: u32) -> impl FnMut() -> bool {
    let mut steps = 0..steps;
    move || steps.next().is_some()
}
