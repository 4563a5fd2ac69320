//! Where a scope's picture begins.

use wasm_bindgen::prelude::*;

/// The index at which a window of `width` samples shows a wave that stands still.
#[wasm_bindgen]
pub fn scope_trigger(samples: &[f32], width: usize) -> f32 {
    famiplay::scope_trigger(samples, width, None)
}
