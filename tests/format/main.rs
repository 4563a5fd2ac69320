//! NSFe, NSF and NSF2 files, through the library.

#[path = "../common/mod.rs"]
mod common;
