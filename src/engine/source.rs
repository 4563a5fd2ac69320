//! A track as a [`rodio::Source`].

use std::time::Duration;

use rodio::source::SeekError;
use rodio::{ChannelCount, SampleRate, Source};

use super::Renderer;

const BUFFER_SAMPLES: usize = 512;

/// Plays a [`Renderer`] through rodio, with seeking.
///
/// ```
/// use famiplay::{Album, Options, Renderer, TrackSource};
/// use rodio::Source;
///
/// let album = Album::open("roms/demo.nsfe")?;
/// let renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
/// let mut source = TrackSource::new(renderer);
/// source.try_seek(std::time::Duration::from_secs(10))?;
/// assert!(source.take(48_000).any(|sample| sample.abs() > 0.01));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TrackSource {
    renderer: Renderer,
    buffer: [f32; BUFFER_SAMPLES],
    unread: std::ops::Range<usize>,
}

impl TrackSource {
    /// Plays from wherever `renderer` stands.
    pub fn new(renderer: Renderer) -> Self {
        Self { renderer, buffer: [0.0; _], unread: 0..0 }
    }

    /// The renderer, to mute channels or to let an endless track end while it plays.
    pub fn renderer_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    fn refill(&mut self) {
        self.unread = 0..self.renderer.render(&mut self.buffer);
    }
}

impl Iterator for TrackSource {
    type Item = rodio::Sample;

    fn next(&mut self) -> Option<Self::Item> {
        if self.unread.is_empty() {
            self.refill();
        }
        self.unread.next().map(|index| rodio::Sample::from(self.buffer[index]))
    }
}

impl Source for TrackSource {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        ChannelCount::MIN.saturating_add(self.renderer.is_stereo().into())
    }

    fn sample_rate(&self) -> SampleRate {
        SampleRate::new(self.renderer.sample_rate()).unwrap_or(SampleRate::MIN)
    }

    fn total_duration(&self) -> Option<Duration> {
        (!self.renderer.is_endless()).then(|| self.renderer.timing().total())
    }

    fn try_seek(&mut self, position: Duration) -> Result<(), SeekError> {
        // A seek between the two halves of a frame must not exchange left and right.
        let side = self.unread.start % usize::from(self.channels().get());
        self.renderer.seek(position);
        self.refill();
        self.unread.start = side.min(self.unread.end);
        Ok(())
    }
}
