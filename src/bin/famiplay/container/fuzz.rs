//! Entry points for a fuzzer: each reads all packets of arbitrary bytes, then seeks in them.

use std::io::Cursor;
use std::time::Duration;

use super::input::Input;
use super::nhnt::NhntDemuxer;
use super::nsv::NsvDemuxer;
use super::nut::NutDemuxer;
use super::summary::Tally;
use super::{Demuxer, Error};

/// Reads `bytes` as a NUT file.
pub fn nut(bytes: &[u8]) {
    exercise(NutDemuxer::new(input(bytes)));
}

/// Reads `bytes` as an NSV file.
pub fn nsv(bytes: &[u8]) {
    exercise(NsvDemuxer::new(input(bytes)));
}

/// Reads `bytes` as all three files of an NHNT set.
pub fn nhnt(bytes: &[u8]) {
    let info = input(&bytes[bytes.len().saturating_sub(8)..]);
    exercise(NhntDemuxer::new(input(bytes), input(bytes), Some(info)));
}

pub(super) fn input(bytes: &[u8]) -> Input<Cursor<&[u8]>> {
    Input::new(Cursor::new(bytes)).expect("memory can seek")
}

fn exercise(demuxer: Result<impl Demuxer, Error>) {
    let Ok(mut demuxer) = demuxer else { return };
    let streams = demuxer.header().streams.clone();
    let mut tallies = vec![Tally::default(); streams.len()];
    while let Some(packet) = demuxer.read_packet().expect("memory can be read") {
        tallies[packet.stream].add(&streams[packet.stream], &packet);
    }
    let ends = tallies.iter().zip(&streams);
    let end = ends.map(|(tally, stream)| tally.end(stream)).max();
    for time in [Duration::ZERO, end.unwrap_or_default() / 2, Duration::MAX] {
        demuxer.seek(time).expect("memory can seek");
        demuxer.read_packet().expect("memory can be read");
    }
}
