//! The real program playing into a private `PulseAudio` server, recorded from its monitor.
#![cfg(all(feature = "cli", target_os = "linux"))]

#[path = "../common/mod.rs"]
mod common;

mod devices;
mod keys;
mod plain;
mod recorder;
mod screen;
mod studio;
mod terminal;
