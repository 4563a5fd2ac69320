//! A renderer in two halves, so that threads can share one track.
//!
//! Nothing that the mixer does affects the machine, so the machine can record one passage while the
//! mixer works on the one before. A passage is all that goes from one half to the other, and
//! neither knows anything of threads.

use std::fmt;
use std::mem::{replace, take};
use std::ops::Range;

use famiplay_apu::{Detail, Recording, Setup};

use super::sample_stream::SampleStream;
use super::{Renderer, Warning};
use crate::engine::Sample;
use crate::engine::machine::{Machine, Workspace};

/// About two seconds. This bounds a passage's memory.
const MOST_BLOCKS: usize = 128;

/// The half of a [split](Renderer::split) renderer that runs the console. `Send`.
pub struct Recorder {
    machine: Box<Machine>,
    workspace: Workspace,
    setup: Setup,
    sample_rate: u32,
    /// The frames of the track that no passage has had yet.
    frames: Range<u64>,
    /// The frame that the blocks so far reach. A passage may end within its last block.
    recorded_until: u64,
}

/// The half of a [split](Renderer::split) renderer that makes the samples. `Send`.
pub struct Mixdown {
    stream: SampleStream,
}

/// What the chips did over a stretch of a track. Recording over it reuses its memory. `Send`.
#[derive(Debug, Default)]
pub struct Passage {
    blocks: Vec<Recording>,
    /// The hardware that the blocks are for.
    setup: Setup,
    frames: Range<u64>,
}

impl Renderer {
    /// Splits the rest of the track into two steps that can run on different threads, for a program
    /// that only renders. The samples are the same as from [`render`](Self::render), but both
    /// steps may allocate.
    ///
    /// ```
    /// # use famiplay::{Album, Options, Passage, Renderer};
    /// # let album = Album::open("roms/demo.nsfe")?;
    /// let renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    /// let (mut recorder, mut mixdown) = renderer.split();
    /// let (sender, passages) = std::sync::mpsc::sync_channel(2);
    /// std::thread::spawn(move || {
    ///     let mut passage = Passage::default();
    ///     while recorder.record(&mut passage, 48_000) > 0 {
    ///         sender.send(std::mem::take(&mut passage)).unwrap();
    ///     }
    /// });
    /// let mut samples: Vec<i16> = Vec::new();
    /// for mut passage in passages {
    ///     mixdown.render(&mut passage, &mut samples, &mut []);
    ///     assert!((1..=48_000).contains(&samples.len()));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn split(self) -> (Recorder, Mixdown) {
        let Self { machine, workspace, stream, snapshots, .. } = self;
        let recorder = Recorder {
            machine,
            workspace,
            setup: snapshots.setup,
            sample_rate: stream.sample_rate,
            frames: stream.frames_to_come(),
            recorded_until: stream.frame + stream.untaken_frames() as u64,
        };
        (recorder, Mixdown { stream })
    }
}

impl Recorder {
    /// Replaces `passage` with the track's next frames, and returns how many those are. They may be
    /// fewer than `most_frames`, but only the end of the track gives none.
    ///
    /// # Panics
    ///
    /// If `most_frames` is 0.
    pub fn record(&mut self, passage: &mut Passage, most_frames: usize) -> usize {
        assert!(most_frames > 0, "a passage needs room for a frame");
        if passage.setup != self.setup {
            *passage = Passage { setup: self.setup.clone(), ..Passage::default() };
        }
        let frames_before = |cycle| self.setup.region.samples_before(self.sample_rate, cycle);
        let Range { start, end } = self.frames;
        let wanted_until = end.min(start.saturating_add(most_frames as u64));

        let mut unused = take(&mut passage.blocks);
        while self.recorded_until < wanted_until && passage.blocks.len() < MOST_BLOCKS {
            let began = self.machine.now();
            self.machine.run_block(Detail::Sound, &mut self.workspace);
            self.recorded_until += frames_before(self.machine.now()) - frames_before(began);
            let mut next = unused.pop().unwrap_or_else(|| Recording::soundless(&self.setup));
            next.follow(&self.workspace.recording);
            passage.blocks.push(replace(&mut self.workspace.recording, next));
        }
        self.frames.start = wanted_until.min(self.recorded_until);
        passage.frames = start..self.frames.start;
        (self.frames.start - start) as usize
    }

    /// The console's share of [`Renderer::warnings`]: a jam, or silence.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(Warning::of_machine(&self.machine, &self.frames))
    }
}

impl Mixdown {
    /// Uses up `passage`, and replaces the contents of `mix` with its samples. `stems` are as for
    /// [`Renderer::render_stems`].
    ///
    /// # Panics
    ///
    /// If a passage is skipped or repeated, and perhaps if it is of another track.
    pub fn render<S: Sample>(
        &mut self,
        passage: &mut Passage,
        mix: &mut Vec<S>,
        stems: &mut [Vec<S>],
    ) {
        let Range { start, end } = passage.frames;
        assert_eq!(start, self.stream.frame, "passages must be rendered in order");
        mix.resize((end - start) as usize * self.stream.routing.mix().width(), S::from_level(0.0));
        let mut blocks = passage.blocks.iter();
        self.stream.render(mix, stems, &mut |routing| {
            routing.mix_block(blocks.next().expect("a passage of another track"));
        });
    }

    /// The mixer's share of [`Renderer::warnings`]: clipping.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.stream.clipping())
    }
}

impl fmt::Debug for Recorder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Recorder").field("frames", &self.frames).finish_non_exhaustive()
    }
}

impl fmt::Debug for Mixdown {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Mixdown").field("frame", &self.stream.frame).finish_non_exhaustive()
    }
}
