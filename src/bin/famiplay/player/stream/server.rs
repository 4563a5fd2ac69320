//! A stream to a sound server.
//!
//! The server is given a long queue, so the sound goes on while this thread waits for a core. It
//! lets a client write over that queue. So when the listener changes anything, the ring's reader is
//! put back to just after what the server has played, and the rest is sent again.
//!
//! Positions here count the frames of the stream, silence included, and not those of the ring.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::TryRecvError;
use std::time::{Duration, Instant, SystemTime};

use famiplay::frames_in;
use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{
    ChannelMap, Command, CorkStreamParams, CreatePlaybackStreamReply, LatencyParams,
    PlaybackLatency, PlaybackStreamParams, Prop, Props, ProtocolError, SampleFormat, SampleSpec,
};

use super::{Driver, Link};
use crate::player::pulse::{self, Connection, ServerMessage, Sink};
use crate::player::ring::{ReaderState, RingReader, RingWriter, ring};

/// The length of the server's queue.
const QUEUE: Duration = Duration::from_millis(300);
/// Silence is queued only this far ahead, unless the server takes more at once.
const SILENT_QUEUE: Duration = Duration::from_millis(100);
const LONGEST_REQUEST: Duration = Duration::from_millis(20);
/// Sending can start again at the beginning of any piece.
const PIECE_FRAMES: usize = 128;
/// The server is asked for its latency this often, which also shows that it is alive while its
/// device is suspended.
const LATENCY_INTERVAL: Duration = Duration::from_secs(1);
/// Two floats. The server converts them for its device.
const FRAME_BYTES: u32 = 8;

// Tags, which tell the replies apart.
const LATENCY_TAG: u32 = 1;
const SINK_TAG: u32 = 2;
const CORK_TAG: u32 = 3;

struct ServerStream {
    connection: Connection,
    link: Link,
    reader: RingReader,
    channel: u32,
    rate: u32,
    buffer: BufferAttr,
    /// The server asks for as much as it plays, so this stays one queue ahead of it.
    requested: u64,
    sent: u64,
    /// Where the server takes the next frames to belong, unless it is told otherwise.
    write_position: u64,
    /// The start of each queued piece, and the reader as it was there.
    pieces: VecDeque<(u64, ReaderState)>,
    revision: u64,
    device_latency: Duration,
    latency_asked: Option<Instant>,
    bytes: Vec<u8>,
}

pub(super) fn start(sink: &Sink, link: Link) -> Result<(RingWriter, Driver), ProtocolError> {
    let rate = sink.info.rate;
    let bytes = |time| frames_in(time, rate) as u32 * FRAME_BYTES;
    let request = bytes(LONGEST_REQUEST.min(link.period / 2));
    let mut props = Props::new();
    props.set(Prop::MediaName, c"Music");
    props.set(Prop::MediaRole, c"music");
    let mut connection = Connection::open()?;
    let created: CreatePlaybackStreamReply =
        connection.ask(&Command::CreatePlaybackStream(PlaybackStreamParams {
            sample_spec: SampleSpec {
                format: SampleFormat::Float32Le,
                channels: 2,
                sample_rate: rate,
            },
            channel_map: ChannelMap::stereo(),
            sink_name: sink.name.clone(),
            buffer_attr: BufferAttr {
                target_length: bytes(QUEUE),
                pre_buffering: request,
                minimum_request_length: request,
                ..BufferAttr::default()
            },
            flags: StreamFlags {
                // The device's own buffer is then one request long, and not most of the queue.
                early_requests: true,
                // Otherwise a stream on the device that happens to be the default moves with it.
                no_move: sink.name.is_some(),
                ..StreamFlags::default()
            },
            props,
            ..PlaybackStreamParams::default()
        }))?;
    let (writer, reader) = ring(rate, Arc::clone(&link.controls));
    let mut stream = ServerStream {
        connection,
        link,
        reader,
        channel: created.channel,
        rate,
        buffer: created.buffer_attr,
        requested: frames(created.requested_bytes),
        sent: 0,
        write_position: 0,
        pieces: VecDeque::new(),
        revision: 0,
        device_latency: Duration::from_micros(created.stream_latency),
        latency_asked: None,
        bytes: Vec::new(),
    };
    // The server may have chosen another device than the default, if it remembers one.
    if let Some(name) = created.sink_name {
        stream.connection.send(SINK_TAG, &pulse::describe(name))?;
    }
    let drive = move || {
        if stream.run().is_err() {
            stream.link.health.fatal.store(true, Relaxed);
        }
    };
    Ok((writer, Box::new(drive)))
}

