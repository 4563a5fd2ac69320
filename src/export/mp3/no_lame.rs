//! What stands for LAME in a build without it.

use std::io;

use crate::export::Encoding;

pub(crate) enum Lame {}

impl Lame {
    pub fn new(_: &Encoding) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn encode(&mut self, _: &[f32], _: &mut Vec<u8>) -> io::Result<()> {
        match *self {}
    }

    pub fn flush(&mut self, _: &mut Vec<u8>) -> io::Result<()> {
        match *self {}
    }
}
