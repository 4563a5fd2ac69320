//! Gzip: one or more streams in a row, and perhaps zeros that fill the last block of a tape or a disk.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

/// flate2's own reader of several streams takes the zeros for a damaged header.
pub(super) struct GzipReader<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> GzipReader<R> {
    pub fn new(file: R) -> Self {
        Self(Some(GzDecoder::new(BufReader::new(file))))
    }
}

impl<R: Read> Read for GzipReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            if let count @ 1.. = stream.read(buffer)? {
                return Ok(count);
            }
            let has_ended = matches!(stream.get_mut().fill_buf()?, [] | [0, ..]);
            self.0 = self.0.take().filter(|_| !has_ended).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}
