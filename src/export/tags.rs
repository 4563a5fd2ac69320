//! What an output says about its music.

use std::ops::Range;

#[derive(Debug, Clone, Default)]
pub(crate) struct Tags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub album: Option<String>,
    pub number: Option<usize>,
    pub copyright: Option<String>,
    /// The frames that a game engine should repeat. Never empty.
    pub looped: Option<Range<u64>>,
}
