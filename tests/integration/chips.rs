//! The expansion chips, heard through the library's public interface.

mod analog;
mod controls;
mod fds;
mod levels;
mod listen;
mod mmc5;
mod multi_chip;
mod n163;
mod pitch;
mod programs;
mod sound_options;
mod sunsoft5b;
mod voices;
mod vrc6;
mod vrc7;
mod vt02;
