//! Reads the frames of a NUT file, and finds its way back after damage.

use std::io::{self, Read, Seek};
use std::time::Duration;

use super::fields::Fields;
use super::frame::{FrameHeader, MAX_HEADER_SIZE};
use super::header_set::HeaderSet;
use super::main_header::MainHeader;
use super::packet_span::{PacketSpan, Startcode};
use super::stream_header::TimestampCoding;
use super::syncpoint::{POINTER_UNIT, Syncpoint};
use super::{index, info};
use crate::error::{Damage, Fault};
use crate::input::Input;
use crate::{Demuxer, Error, Header, Packet};

pub(crate) struct NutDemuxer<R> {
    input: Input<R>,
    header: Header,
    main: MainHeader,
    /// These two go by the file's stream number.
    clocks: Vec<TimestampCoding>,
    stream_indices: Vec<Option<usize>>,
    first_offset: u64,
    place: ReadPosition,
    damage: Damage,
}

/// How far the reading has come.
#[derive(Default)]
struct ReadPosition {
    offset: u64,
    last_startcode: u64,
    frames_since_startcode: u64,
    after_headers: bool,
    time: Duration,
    /// Recovery never goes back past an earlier fault, so no byte is read more than twice.
    furthest_fault: u64,
}

impl<R: Read + Seek> NutDemuxer<R> {
    pub fn new(mut input: Input<R>) -> Result<Self, Error> {
        let (mut set, error) = HeaderSet::find(&mut input)?;
        let (mut first_offset, mut damage) = (set.end, Damage::default());
        if let Some(error) = error {
            let first = Syncpoint::find(&mut input, 0..u64::MAX, &set.main.time_bases)?;
            first_offset = first.map_or(input.size(), |syncpoint| syncpoint.offset);
            let outcome = first.map_or("no packet is left".to_owned(), |syncpoint| {
                let seconds = syncpoint.timestamp.time().as_secs_f64();
                format!("packets begin at byte {first_offset} ({seconds:.3} s)")
            });
            let start = set.start;
            damage.note(format!("{error}; using the headers at byte {start}; {outcome}"));
        }
        let mut demuxer = Self {
            input,
            stream_indices: set.stream_indices(),
            header: set.take_header(),
            main: set.main,
            clocks: set.clocks,
            first_offset,
            place: ReadPosition::default(),
            damage,
        };
        demuxer.go_to(first_offset);
        Ok(demuxer)
    }

    fn go_to(&mut self, offset: u64) {
        self.place = ReadPosition { offset, last_startcode: offset, ..ReadPosition::default() };
        for clock in &mut self.clocks {
            clock.last_pts = 0;
        }
    }

    /// Steps over whatever is next, and gives it if it is a frame of a stream that we know.
    fn advance(&mut self) -> Result<Option<Packet>, Fault> {
        let offset = self.place.offset;
        if !self.input.has(offset, &[Startcode::PREFIX])? {
            return self.read_frame();
        }
        let span = PacketSpan::read(&mut self.input, offset)?;
        if span.startcode == Startcode::SYNCPOINT {
            let syncpoint = Syncpoint::read(&mut self.input, offset, &self.main.time_bases)?;
            for clock in &mut self.clocks {
                clock.last_pts = syncpoint.timestamp.ticks_in(clock.time_base);
            }
        } else {
            span.skim(&mut self.input)?;
            let known = [Startcode::MAIN, Startcode::STREAM, Startcode::INFO, Startcode::INDEX];
            if !known.contains(&span.startcode) {
                self.damage.skipped.insert("packets of an unknown kind");
            }
        }
        self.place.after_headers = span.startcode != Startcode::SYNCPOINT;
        (self.place.last_startcode, self.place.frames_since_startcode) = (offset, 0);
        self.place.offset = span.end;
        Ok(None)
    }

