//! Media keys and the desktop's now-playing panel, through MPRIS on the session's D-Bus.

mod properties;

use std::error::Error;
use std::time::{Duration, Instant};
use std::{io, process, thread};

use rustbus::connection::{Error as BusError, Timeout};
use rustbus::message_builder::MarshalledMessage as BusMessage;
use rustbus::params::{Base, Container, Param};
use rustbus::standard_messages::{
    DBUS_NAME_FLAG_DO_NOT_QUEUE, DBUS_REQUEST_NAME_REPLY_PRIMARY_OWNER, invalid_args, request_name,
    unknown_method,
};
use rustbus::wire::ObjectPath;
use rustbus::{DuplexConn, MessageBuilder, MessageType};

use self::properties::{PLAYER, Properties, dictionary, microseconds, track_id, variant};
use crate::player::{NowPlaying, PlayerCommand, Remote};

const NAME: &str = "org.mpris.MediaPlayer2.famiplay";
const OBJECT: &str = "/org/mpris/MediaPlayer2";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
/// How often to look for changes to announce.
const POLL: Duration = Duration::from_millis(100);
/// A panel works out the position from its clock, and must be told if it is off by this much.
const LARGEST_DRIFT: Duration = Duration::from_millis(500);

type BusResult<T> = Result<T, Box<dyn Error>>;

/// Serves the bus on a thread of its own. Play goes on without a word if there is none.
pub(super) fn start(remote: Remote) {
    thread::spawn(move || drop(Service::connect(remote).and_then(Service::run)));
}

struct Service {
    bus: DuplexConn,
    remote: Remote,
    announced: Properties,
    /// What was playing when it was last announced, and when that was.
    last_seen: Option<(NowPlaying, Instant)>,
}

impl Service {
    fn connect(remote: Remote) -> BusResult<Self> {
        let mut bus = DuplexConn::connect_to_bus(rustbus::get_session_bus_path()?, false)?;
        bus.send_hello(Timeout::Infinite)?;
        let announced = properties::of(PLAYER, &remote);
        Ok(Self { bus, remote, announced, last_seen: None })
    }

