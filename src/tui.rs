//! The full-screen player.
