//! Plays a queue of tracks through a sound device.
