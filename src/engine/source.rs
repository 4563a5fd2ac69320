//! A track as a [`rodio::Source`].

use std::time::Duration;

use rodio::source::SeekError;
use rodio::{ChannelCount, SampleRate, Source};

use super::{Renderer, frames_in};

const BUFFER_SAMPLES: usize = 512;
/// An endless track may be told to end, so rodio must ask again now and then.
const ENDLESS_SPAN_FRAMES: u64 = 1 << 14;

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
    /// The rest of the track. rodio looks at the rate and the channels only when a span ends, so
    /// without an end, whatever is queued next would be played with this track's.
    fn current_span_len(&self) -> Option<usize> {
        let frames = |time| frames_in(time, self.renderer.sample_rate());
        let unrendered = self.total_duration().map_or(ENDLESS_SPAN_FRAMES, |total| {
            frames(total).saturating_sub(frames(self.renderer.position()))
        });
        let channels = usize::from(self.channels().get());
        let unrendered = unrendered.min(1 << 30) as usize * channels;
        Some((unrendered + self.unread.len()).next_multiple_of(channels))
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

#[cfg(test)]
mod tests {
    use rodio::buffer::SamplesBuffer;

    use super::*;
    use crate::{Album, Options};

    #[test]
    fn a_stereo_sound_queued_after_a_mono_track_keeps_its_channels() {
        let album = Album::open("roms/demo.nsfe").unwrap();
        let (length, fade) = (Some(Duration::from_millis(777)), Some(Duration::ZERO));
        let options = Options { length, fade, ..Options::default() };
        let renderer = Renderer::new(&album, &album.tracks()[0], &options).unwrap();
        let (stereo, rate) = (ChannelCount::new(2).unwrap(), SampleRate::new(48_000).unwrap());
        let (mixer, output) = rodio::mixer::mixer(stereo, rate);
        let player = rodio::Player::connect_new(&mixer);
        player.append(TrackSource::new(renderer));
        player.append(SamplesBuffer::new(stereo, rate, [0.5, -0.5].repeat(1000)));

        let heard: Vec<_> = output.take(2 * 48_000).collect();
        let (frames, _) = heard.as_chunks::<2>();
        assert_eq!(frames.iter().filter(|&&frame| frame == [0.5, -0.5]).count(), 1000);
    }
}
