//! The real program playing into a private `PulseAudio` server, recorded from its monitor.

mod devices;
mod keys;
mod plain;
mod recorder;
mod screen;
mod studio;
mod terminal;
