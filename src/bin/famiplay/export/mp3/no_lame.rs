//! What stands for LAME in a build without it.

use std::io;

use crate::export::{Encoding, Samples};

pub(crate) enum Lame {}

impl Lame {
    pub fn new(_: &Encoding) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn with_key_frames(encoding: &Encoding) -> io::Result<Self> {
        Self::new(encoding)
    }

    pub fn encode(&mut self, _: Samples, _: &mut Vec<u8>) -> io::Result<()> {
        match *self {}
    }

    pub fn flush(&mut self, _: &mut Vec<u8>) -> io::Result<()> {
        match *self {}
    }
}
