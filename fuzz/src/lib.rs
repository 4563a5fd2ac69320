//! What the fuzzers of the three containers share.

use std::time::Duration;

use famiplay_container::{Error, Reader};

/// Reads every packet of the container that `open` gives, then starts it again at several times.
pub fn read_and_seek(open: impl Fn() -> Result<Reader, Error>) {
    let Ok(summary) = open().and_then(Reader::summarize) else { return };
    let mut reader = open().expect("it opened before");
    for time in [Duration::ZERO, summary.length / 2, Duration::MAX] {
        if reader.start_at(time).is_ok() {
            reader.read_packet().expect("memory can be read");
        }
    }
}
