//! The NES APU, its expansion sound chips, and a band-limited mixer.
//!
//! The chips are lazy. [`Sound`] takes register accesses stamped with a CPU [`Cycle`], and each
//! first catches its channel up, from edge to edge. Every channel writes its own digital level
//! into a [`Recording`], a block at a time. A [`Mixer`] turns one recording into any number of
//! outputs, each with its own [`Weights`]: a mix, two sides, or a stem for every channel.
//!
//! ```
//! use famiplay_apu::{BLOCK_CYCLES, Device, Filter, Mixer, Recording, Setup, Sound, Weights};
//!
//! let setup = Setup::default();
//! let memory = [0; 0x10000];
//! let mut sound = Sound::new(&setup);
//! let mut recording = Recording::new(&setup);
//! let mut mixer = Mixer::new(&setup, 48_000, Filter::Famicom);
//! let output = mixer.add_output(Weights::new(|_| 1.0, Device::default_level));
//!
//! for (address, value) in [(0x4015, 0x01), (0x4000, 0xBF), (0x4002, 253), (0x4003, 0)] {
//!     sound.write(0, address, value, &memory, &mut recording);
//! }
//! sound.end_block(BLOCK_CYCLES, &memory, &mut recording);
//! mixer.mix(&recording);
//! assert!(mixer.samples(output).iter().any(|&sample| sample > 0.1));
//! ```

#![forbid(unsafe_code)]

mod apu;
mod block;
mod channel;
mod chip;
mod edges;
mod fds;
mod lfsr;
mod memory;
mod mixer;
mod mmc5;
mod n163;
mod opll;
mod recording;
mod setup;
mod sound;
mod sunsoft5b;
mod time;
mod voicing;
mod vrc6;
mod waveform;
mod wavetable;

pub use block::{BLOCK_CYCLES, Detail};
pub use channel::{Activity, Channel, Device};
pub use chip::Chip;
pub use memory::Memory;
pub use mixer::{Filter, Mixer, MixerState, Output, Weights};
pub use recording::Recording;
pub use setup::Setup;
pub use sound::Sound;
pub use time::{Cycle, NEVER, Region};
pub use voicing::Voicing;
