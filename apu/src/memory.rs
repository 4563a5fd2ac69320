//! What the chips can see of the CPU.

/// The CPU's address space, from which the DMC fetches its samples.
pub type Memory = [u8; 0x10000];
