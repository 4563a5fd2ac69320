//! Runs the engine over an excerpt, a block of samples at a time.

use std::io;

use famiplay::{Channel, Renderer, Warning, normalizing_gain_db};

use super::{Excerpt, ExportSettings, Samples};

/// At 16 bits a block fills an output's buffer exactly, and so is written without a copy.
const BLOCK_SAMPLES: usize = super::output::BUFFER_SIZE / 2;

/// Hands `write` each block of the mix, or else of `stems`, with its length in frames.
/// Returns the engine's warnings.
pub(super) fn render(
    excerpt: &Excerpt,
    stems: &[Channel],
    settings: &ExportSettings,
    mut write: impl FnMut(&[Samples], u64) -> io::Result<()>,
) -> io::Result<Vec<Warning>> {
    let mut renderer = start(excerpt, settings)?;
    let channels = usize::from(settings.encoding.channels);
    let frames_per_block = BLOCK_SAMPLES / channels;
    let (mut integers, mut mix) = (Vec::new(), Vec::new());
    let mut album_stems = vec![Vec::new(); renderer.channels().len()];
    for first in excerpt.frames.clone().step_by(frames_per_block) {
        let frames = (excerpt.frames.end - first).min(frames_per_block as u64);
        let length = frames as usize * channels;
        if !stems.is_empty() {
            mix.resize(length, 0.0);
            renderer.render_stems(&mut mix, &mut album_stems);
            // Joined albums may differ in their chips. A channel that this album lacks is silent.
            mix.fill(0.0);
            let stem = |channel| {
                let index = renderer.channels().iter().position(|own| own == channel);
                Samples::Float(index.map_or(&mix, |index| &album_stems[index]))
            };
            write(&stems.iter().map(stem).collect::<Vec<_>>(), frames)?;
        } else if settings.encoding.is_16_bit_pcm() {
            integers.resize(length, 0);
            renderer.render(&mut integers);
            write(&[Samples::Int16(&integers)], frames)?;
        } else {
            mix.resize(length, 0.0);
            renderer.render(&mut mix);
            write(&[Samples::Float(&mix)], frames)?;
        }
    }
    Ok(renderer.warnings())
}

fn start(excerpt: &Excerpt, settings: &ExportSettings) -> io::Result<Renderer> {
    let (album, track) = (excerpt.album()?, &excerpt.entry.track);
    let mut options = settings.options.clone();
    if settings.normalize {
        let gain = normalizing_gain_db(&album, track, &options, excerpt.timing, || true);
        options.gain_db += gain.map_err(|error| excerpt.error(error))?.unwrap_or(0.0);
    }
    let mut renderer = Renderer::with_timing(&album, track, &options, excerpt.timing)
        .map_err(|error| excerpt.error(error))?;
    if excerpt.frames.start > 0 {
        renderer.seek(settings.start);
    }
    Ok(renderer)
}
