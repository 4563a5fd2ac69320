//! Reading files, which libgme lets be gzipped whatever their names.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use crate::error::{Error, Result, lasting};

pub const GZIP_MAGIC: &[u8] = &[0x1F, 0x8B];

/// The first `limit` bytes of a file's content.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut file = BufReader::new(File::open(path).map_err(describe)?);
    if file.fill_buf().map_err(describe)?.starts_with(GZIP_MAGIC) {
        take(&mut GzDecoder::new(file), limit)
    } else {
        take(&mut file, limit)
    }
}

/// The bytes as they are, or if they are gzipped the first `limit` of their content.
pub fn unpacked(bytes: &[u8], limit: usize) -> Result<Cow<'_, [u8]>> {
    if bytes.starts_with(GZIP_MAGIC) {
        take(&mut GzDecoder::new(bytes), limit).map(Cow::Owned)
    } else {
        Ok(Cow::Borrowed(bytes))
    }
}

fn take(source: &mut dyn Read, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64).read_to_end(&mut bytes).map_err(describe)?;
    Ok(bytes)
}

#[allow(clippy::needless_pass_by_value, reason = "it is handed to map_err")]
fn describe(error: io::Error) -> Error {
    lasting(&format!("Cannot read the file: {error}"))
}
