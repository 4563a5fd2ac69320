//! A music file, whatever its format.

use super::{Program, Track};

/// The program and the tracks of one music file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Album {
    pub(crate) program: Program,
    pub(crate) tracks: Vec<Track>,
}
