//! Runs the engine over an excerpt, a passage of about a second at a time.
//!
//! A passage is recorded, then mixed, then written. These are the stages of a [`Pipeline`], so that
//! two threads can share one track.

use std::io;
use std::ops::ControlFlow::{Break, Continue};

use famiplay::{Channel, Mixdown, Passage, Renderer, Warning, normalizing_gain_db};

use super::{Excerpt, ExportSettings, Samples};
use crate::parallel::Pipeline;

/// How much is under way at once.
struct Buffering {
    passages: usize,
    samples_each: usize,
}

/// A passage for each stage, and one to even out their pace. At 16 bits each is 128 KiB, which passes
/// an output's buffer by and wakes a pipe's reader seldom.
const FOR_MIX: Buffering = Buffering { passages: 4, samples_each: 1 << 16 };
/// Less, since there may be dozens of stems with a buffer each.
const FOR_STEMS: Buffering = Buffering { passages: 3, samples_each: 1 << 14 };

/// Hands `write` each passage of the mix, or else of `stems`, and its length in frames.
/// Returns the engine's warnings.
pub(super) fn render(
    excerpt: &Excerpt,
    stems: &[Channel],
    settings: &ExportSettings,
    write: &mut (dyn FnMut(&[Samples], u64) -> io::Result<()> + Send),
) -> io::Result<Vec<Warning>> {
    let renderer = start(excerpt, settings)?;
    let blank = SampleBuffers::new(renderer.channels(), stems, settings);
    let buffering = if stems.is_empty() { FOR_MIX } else { FOR_STEMS };
    let most_frames = buffering.samples_each / usize::from(settings.encoding.channels);
    let (mut recorder, mut mixdown) = renderer.split();

    let mut record = |item: &mut PassageUnderWay| {
        item.frames = recorder.record(&mut item.passage, most_frames);
        Ok(Continue(()))
    };
    let mut mix = |item: &mut PassageUnderWay| {
        item.buffers.mix(&mut mixdown, &mut item.passage);
        Ok(Continue(()))
    };
    let mut write = |item: &mut PassageUnderWay| match item.frames {
        0 => Ok(Break(())),
        frames => write(&item.buffers.streams(), frames as u64).map(Continue),
    };
    let item =
        |_| PassageUnderWay { passage: Passage::default(), frames: 0, buffers: blank.clone() };
    let items = (0..buffering.passages).map(item);
    let pipeline = Pipeline::new(items, [&mut record, &mut mix, &mut write]);
    if settings.has_file_per_stem() {
        // Writing these files is itself spread over the pool.
        pipeline.run_alone()?;
    } else {
        pipeline.run_with_help()?;
    }
    Ok([recorder.warnings(), mixdown.warnings()].concat())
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

struct PassageUnderWay {
    passage: Passage,
    frames: usize,
    buffers: SampleBuffers,
}

/// The samples of one passage.
#[derive(Clone)]
enum SampleBuffers {
    Int16(Vec<i16>),
    Float(Vec<f32>),
    Stems {
        /// One for each of the album's channels.
        stems: Vec<Vec<f32>>,
        /// Where in `stems` each stream is. Joined albums may differ in their chips, so some are missing.
        stem_of_stream: Vec<Option<usize>>,
        /// What a stream without a stem gets.
        silence: Vec<f32>,
    },
}

impl SampleBuffers {
    fn new(channels: &[Channel], streams: &[Channel], settings: &ExportSettings) -> Self {
        let find = |stream| channels.iter().position(|channel| channel == stream);
        match streams {
            [] if settings.encoding.is_16_bit_pcm() => Self::Int16(Vec::new()),
            [] => Self::Float(Vec::new()),
            _ => Self::Stems {
                stems: vec![Vec::new(); channels.len()],
                stem_of_stream: streams.iter().map(find).collect(),
                silence: Vec::new(),
            },
        }
    }

    fn mix(&mut self, mixdown: &mut Mixdown, passage: &mut Passage) {
        match self {
            Self::Int16(samples) => mixdown.render(passage, samples, &mut []),
            Self::Float(levels) => mixdown.render(passage, levels, &mut []),
            Self::Stems { stems, silence, .. } => {
                // The mix is not wanted, but it has the right length.
                mixdown.render(passage, silence, stems);
                silence.fill(0.0);
            }
        }
    }

    fn streams(&self) -> Vec<Samples<'_>> {
        match self {
            Self::Int16(samples) => vec![Samples::Int16(samples)],
            Self::Float(levels) => vec![Samples::Float(levels)],
            Self::Stems { stems, stem_of_stream, silence } => {
                let stem = |index: &Option<usize>| index.map_or(silence, |it| &stems[it]);
                stem_of_stream.iter().map(|index| Samples::Float(stem(index))).collect()
            }
        }
    }
}
