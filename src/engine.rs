//! Runs a tune and turns it into samples. No threads and no I/O.
