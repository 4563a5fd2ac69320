//! The real program playing into a private `PulseAudio` server, recorded from its monitor.

mod collection;
mod config;
mod desktop;
mod devices;
mod keys;
mod loudness;
mod plain;
mod recorder;
mod screen;
mod studio;
mod terminal;
