//! Renders tracks into files.
