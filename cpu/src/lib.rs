//! The 6502 inside the Ricoh 2A03: all 256 opcodes, no decimal mode.
//!
//! Every cycle is one call to [`Bus::read`] or [`Bus::write`], dummy accesses included, so the
//! bus keeps time by counting its calls.
//!
//! ```
//! use famiplay_cpu::{Bus, Cpu};
//!
//! struct Ram(Vec<u8>);
//!
//! impl Bus for Ram {
//!     fn read(&mut self, address: u16) -> u8 {
//!         self.0[usize::from(address)]
//!     }
//!     fn write(&mut self, address: u16, value: u8) {
//!         self.0[usize::from(address)] = value;
//!     }
//! }
//!
//! let mut ram = Ram(vec![0; 0x10000]);
//! ram.0[..2].copy_from_slice(&[0xA9, 42]); // LDA #42
//! let mut cpu = Cpu::new(0);
//! cpu.step(&mut ram);
//! assert_eq!(cpu.a, 42);
//! ```

#![no_std]
#![forbid(unsafe_code)]

mod addressing;
mod bus;
mod control;
mod cpu;
mod cycle;
mod decode;
mod flags;
mod official;
mod unofficial;

pub use bus::Bus;
pub use cpu::Cpu;
