//! A track's length, fade and loop.

use famiplay::{LengthSource, Scan};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Timing {
    pub length: f64,
    pub fade: f64,
    pub intro: Option<f64>,
    pub pass: Option<f64>,
    /// Whether nothing has decided the length, so that it is the default.
    pub is_default: bool,
    pub falls_silent: bool,
}

impl Timing {
    pub fn new(timing: famiplay::Timing, scan: &Scan) -> Self {
        Self {
            length: timing.length.as_secs_f64(),
            fade: timing.fade.as_secs_f64(),
            intro: timing.looping.map(|looping| looping.intro.as_secs_f64()),
            pass: timing.looping.map(|looping| looping.length.as_secs_f64()),
            is_default: timing.source == LengthSource::Default,
            falls_silent: scan.end().is_some(),
        }
    }
}
