//! libgme's two rules of silence: a track starts at its first sound, and ends at a long pause.
//!
//! Both need to know what is coming, so a second renderer listens ahead. It is never muted, and so
//! the rules see the same track whichever voices the caller plays.

use std::cell::LazyCell;
use std::time::Duration;

use famiplay::Renderer;

/// The largest sample that counts as silence.
const QUIET: u16 = 8;
const LONGEST_SKIP: Duration = Duration::from_secs(2);
/// A pause of `HEARD` + `UNHEARD` is the end, and only its first part is played.
pub const HEARD: Duration = Duration::from_secs(1);
const UNHEARD: Duration = Duration::from_secs(5);

/// How many samples at the end are silent.
pub fn trailing(samples: &[i16]) -> usize {
    samples.iter().rev().take_while(|sample| sample.unsigned_abs() <= QUIET).count()
}

/// An endless mono renderer of the track at normal tempo. Many callers never need it, so it is
/// made on first use.
pub struct Lookahead(LazyCell<Option<Renderer>, StartRenderer>);

type StartRenderer = Box<dyn FnOnce() -> Option<Renderer> + Send>;

impl Lookahead {
    pub fn new(start: impl FnOnce() -> Option<Renderer> + Send + 'static) -> Self {
        Self(LazyCell::new(Box::new(start)))
    }

    /// How much to skip at the start of the track.
    pub fn opening_silence(&mut self) -> Duration {
        self.next_sound(Duration::ZERO, LONGEST_SKIP).unwrap_or(LONGEST_SKIP)
    }

    /// Whether the track is over at `position`, given that the output has been silent for `HEARD`.
    pub fn is_over(&mut self, position: Duration, tempo: f64) -> bool {
        let from = position.saturating_sub(HEARD.mul_f64(tempo));
        self.next_sound(from, (HEARD + UNHEARD).mul_f64(tempo)).is_none()
    }

    /// The start of the first block with a sound in it.
    fn next_sound(&mut self, from: Duration, within: Duration) -> Option<Duration> {
        let renderer = LazyCell::force_mut(&mut self.0).as_mut()?;
        renderer.seek(from);
        let mut block = [0; 1024];
        while let start = renderer.position()
            && start < from + within
        {
            renderer.render(&mut block);
            if trailing(&block) < block.len() {
                return Some(start);
            }
        }
        None
    }
}