    fn run(mut self) -> BusResult<()> {
        let claim = self.claim(NAME)?;
        loop {
            match self.bus.recv.get_next_message(Timeout::Duration(POLL)) {
                Ok(call) if matches!(call.typ, MessageType::Call) => {
                    let reply = self.answer(&call);
                    let reply = reply.unwrap_or_else(|_| invalid_args(&call.dynheader, None));
                    self.bus.send.send_message_write_all(&reply)?;
                }
                Ok(reply) if reply.dynheader.response_serial == Some(claim) => {
                    if reply.body.parser().get::<u32>()? != DBUS_REQUEST_NAME_REPLY_PRIMARY_OWNER {
                        // Another famiplay has the plain name.
                        self.claim(&format!("{NAME}.instance{}", process::id()))?;
                    }
                }
                Ok(_) | Err(BusError::TimedOut) => {}
                Err(BusError::NixError(error))
                    if io::Error::from(error).kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
            self.announce_changes()?;
            self.announce_jump()?;
        }
    }

    /// Returns the number that the reply will bear.
    fn claim(&mut self, name: &str) -> BusResult<u32> {
        Ok(self
            .bus
            .send
            .send_message_write_all(&request_name(name, DBUS_NAME_FLAG_DO_NOT_QUEUE))?)
    }

    fn answer(&self, call: &BusMessage) -> BusResult<BusMessage> {
        let (remote, mut arguments) = (&self.remote, call.body.parser());
        let mut reply = call.dynheader.make_response();
        // No two of the interfaces have a method of the same name.
        match call.dynheader.member.as_deref().unwrap_or_default() {
            "Play" => remote.set_paused(false),
            "Pause" => remote.set_paused(true),
            "PlayPause" => remote.set_paused(!remote.is_paused()),
            "Stop" => {
                remote.set_paused(true);
                remote.send(PlayerCommand::SeekTo(Duration::ZERO));
            }
            "Next" => remote.send(PlayerCommand::Next),
            "Previous" => remote.send(PlayerCommand::Previous),
            "Seek" => {
                let offset: i64 = arguments.get()?;
                let seek = if offset < 0 { PlayerCommand::Rewind } else { PlayerCommand::Forward };
                remote.send(seek(Duration::from_micros(offset.unsigned_abs())));
            }
            "SetPosition" => {
                let (track, position): (ObjectPath<&str>, i64) = arguments.get2()?;
                self.set_position(track.as_ref(), position);
            }
            "Quit" => remote.quit(),
            "Raise" | "Ping" => {}
            "Get" => {
                let (interface, name): (&str, &str) = arguments.get2()?;
                let value = properties::of(interface, remote).remove(name);
                reply.body.push_old_param(&variant(value.ok_or("no such property")?))?;
            }
            "GetAll" => {
                reply.body.push_old_param(&dictionary(properties::of(arguments.get()?, remote)))?;
            }
            "Set" => {
                let (_interface, name): (&str, &str) = arguments.get2()?;
                self.set(name, &arguments.get_param()?)?;
            }
            "Introspect" => reply.body.push_param(include_str!("mpris/interfaces.xml"))?,
            _ => return Ok(unknown_method(&call.dynheader)),
        }
        Ok(reply)
    }

    /// As the specification asks, this is ignored for another track or a place outside this one.
    fn set_position(&self, track: &str, position: i64) {
        let Ok(position) = u64::try_from(position).map(Duration::from_micros) else { return };
        let fits = |now: NowPlaying| {
            track == track_id(&now) && now.length.is_none_or(|length| position <= length)
        };
        if self.remote.now_playing().is_some_and(fits) {
            self.remote.send(PlayerCommand::SeekTo(position));
        }
    }

    fn set(&self, name: &str, value: &Param) -> BusResult<()> {
        let Param::Container(Container::Variant(value)) = value else {
            return Err("no variant".into());
        };
        match (name, &value.value) {
            ("Volume", &Param::Base(Base::Double(bits))) => {
                self.remote.set_volume((f64::from_bits(bits) * 100.0).round() as u8);
            }
            ("Rate", _) => {}
            _ => return Err("not a property that can be set".into()),
        }
        Ok(())
    }

    fn announce_changes(&mut self) -> BusResult<()> {
        let now = properties::of(PLAYER, &self.remote);
        let mut changed = now.clone();
        changed
            .retain(|&name, value| name != "Position" && self.announced.get(name) != Some(value));
        self.announced = now;
        if !changed.is_empty() {
            let mut signal =
                MessageBuilder::new().signal(PROPERTIES, "PropertiesChanged", OBJECT).build();
            signal.body.push_param(PLAYER)?;
            signal.body.push_old_param(&dictionary(changed))?;
            signal.body.push_param(&[] as &[&str])?;
            self.bus.send.send_message_write_all(&signal)?;
        }
        Ok(())
    }

    fn announce_jump(&mut self) -> BusResult<()> {
        let Some(now) = self.remote.now_playing() else { return Ok(()) };
        let (index, position) = (now.index, now.position);
        let Some((before, then)) = self.last_seen.replace((now, Instant::now())) else {
            return Ok(());
        };
        let elapsed = if self.remote.is_paused() { Duration::ZERO } else { then.elapsed() };
        let expected =
            if index == before.index { before.position + elapsed } else { Duration::ZERO };
        if position.abs_diff(expected) > LARGEST_DRIFT {
            let mut signal = MessageBuilder::new().signal(PLAYER, "Seeked", OBJECT).build();
            signal.body.push_param(microseconds(position))?;
            self.bus.send.send_message_write_all(&signal)?;
        }
        Ok(())
    }
}
