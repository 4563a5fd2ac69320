//! Reads an NHNT set.

use std::io::{self, Read, Seek};
use std::time::Duration;

use super::descriptor;
use super::record::{Record, Width};
use crate::error::{Damage, Fault};
use crate::input::Input;
use crate::{Demuxer, Error, Header, MAX_PACKET_SIZE, Packet};

/// Small, since records may jump about.
const READ_AHEAD: u64 = 1024;
const MAX_CONFIG_SIZE: u64 = 1 << 20;
/// Only a list that is out of order is held in memory.
const MAX_RECORDS_TO_SORT: u64 = 1 << 22;
/// Records may share bytes, but a few of them must not stand for terabytes.
const MAX_REUSE: u64 = 16;

pub(crate) struct NhntDemuxer<R> {
    index: Input<R>,
    media: Input<R>,
    header: Header,
    width: Width,
    count: u64,
    /// The records' numbers in decoding order; empty if that is the order of the file.
    order: Vec<u32>,
    place: ReadPosition,
    damage: Damage,
}

/// How far the reading has come.
#[derive(Default)]
struct ReadPosition {
    next_record: u64,
    bytes_read: u64,
    lost_units: u64,
    first_loss: Option<(u64, Fault)>,
}

impl<R: Read + Seek> NhntDemuxer<R> {
    pub fn new(
        mut index: Input<R>,
        mut media: Input<R>,
        info: Option<Input<R>>,
    ) -> Result<Self, Error> {
        index.set_read_ahead(READ_AHEAD);
        media.set_read_ahead(READ_AHEAD);
        let config = match info {
            None => Vec::new(),
            Some(mut info) if info.size() <= MAX_CONFIG_SIZE => {
                info.up_to(0, MAX_CONFIG_SIZE)?.to_vec()
            }
            Some(_) => return Err(Fault::OverLimit("1 MiB").at(".info file", 0)),
        };
        let width = Width::of(index.up_to(0, 4)?).ok_or(Error::Unrecognised)?;
        let media_start = media.up_to(0, 8192)?;
        let stream = (index.array(0))
            .and_then(|bytes| descriptor::parse(bytes, config, media_start))
            .map_err(|fault| fault.at("NHNT header", 0))?;

        let list_size = index.size() - descriptor::SIZE as u64;
        let record_size = width.record_size() as u64;
        let mut demuxer = Self {
            index,
            media,
            header: Header { streams: vec![stream], ..Header::default() },
            width,
            count: list_size / record_size,
            order: Vec::new(),
            place: ReadPosition::default(),
            damage: Damage::default(),
        };
        if !list_size.is_multiple_of(record_size) {
            let count = demuxer.count;
            (demuxer.damage).note(format!("the list is cut short after {count} records"));
        }
        demuxer.sort()?;
        Ok(demuxer)
    }

    /// Whole units may be listed in any order; fragments may not.
    fn sort(&mut self) -> Result<(), Error> {
        let (mut last_dts, mut is_sorted) = (0, true);
        for number in 0..self.count {
            let record = self.record(number)?;
            if !(record.starts_unit && record.ends_unit) {
                return Ok(());
            }
            is_sorted &= record.dts >= last_dts;
            last_dts = record.dts;
        }
        if is_sorted {
            return Ok(());
        }
        if self.count > MAX_RECORDS_TO_SORT {
            let fault = Fault::OverLimit("4194304 records out of order");
            return Err(fault.at("NHNT list", descriptor::SIZE as u64));
        }
        let mut keys = Vec::with_capacity(self.count as usize);
        for number in 0..self.count {
            keys.push((self.record(number)?.dts, number as u32));
        }
        keys.sort_unstable();
        self.order = keys.iter().map(|&(_, number)| number).collect();
        Ok(())
    }

    /// The record at `position` in decoding order, which is less than the count.
    fn record(&mut self, position: u64) -> io::Result<Record> {
        let number = (self.order.get(position as usize)).map_or(position, |&number| number.into());
        let size = self.width.record_size() as u64;
        let offset = descriptor::SIZE as u64 + number * size;
        Ok(Record::parse(self.index.up_to(offset, size)?))
    }

    /// Steps over the records of one unit, whether or not its bytes can be had.
    fn read_unit(&mut self, first: Record) -> Result<Vec<u8>, Fault> {
        let mut data = Vec::new();
        let mut outcome = self.append(first, &mut data);
        let mut is_open = first.starts_unit && !first.ends_unit;
        while is_open && self.place.next_record < self.count {
            let fragment = self.record(self.place.next_record)?;
            if fragment.starts_unit {
                break;
            }
            self.place.next_record += 1;
            outcome = outcome.and_then(|()| self.append(fragment, &mut data));
            is_open = !fragment.ends_unit;
        }
        if is_open && self.place.next_record == self.count {
            return Err(Fault::Cut);
        }
        outcome.map(|()| data)
    }

    fn append(&mut self, record: Record, data: &mut Vec<u8>) -> Result<(), Fault> {
        let is_inside = record.offset.saturating_add(record.size) <= self.media.size();
        Fault::require(is_inside, "its bytes lie past the end of the .media file")?;
        if data.len() as u64 + record.size > MAX_PACKET_SIZE {
            return Err(Fault::OverLimit("64 MiB a packet"));
        }
        self.place.bytes_read += record.size;
        if self.place.bytes_read > MAX_REUSE * self.media.size() + MAX_PACKET_SIZE {
            return Err(Fault::OverLimit("16 uses of the .media file's bytes"));
        }
        data.extend(self.media.exactly(record.offset, record.size)?);
        Ok(())
    }
}

impl<R: Read + Seek> Demuxer for NhntDemuxer<R> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read_packet(&mut self) -> io::Result<Option<Packet>> {
        while self.place.next_record < self.count {
            let first = self.record(self.place.next_record)?;
            self.place.next_record += 1;
            match Fault::survivable(self.read_unit(first))? {
                Ok(data) => {
                    return Ok(Some(Packet {
                        stream: 0,
                        pts: first.pts as i64,
                        key: first.key,
                        data,
                    }));
                }
                Err(fault) => {
                    self.place.lost_units += 1;
                    self.place.first_loss.get_or_insert((first.pts, fault));
                }
            }
        }
        if let Some((pts, fault)) = self.place.first_loss.take() {
            let time = self.header.streams[0].time_base.duration(pts as i64);
            let (seconds, count) = (time.as_secs_f64(), self.place.lost_units);
            self.damage.note(format!(
                "the packet at {seconds:.3} s is damaged: {fault}; packets lost in all: {count}"
            ));
        }
        Ok(None)
    }

    fn seek(&mut self, time: Duration) -> io::Result<()> {
        self.place = ReadPosition::default();
        let time_base = self.header.streams[0].time_base;
        for position in 0..self.count {
            let record = self.record(position)?;
            if record.key && record.starts_unit && time_base.duration(record.pts as i64) <= time {
                self.place.next_record = position;
            }
        }
        Ok(())
    }

    fn damage(&self) -> &Damage {
        &self.damage
    }
}