fn frames(bytes: u32) -> u64 {
    (bytes / FRAME_BYTES).into()
}

impl ServerStream {
    fn run(&mut self) -> Result<(), ProtocolError> {
        loop {
            while let Some(message) = self.connection.next_message() {
                self.link.health.signs_of_life.fetch_add(1, Relaxed);
                self.take_in(message)?;
            }
            self.step_back_if_revised();
            self.send_sound()?;
            self.commit();

            let channel = self.channel;
            match self.link.switch.try_recv() {
                Ok(running) => {
                    let cork = CorkStreamParams { channel, cork: !running };
                    self.connection.send(CORK_TAG, &Command::CorkPlaybackStream(cork))?;
                }
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
            if self.latency_asked.is_none_or(|asked| asked.elapsed() > LATENCY_INTERVAL) {
                self.latency_asked = Some(Instant::now());
                let question = LatencyParams { channel, now: SystemTime::now() };
                self.connection.send(LATENCY_TAG, &Command::GetPlaybackLatency(question))?;
            }
            self.connection.wait()?;
        }
    }

    fn take_in(&mut self, message: ServerMessage) -> Result<(), ProtocolError> {
        match message.command {
            Command::Request(request) => self.requested += frames(request.length),
            Command::Underflow(_) if self.reader.is_sounding() => {
                self.link.controls.underruns.fetch_add(1, Relaxed);
            }
            Command::PlaybackBufferAttrChanged(change) => self.buffer = change.buffer_attr,
            Command::PlaybackStreamMoved(moved) => {
                self.buffer = moved.buffer_attr;
                self.connection.send(SINK_TAG, &pulse::describe(moved.device_name))?;
            }
            Command::PlaybackStreamKilled(_) => {
                return Err(ProtocolError::Invalid("the server ended the stream".into()));
            }
            Command::Reply if message.tag == LATENCY_TAG => {
                let latency: PlaybackLatency = message.reply()?;
                self.device_latency =
                    Duration::from_micros(latency.sink_usec).min(LATENCY_INTERVAL);
            }
            Command::Reply if message.tag == SINK_TAG => {
                let _ = self.link.moves.send(pulse::device_info(&message.reply()?));
            }
            _ => {}
        }
        Ok(())
    }

    /// What the server has passed on to its device.
    fn played(&self) -> u64 {
        self.requested.saturating_sub(frames(self.buffer.target_length))
    }

    fn step_back_if_revised(&mut self) {
        let revision = self.link.controls.revision();
        if std::mem::replace(&mut self.revision, revision) == revision {
            return;
        }
        // The server may play one more request's worth before the new sound reaches it.
        let safe = self.played() + frames(self.buffer.minimum_request_length);
        while let Some(piece) = self.pieces.pop_back_if(|(start, _)| *start >= safe) {
            (self.sent, self.reader.state) = piece;
        }
    }

    fn send_sound(&mut self) -> Result<(), ProtocolError> {
        let request = frames(self.buffer.minimum_request_length);
        let silence_ends = self.played() + frames_in(SILENT_QUEUE, self.rate).max(3 * request);
        let offset = (self.sent as i64 - self.write_position as i64) * i64::from(FRAME_BYTES);
        let mut piece = [0.0_f32; 2 * PIECE_FRAMES];
        self.bytes.clear();
        loop {
            let ready = self.reader.ready().unwrap_or(silence_ends.saturating_sub(self.sent));
            let count =
                ready.min(self.requested.saturating_sub(self.sent)).min(PIECE_FRAMES as u64);
            if count == 0 {
                break;
            }
            self.pieces.push_back((self.sent, self.reader.state));
            let samples = &mut piece[..2 * count as usize];
            self.reader.fill(samples, 2);
            self.bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
            self.sent += count;
        }
        if self.bytes.is_empty() {
            return Ok(());
        }
        self.write_position = self.sent;
        self.connection.send_sound(self.channel, offset, &self.bytes)
    }

    /// Tells the ring how far the server has come.
    fn commit(&mut self) {
        let played = self.played();
        while self.pieces.pop_front_if(|(start, _)| *start < played).is_some() {}
        let next = self.pieces.front().map_or(self.reader.state, |&(_, state)| state);
        self.reader.commit(next.taken, self.device_latency);
    }
}
