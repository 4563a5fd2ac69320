//! Media keys and the desktop's now-playing panel, through MPRIS on the session's D-Bus.

mod interfaces;

use std::time::{Duration, Instant};
use std::{process, thread};

use zbus::connection::Builder;
use zbus::fdo::RequestNameFlags;

use self::interfaces::{Application, Playback, microseconds};
use crate::player::Remote;

const NAME: &str = "org.mpris.MediaPlayer2.famiplay";
const OBJECT: &str = "/org/mpris/MediaPlayer2";
/// How often to look for changes to announce.
const POLL: Duration = Duration::from_millis(100);
/// A panel works out the position from its clock, and must be told if it is off by this much.
const LARGEST_DRIFT: Duration = Duration::from_millis(500);

/// Serves the bus on a thread of its own. Play goes on without a word if there is no bus.
pub(super) fn start(remote: Remote) {
    thread::spawn(move || drop(serve(&remote)));
}

/// zbus answers calls on its own thread. This one tells the desktop of each change.
fn serve(remote: &Remote) -> zbus::Result<()> {
    let builder = Builder::session()
        .serve_at(OBJECT, Application(remote.clone()))
        .serve_at(OBJECT, Playback(remote.clone()));
    let bus = zbus::block_on(builder.build())?;
    let claim =
        |name| zbus::block_on(bus.request_name_with_flags(name, RequestNameFlags::DO_NOT_QUEUE));
    // Another famiplay may have the plain name.
    claim(NAME.to_owned()).or_else(|_| claim(format!("{NAME}.instance{}", process::id())))?;
    let emitter = zbus::object_server::SignalEmitter::new(&bus, OBJECT)?;

    let playback = Playback(remote.clone());
    let mut announced = playback.state();
    loop {
        let (before, then) = (remote.now_playing(), Instant::now());
        thread::sleep(POLL);
        let (state, now) = (playback.state(), remote.now_playing());
        zbus::block_on(playback.announce(&emitter, &announced, &state))?;
        announced = state;

        let Some((before, now)) = before.zip(now) else { continue };
        let elapsed = if remote.is_paused() { Duration::ZERO } else { then.elapsed() };
        let is_same_track = now.index == before.index;
        let expected = if is_same_track { before.position + elapsed } else { Duration::ZERO };
        if now.position.abs_diff(expected) > LARGEST_DRIFT {
            zbus::block_on(Playback::seeked(&emitter, microseconds(now.position)))?;
        }
    }
}
