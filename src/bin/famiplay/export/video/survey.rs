//! Finds the channels that sound in a track, and a scale for each.

use super::scopes::{BLOCK, StemRenderer};

/// A tenth of a second: a few periods of the lowest notes.
const WINDOW: usize = 6 * BLOCK;
/// Two steps of a 16-bit sample.
const INAUDIBLE_SWING: f32 = 2.0 / 32768.0;
/// A wave travels its swing many times over; a click or a drifting level does not.
const MIN_TRAVEL: f32 = 3.0;
/// A quiet channel is enlarged only so far, and so still looks quieter than the loudest.
const MAX_ENLARGEMENT: f32 = 6.0;

/// The index of each channel that sounds, and the swing that should fill its panel.
pub(super) fn sounding_channels(mut stems: StemRenderer) -> Vec<(usize, f32)> {
    let mut swings = vec![0.0_f32; stems.channels.len()];
    while stems.render(WINDOW) {
        for (widest, samples) in swings.iter_mut().zip(&stems.channels) {
            let (low, high) = extremes(samples);
            let swing = high - low;
            if swing > widest.max(INAUDIBLE_SWING) && travel(samples) > MIN_TRAVEL * swing {
                *widest = swing;
            }
        }
    }
    let smallest_scale = extremes(&swings).1 / MAX_ENLARGEMENT;
    let sounding = swings.into_iter().enumerate().filter(|&(_, swing)| swing > 0.0);
    sounding.map(|(channel, swing)| (channel, swing.max(smallest_scale))).collect()
}

/// The lowest and the highest.
pub(super) fn extremes(values: &[f32]) -> (f32, f32) {
    let widen = |(low, high): (f32, f32), &value: &f32| (low.min(value), high.max(value));
    values.iter().fold((f32::INFINITY, f32::NEG_INFINITY), widen)
}

fn travel(samples: &[f32]) -> f32 {
    samples.array_windows().map(|[a, b]| (b - a).abs()).sum()
}
