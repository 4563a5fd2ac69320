//! A connection to `PulseAudio`, or to `PipeWire`, which speaks the same protocol.
//!
//! cpal can reach these servers too, but it hides what a desktop player needs: moves between
//! devices, suspension, and writing over sound that is queued in the server.

use std::ffi::CString;
use std::fs;
use std::io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
use std::io::{self, Cursor, Read};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use pulseaudio::protocol::{
    self, AuthParams, AuthReply, Command, CommandReply, DESCRIPTOR_SIZE, GetSinkInfo, Prop, Props,
    ProtocolError, SampleFormat, SetClientNameReply, SinkInfo, SinkInfoList, TagStructReader,
};

use super::device::DeviceInfo;

/// The longest that [`Connection::wait`] takes.
const POLL: Duration = Duration::from_millis(20);
const REPLY_TIME: Duration = Duration::from_secs(3);
const COOKIE_BYTES: usize = 256;

/// One of the server's devices.
#[derive(Clone)]
pub(super) struct Sink {
    pub info: DeviceInfo,
    /// `None` leaves the choice to the server, which then moves the stream with the default.
    pub name: Option<CString>,
}

impl Sink {
    pub fn default() -> Result<Self, ProtocolError> {
        let sink = Connection::open()?.ask(&describe(protocol::DEFAULT_SINK.into()))?;
        Ok(Self { info: device_info(&sink), name: None })
    }

    pub fn all() -> Result<Vec<Self>, ProtocolError> {
        let sinks: SinkInfoList = Connection::open()?.ask(&Command::GetSinkInfoList)?;
        let named = |sink: SinkInfo| Self { info: device_info(&sink), name: Some(sink.name) };
        Ok(sinks.into_iter().map(named).collect())
    }
}

/// The question that a [`SinkInfo`] answers.
pub(super) fn describe(sink: CString) -> Command {
    Command::GetSinkInfo(GetSinkInfo { index: None, name: Some(sink) })
}

pub(super) fn device_info(sink: &SinkInfo) -> DeviceInfo {
    use SampleFormat::{Alaw, Float32Be, Float32Le, S16Be, S16Le, S32Be, S32Le, U8, Ulaw};
    DeviceInfo {
        id: format!("pulseaudio:{}", sink.name.to_string_lossy()),
        description: sink.description.as_ref().unwrap_or(&sink.name).to_string_lossy().into(),
        rate: sink.sample_spec.sample_rate,
        channels: sink.sample_spec.channels.into(),
        format: match sink.sample_spec.format {
            U8 | Alaw | Ulaw => cpal::SampleFormat::U8,
            S16Le | S16Be => cpal::SampleFormat::I16,
            S32Le | S32Be => cpal::SampleFormat::I32,
            Float32Le | Float32Be => cpal::SampleFormat::F32,
            _ => cpal::SampleFormat::I24,
        },
    }
}

pub(super) struct Connection {
    socket: UnixStream,
    version: u16,
    /// Bytes that have arrived and are not yet a whole message.
    inbox: Vec<u8>,
}

/// An event, or the reply to a question.
pub(super) struct ServerMessage {
    /// The tag of the question.
    pub tag: u32,
    pub command: Command,
    rest: Cursor<Vec<u8>>,
    version: u16,
}

impl ServerMessage {
    pub fn reply<R: CommandReply>(mut self) -> Result<R, ProtocolError> {
        TagStructReader::new(&mut self.rest, self.version).read()
    }
}

impl Connection {
    pub fn open() -> Result<Self, ProtocolError> {
        let path = pulseaudio::socket_path_from_env();
        let socket = UnixStream::connect(path.ok_or(io::Error::from(io::ErrorKind::NotFound))?)?;
        socket.set_read_timeout(Some(POLL))?;
        let mut connection = Self { socket, version: protocol::MAX_VERSION, inbox: Vec::new() };

        // A server of the same user needs no cookie, but it insists on one of the right length.
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| fs::read(path).ok());
        let mut cookie = cookie.unwrap_or_default();
        cookie.resize(COOKIE_BYTES, 0);
        let version = connection.version;
        let auth = AuthParams { version, supports_shm: false, supports_memfd: false, cookie };
        connection.version =
            version.min(connection.ask::<AuthReply>(&Command::Auth(auth))?.version);

        let mut properties = Props::new();
        properties.set(Prop::ApplicationName, c"famiplay");
        connection.ask::<SetClientNameReply>(&Command::SetClientName(properties))?;
        Ok(connection)
    }

    /// Waits for the reply, and passes over any events before it.
    pub fn ask<R: CommandReply>(&mut self, question: &Command) -> Result<R, ProtocolError> {
        self.send(0, question)?;
        let began = Instant::now();
        while began.elapsed() < REPLY_TIME {
            self.wait()?;
            while let Some(message) = self.next_message() {
                match message.command {
                    Command::Reply => return message.reply(),
                    Command::Error(error) => return Err(ProtocolError::ServerError(error)),
                    _ => {}
                }
            }
        }
        Err(ProtocolError::Timeout)
    }

    pub fn send(&mut self, tag: u32, command: &Command) -> Result<(), ProtocolError> {
        protocol::write_command_message(&mut self.socket, tag, command, self.version)
    }

    /// Sends sound that begins `offset` bytes from the end of what was sent last.
    pub fn send_sound(
        &mut self,
        channel: u32,
        offset: i64,
        bytes: &[u8],
    ) -> Result<(), ProtocolError> {
        let mut message = Vec::with_capacity(DESCRIPTOR_SIZE + bytes.len());
        protocol::write_memblock(&mut message, channel, bytes, offset.cast_unsigned())?;
        Ok(io::Write::write_all(&mut self.socket, &message)?)
    }

    /// Waits a moment for the server to say something.
    pub fn wait(&mut self) -> io::Result<()> {
        let mut bytes = [0; 4096];
        match self.socket.read(&mut bytes) {
            Ok(0) => return Err(UnexpectedEof.into()),
            Ok(count) => self.inbox.extend_from_slice(&bytes[..count]),
            Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The next whole message that has arrived. Those of unknown kinds are passed over.
    pub fn next_message(&mut self) -> Option<ServerMessage> {
        loop {
            let length = protocol::read_descriptor(&mut &self.inbox[..]).ok()?.length as usize;
            let mut rest = Cursor::new(self.inbox[DESCRIPTOR_SIZE..].get(..length)?.to_vec());
            self.inbox.drain(..DESCRIPTOR_SIZE + length);
            if let Ok((tag, command)) = Command::read_tag_prefixed(&mut rest, self.version) {
                return Some(ServerMessage { tag, command, rest, version: self.version });
            }
        }
    }
}
