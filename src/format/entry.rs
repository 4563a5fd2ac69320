//! One item of a queue.

use std::path::Path;
use std::sync::Arc;

use super::{Album, Track};

/// A track to play, with the title and times of its playlist line if it has one.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// The music file.
    pub path: Arc<Path>,
    pub album: Arc<Album>,
    pub track: Track,
}
