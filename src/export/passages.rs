//! Runs the engine over an excerpt, a passage of a second or two at a time.
//!
//! A passage is recorded, then mixed, then written. Each of these stages must take the passages in
//! order, but the stages can overlap. So two threads take turns: each carries a passage of its own
//! through all three, a stage or two behind the other. Neither is tied to a stage that may have
//! little to do, and a passage stays in one core's cache.

use std::io;

use famiplay::{Channel, Mixdown, Passage, Renderer, Warning};

use super::{Encoding, Excerpt, ExportSettings, Samples};
use crate::loudness::normalizing_gain_db;
use crate::parallel::{self, Stage};

/// At 16 bits this is 256 KiB, which passes an output's buffer by and wakes a pipe's reader seldom.
const MIX_PASSAGE_SAMPLES: usize = 1 << 17;
/// Smaller, since there may be dozens of stems with a buffer each.
const STEM_PASSAGE_SAMPLES: usize = 1 << 15;

/// Hands `write` each passage of the mix, or else of `stems`, and its length in frames.
/// Returns the engine's warnings.
pub(super) fn render(
    excerpt: &Excerpt,
    stems: &[Channel],
    settings: &ExportSettings,
    write: &mut (dyn FnMut(&[Samples], u64) -> io::Result<()> + Send),
) -> io::Result<Vec<Warning>> {
    let renderer = start(excerpt, settings)?;
    let blank = SampleBuffers::new(renderer.channels(), stems);
    let most_samples = if stems.is_empty() { MIX_PASSAGE_SAMPLES } else { STEM_PASSAGE_SAMPLES };
    let most_frames = most_samples / usize::from(settings.encoding.channels);
    let (recorder, mixdown) = renderer.split();
    let (recorder, mixdown) = (Stage::new(recorder), Stage::new(mixdown));
    let output = Stage::new(Some(write));

    // A thread leaves a stage only once it is in the next, so the other cannot overtake it.
    let take_turns = || {
        let (mut passage, mut buffers) = (Passage::default(), blank.clone());
        loop {
            let mut recorder = recorder.enter();
            let frames = recorder.record(&mut passage, most_frames);
            if frames == 0 {
                return Ok(());
            }
            let mut mixdown = mixdown.enter();
            drop(recorder);
            let streams = buffers.mix(&mut mixdown, &mut passage, &settings.encoding);
            let mut output = output.enter();
            drop(mixdown);
            // An output that fails is taken away, which stops the other thread too.
            let Some(write) = output.as_mut() else { return Ok(()) };
            write(&streams, frames as u64).inspect_err(|_| *output = None)?;
        }
    };
    if settings.has_file_per_stem() {
        // These files are encoded on the pool. A thread that waits for that takes up other tasks,
        // and if it took up helping, it would wait for the stage that it is in itself.
        take_turns()?;
    } else {
        parallel::with_help(&take_turns)?;
    }
    Ok([recorder.enter().warnings(), mixdown.enter().warnings()].concat())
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

/// One thread's room for samples.
#[derive(Clone)]
struct SampleBuffers {
    integers: Vec<i16>,
    levels: Vec<f32>,
    /// One for each of the album's channels.
    stems: Vec<Vec<f32>>,
    /// Where in `stems` each stream is. Joined albums may differ in their chips, so some are missing.
    stem_of_stream: Vec<Option<usize>>,
}

impl SampleBuffers {
    fn new(channels: &[Channel], streams: &[Channel]) -> Self {
        let find = |stream| channels.iter().position(|channel| channel == stream);
        Self {
            integers: Vec::new(),
            levels: Vec::new(),
            stems: vec![Vec::new(); channels.len()],
            stem_of_stream: streams.iter().map(find).collect(),
        }
    }

    /// The samples of each stream.
    fn mix(
        &mut self,
        mixdown: &mut Mixdown,
        passage: &mut Passage,
        encoding: &Encoding,
    ) -> Vec<Samples<'_>> {
        if !self.stem_of_stream.is_empty() {
            mixdown.render(passage, &mut self.levels, &mut self.stems);
            // The mix is not wanted, so it becomes the silence of the missing stems.
            self.levels.fill(0.0);
            let stem = |index: &Option<usize>| index.map_or(&self.levels, |it| &self.stems[it]);
            self.stem_of_stream.iter().map(|index| Samples::Float(stem(index))).collect()
        } else if encoding.is_16_bit_pcm() {
            mixdown.render(passage, &mut self.integers, &mut []);
            vec![Samples::Int16(&self.integers)]
        } else {
            mixdown.render(passage, &mut self.levels, &mut []);
            vec![Samples::Float(&self.levels)]
        }
    }
}