    fn read_frame(&mut self) -> Result<Option<Packet>, Fault> {
        let place = &mut self.place;
        let bytes = self.input.up_to(place.offset, MAX_HEADER_SIZE)?;
        let frame = FrameHeader::read(bytes, &self.main, &self.clocks)?;
        let start = place.offset + frame.header_size;
        let end = start.saturating_add(frame.stored_size);

        // Most frame headers have no checksum: a false one shows by running past a startcode.
        if place.frames_since_startcode > 0 && end - place.last_startcode > self.main.max_distance {
            let next = self.input.up_to(end, 1)?;
            let lands_well = matches!(next, [] | [Startcode::PREFIX]);
            Fault::require(lands_well, "frames run past the next syncpoint")?;
        }
        let mut stored = Fields(self.input.exactly(start, frame.stored_size)?);
        if frame.has_side_data && info::skip_side_data(&mut stored, &self.main.time_bases).is_err()
        {
            // The frame's extent is sound, and a search inside it would read it again and again.
            place.furthest_fault = end;
            return Err(Fault::Malformed("a frame's side data is damaged"));
        }

        if frame.has_side_data {
            self.damage.skipped.insert("side data");
        }
        if self.stream_indices[frame.stream].is_none() {
            self.damage.skipped.insert("streams of an unknown kind");
        }
        let clock = &mut self.clocks[frame.stream];
        clock.last_pts = frame.pts;
        (place.offset, place.after_headers) = (end, false);
        place.frames_since_startcode += 1;
        Ok(self.stream_indices[frame.stream].map(|stream| {
            place.time = place.time.max(clock.time_base.duration(frame.pts));
            Packet {
                stream,
                pts: frame.pts,
                key: frame.key,
                data: [frame.elided, stored.0].concat(),
            }
        }))
    }

    /// Searches from the last startcode, since false frames may have led past the next.
    fn recover(&mut self, fault: &Fault) -> io::Result<()> {
        let place = &mut self.place;
        let from = place.furthest_fault.max(place.last_startcode + 1);
        let next = Syncpoint::find(&mut self.input, from..u64::MAX, &self.main.time_bases)?;
        let (offset, since) = (place.offset, place.time.as_secs_f64());
        let loss = match next {
            Some(next) => {
                let (byte, until) = (next.offset, next.timestamp.time().as_secs_f64());
                format!(
                    "resumed at byte {byte}; what lay between {since:.3} s and {until:.3} s is lost"
                )
            }
            None => format!("whatever followed the packet at {since:.3} s is lost"),
        };
        self.damage.note(format!("damaged at byte {offset}: {fault}; {loss}"));
        place.furthest_fault = place.furthest_fault.max(offset);
        place.offset = next.map_or(self.input.size(), |next| next.offset);
        // The loss has been told.
        place.after_headers = true;
        Ok(())
    }

    /// A file must end with its headers. ffmpeg's do not, but they state no length either.
    fn check_end(&mut self) {
        if let Some(length) = self.header.length
            && !self.place.after_headers
            && self.damage.messages().is_empty()
        {
            let (last, length) = (self.place.time.as_secs_f64(), length.as_secs_f64());
            self.damage.note(format!(
                "the file is cut short after the packet at {last:.3} s of {length:.3} s"
            ));
        }
    }

    /// The syncpoint that a pointer leads to, if it is intact.
    fn follow(&mut self, pointer: u64) -> io::Result<Option<Syncpoint>> {
        let range = pointer..pointer.saturating_add(POINTER_UNIT);
        Syncpoint::find(&mut self.input, range, &self.main.time_bases)
    }

    fn seek_with_index(&mut self, time: Duration) -> io::Result<Option<Syncpoint>> {
        let pointer = index::look_up(&mut self.input, time, &self.main.time_bases, &self.clocks);
        Fault::survivable(pointer)?.map_or(Ok(None), |pointer| self.follow(pointer))
    }

    fn seek_without_index(&mut self, time: Duration) -> io::Result<Option<Syncpoint>> {
        let last = Syncpoint::last_due_by(&mut self.input, time, &self.main.time_bases)?;
        last.map_or(Ok(None), |last| self.follow(last.back_pointer))
    }
}

impl<R: Read + Seek> Demuxer for NutDemuxer<R> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read_packet(&mut self) -> io::Result<Option<Packet>> {
        while self.place.offset < self.input.size() {
            match Fault::survivable(self.advance())? {
                Ok(None) => {}
                Ok(packet) => return Ok(packet),
                Err(fault) => self.recover(&fault)?,
            }
        }
        self.check_end();
        Ok(None)
    }

    fn seek(&mut self, time: Duration) -> io::Result<()> {
        let syncpoint = match self.seek_with_index(time)? {
            None => self.seek_without_index(time)?,
            found => found,
        };
        self.go_to(syncpoint.map_or(self.first_offset, |syncpoint| syncpoint.offset));
        Ok(())
    }

    fn damage(&self) -> &Damage {
        &self.damage
    }
}
